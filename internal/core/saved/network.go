package saved

import (
	"encoding/json"
	"math"

	"github.com/hxmon/hxmon/internal/core/network"
)

// Member is an exchanger's part in the state of its network.
type Member struct {
	Days     []network.Day
	LostDuty *float64
	// Diagnosis is of the whole network, and is kept with one of its members.
	Diagnosis *network.Diagnosis
}

func memberForm(m *Member) object {
	return object{list("days", &m.Days, memberDayForm), value("lost_duty_w", &m.LostDuty), optional("diagnosis", &m.Diagnosis, diagnosisForm)}
}

func memberDayForm(d *network.Day) object {
	return object{value("start", &d.Time), value("numbers", new(numbers(d.Numbers[:])))}
}

func diagnosisForm(d *network.Diagnosis) object {
	return object{
		value("gauges", &d.Gauges), value("recent", &d.Recent), value("usual", &d.Usual), list("faults", &d.Faults, faultForm),
		value("lately", &d.Lately), value("lately_ns", &d.LatelyFor), value("moving", &d.Moving),
		value("recent_ns", &d.RecentFor), value("usual_ns", &d.UsualFor), value("since_diagnosis_ns", &d.SinceDiagnosis),
	}
}

func faultForm(f *network.Fault) object {
	return object{
		list("suspects", &f.Suspects, suspectForm), value("certain", &f.Certain), value("certain_ns", &f.CertainFor), value("reported_as", &f.ReportedAs),
	}
}

func suspectForm(s *network.Suspect) object {
	return object{value("gauge", &s.Gauge), value("error", &s.Error), value("band", &s.Band), value("reading", &s.Reading)}
}

// numbers is stored with null for NaN. It is read in place.
type numbers []float64

func (n *numbers) MarshalJSON() ([]byte, error) {
	stored := make([]*float64, len(*n))
	for i, number := range *n {
		if math.Abs(number) <= math.MaxFloat64 {
			stored[i] = &number
		}
	}
	return json.Marshal(stored)
}

func (n *numbers) UnmarshalJSON(data []byte) error {
	var stored []*float64
	err := json.Unmarshal(data, &stored)
	for i := range *n {
		(*n)[i] = math.NaN()
		if i < len(stored) && stored[i] != nil {
			(*n)[i] = *stored[i]
		}
	}
	return err
}

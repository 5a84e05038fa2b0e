package result

import (
	"math"
	"time"

	"github.com/hxmon/hxmon/rating"
)

// Status says how far a window's numbers can be trusted.
type Status string

// The statuses. Only OK windows feed the fouling trend.
const (
	OK         Status = "ok"
	Transient  Status = "transient"
	Offline    Status = "offline"
	Stale      Status = "stale"
	BadData    Status = "bad_data"
	Infeasible Status = "infeasible"
)

// Statuses lists every status.
var Statuses = [...]Status{OK, Transient, Offline, Stale, BadData, Infeasible}

// Basis says where a rating's clean U came from. It is empty when there is none.
type Basis string

const (
	// Fixed is the configured clean U as it stands: there is no design flow to correct it from.
	Fixed Basis = "fixed"
	// Datasheet is the clean U at today's conditions, from the configured film coefficients or tubes.
	Datasheet Basis = "datasheet"
	// Estimated is the clean U at today's conditions, with an assumed share for a missing film coefficient.
	Estimated Basis = "estimated"
	// Learning is the fit to a baseline period that is still running.
	Learning Basis = "learning"
	// Baseline is the fit to a finished baseline period.
	Baseline Basis = "baseline"
)

// Rating is one window of one exchanger.
type Rating struct {
	// Time is the start of the window, in UTC. It is zero for a test point that has no time.
	Time      time.Time `json:"time,omitzero"`
	Exchanger string    `json:"exchanger,omitempty"`
	Status    Status    `json:"status"`
	// Reason says why the status is not OK, or why an OK window lacks a number. It holds no readings,
	// so equal causes give equal texts and can be counted.
	Reason   string   `json:"reason,omitempty"`
	Basis    Basis    `json:"clean_u_basis,omitempty"`
	Settings Settings `json:"settings,omitempty"`
	Values
}

// Day is the robust summary of one exchanger's OK windows on one calendar day of the plant.
// Each value is the median of the day's three-hour means.
type Day struct {
	// Time is the start of the day.
	Time      time.Time `json:"time"`
	Exchanger string    `json:"exchanger,omitempty"`
	// Hours is the time that the exchanger is known to have run: its OK and transient windows.
	Hours    float64  `json:"hours"`
	Basis    Basis    `json:"clean_u_basis,omitempty"`
	Settings Settings `json:"settings,omitempty"`
	Values
}

// Temperatures returns the four terminal temperatures. A side that changes phase has its inlet's at both ends.
func (v *Values) Temperatures() rating.Temperatures {
	t := rating.Temperatures{HotIn: v.used(HotIn, 0), ColdIn: v.used(ColdIn, 0)}
	t.HotOut, t.ColdOut = v.used(HotOut, t.HotIn), v.used(ColdOut, t.ColdIn)
	return t
}

// Flows holds the hot and the cold mass flow in kg/s. A flow that is not known is zero.
type Flows [2]float64

// Flows returns the measured or inferred flows.
func (v *Values) Flows() Flows {
	inferred := v.Number(InferredFlow)
	return Flows{v.used(HotFlow, inferred), v.used(ColdFlow, inferred)}
}

// used is Used for one of the six readings, with a value for one that is absent. It is small enough to be inlined.
func (v *Values) used(f Field, absent float64) float64 {
	balanced := ReconciledHotIn + (f - HotIn)
	if v.present.Has(balanced) {
		return v.numbers[balanced]
	}
	if v.present.Has(f) {
		return v.numbers[f]
	}
	return absent
}

// ExplainedBand is the band of Rf from the sensors and the clean U alone, without what the history has added.
func (v *Values) ExplainedBand() float64 {
	band, unexplained := v.Number(RfUncertainty), v.Number(RfUnexplained)
	return math.Sqrt(max(0, band*band-unexplained*unexplained))
}

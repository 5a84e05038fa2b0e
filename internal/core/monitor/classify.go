package monitor

import (
	"cmp"
	"math"
	"strings"
)

// Below these shares of its design flow, or else of its usual flow, a stream has stopped.
const (
	stoppedOfDesign = 0.1
	stoppedOfUsual  = 0.05
)

var (
	stoppedReasons = [2]string{"the hot stream has stopped", "the cold stream has stopped"}
	faultPhrases   = [...]string{
		silent: "no fresh value of ", flagged: "the source flags as bad: ", outOfRange: "out of range: ",
		spike: "a spike in ", frozen: "frozen: ",
	}
)

// usual is the scale of a unit in normal running, learned from its OK windows.
type usual struct {
	Flows [2]float64 `json:"flows"`
	Span  float64    `json:"span"`
	Duty  float64    `json:"duty"`
	// Windows is the number of windows in the means.
	Windows float64 `json:"windows"`
}

// learn adds a window to means that reach back over at most the given number of windows.
func (s *usual) learn(in *inputs, duty, windows float64) {
	s.Windows = min(s.Windows+1, windows)
	weight := 1 / s.Windows
	s.Flows[0] += weight * (in[hotFlow].mean - s.Flows[0])
	s.Flows[1] += weight * (in[coldFlow].mean - s.Flows[1])
	s.Span += weight * (in[hotIn].mean - in[coldIn].mean - s.Span)
	s.Duty += weight * (duty - s.Duty)
}

// stopped reports whether a side's meter shows that its stream has stopped.
func (u *unit) stopped(side int, in *inputs) bool {
	r := flowRoles[side]
	if u.inputs[r].reading == nil || in[r].fault != healthy {
		return false
	}
	return in[r].mean <= cmp.Or(u.sides[side].MinFlow, stoppedOfDesign*u.sides[side].DesignFlow, stoppedOfUsual*u.Usual.Flows[side])
}

// idle returns why the unit is not running, or "".
func (u *unit) idle(in *inputs) string {
	hotStopped, coldStopped := u.stopped(0, in), u.stopped(1, in)
	switch {
	case hotStopped && coldStopped:
		return "both streams have stopped"
	case hotStopped:
		return stoppedReasons[0]
	case coldStopped:
		return stoppedReasons[1]
	}
	for _, r := range temperatureRoles {
		if in[r].fault != healthy {
			return ""
		}
	}
	// Differences smaller than the default accuracy of one sensor say nothing.
	const indistinct = 0.5
	span := in[hotIn].mean - in[coldIn].mean
	change := math.Abs(in[hotIn].mean-in[hotOut].mean) + math.Abs(in[coldOut].mean-in[coldIn].mean)
	switch {
	case math.Abs(span) < 2*indistinct+stoppedOfUsual*u.Usual.Span:
		return "the two inlets are at about the same temperature"
	case change < indistinct && !(u.sides[0].PhaseChange && u.sides[1].PhaseChange):
		return "neither stream changes temperature"
	}
	return ""
}

// worst returns the fault that best explains why rated readings have no value. Silence comes first.
func (in *inputs) worst() fault {
	worst := healthy
	for _, r := range ratedRoles {
		if in[r].fault == silent {
			return silent
		}
		worst = max(worst, in[r].fault)
	}
	return worst
}

// faultyTags names the tags behind the rated readings that have a fault.
func (u *unit) faultyTags(in *inputs, f fault) []string {
	var names []string
	for _, r := range ratedRoles {
		if in[r].fault != f {
			continue
		}
		input, before := &u.inputs[r], len(names)
		for i := range input.channels {
			if c := &input.channels[i]; c.fault == f {
				names = append(names, c.tag.Name)
			}
		}
		// A fault found in the combined value belongs to all its tags. A volume flow may only lack its temperature.
		if len(names) == before && !(r.isFlow() && f != spike && len(names) > 0) {
			for i := range input.channels {
				names = append(names, input.channels[i].tag.Name)
			}
		}
	}
	return names
}

// faultReason says which tags have a fault. Outages last, so the text is kept while the faults stay the same.
func (u *unit) faultReason(in *inputs, f fault) string {
	signature := uint64(f)
	for _, r := range ratedRoles {
		signature = signature*31 + uint64(in[r].fault)
		for i := range u.inputs[r].channels {
			signature = signature*31 + uint64(u.inputs[r].channels[i].fault)
		}
	}
	if u.reason == "" || signature != u.reasonSignature {
		u.reason, u.reasonSignature = faultPhrases[f]+strings.Join(u.faultyTags(in, f), ", "), signature
	}
	return u.reason
}

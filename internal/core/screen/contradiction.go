package screen

import (
	"math"

	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/rating"
)

const (
	// leastDistortion is the change in the streams' effectiveness, as a sum of logarithms, that no settling explains.
	leastDistortion = 0.4
	// leastMeasurable is the smallest temperature change whose effectiveness means something, in K.
	leastMeasurable = 2
	// grossImbalance shows that some instrument was wrong before the jump, so the jump may be its repair.
	grossImbalance = 0.25
)

// Contradiction follows a thermometer that has jumped while the other readings have not borne it out.
//
// At constant flows each stream's effectiveness, its change over the difference between the inlets, does not depend on the
// inlets. So after a real step it returns to what it was, and after a sensor's failure it does not.
type Contradiction struct {
	Role reading.Role
	// Effectiveness is each side's before the jump, or zero where it could not be measured.
	Effectiveness [2]float64
	// Distortion is how far from that the jump took them. It is zero while no thermometer is contradicted.
	Distortion float64
}

// suspect starts to follow a role that has jumped alone from a previous value, if the others could contradict it.
func (s *Exchanger) suspect(w *reading.Window, role reading.Role, previous float64) Contradiction {
	now := s.temperatures(w)
	value := w.Values[role].Mean
	w.Values[role].Mean = previous
	before := s.temperatures(w)
	w.Values[role].Mean = value

	metered := s.config.Hot.Flow != nil && s.config.Cold.Flow != nil
	isInlet := role == role.Side().Roles().Inlet
	span := before.HotIn - before.ColdIn
	switch {
	case !role.IsTemperature() || !s.hasTemperatures(w) || before.Check() != nil:
		return Contradiction{}
	case now.Check() != nil: // That is infeasible, which says more.
		return Contradiction{}
	case metered && math.Abs(s.Imbalance.Value) > grossImbalance:
		return Contradiction{}
	case !metered && !(isInlet && now.HotIn-now.ColdIn > span):
		// An unmetered flow can move an outlet alone, and an inlet that comes nearer to the others may have been repaired.
		return Contradiction{}
	}
	c := Contradiction{Role: role, Effectiveness: effectiveness([2]float64{change(before, reading.Hot), change(before, reading.Cold)}, span)}
	c.Distortion = distortion(c.Effectiveness, now)
	// The value before the jump may itself have been a glitch, which the usual effectiveness shows.
	usual := effectiveness(s.Usual.Changes, s.Usual.Span)
	if c.Distortion < leastDistortion || distortion(usual, now)-distortion(usual, before) < leastDistortion/2 {
		return Contradiction{}
	}
	return c
}

func effectiveness(changes [2]float64, span float64) (shares [2]float64) {
	for side, change := range changes {
		if change >= leastMeasurable && span > 0 {
			shares[side] = change / span
		}
	}
	return shares
}

// distortion is how far some temperatures are from an effectiveness.
func distortion(effectiveness [2]float64, t rating.Temperatures) float64 {
	const least = 1e-3 // It keeps the logarithm finite for impossible temperatures.
	sum := 0.0
	for _, side := range reading.Sides {
		if effectiveness[side] > 0 {
			sum += math.Abs(math.Log(max(change(t, side)/max(t.HotIn-t.ColdIn, least), least) / effectiveness[side]))
		}
	}
	return sum
}

// markContradicted gives the suspect reading its fault, until the effectiveness has come half of the way back.
func (s *Exchanger) markContradicted(c *Contradiction, w *reading.Window) {
	value := &w.Values[c.Role]
	switch {
	case value.Origin == reading.Unmeasured:
		*c = Contradiction{}
	case value.Fault != reading.Healthy:
	case s.hasTemperatures(w) && distortion(c.Effectiveness, s.temperatures(w)) < c.Distortion/2:
		*c = Contradiction{}
	default:
		value.Summary = reading.Summary{Fault: reading.Contradicted}
	}
}

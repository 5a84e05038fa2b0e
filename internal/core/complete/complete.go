// Package complete is the phase that turns screened readings into all the inputs of a rating. It infers a missing
// temperature and the flow of an air cooler's air, takes a bypass off its stream, and splits steam into zones.
package complete

import (
	"math"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/fluid"
	"github.com/hxmon/hxmon/rating"
)

// beyondFluidAccuracy is the least doubt about properties taken from the edge of their range: that of a correlation for oil.
const beyondFluidAccuracy = 0.05

// Inputs is all that a rating needs. Point describes the bundle, and a temperature that is not known is NaN.
type Inputs struct {
	rating.Point
	// BeyondFluidData says that a temperature lies outside a fluid's data, so the nearest properties were used.
	BeyondFluidData bool
	// Derived says that some of Point was worked out from other readings, so that its errors are not independent.
	Derived bool
	// Idle says why the exchanger is not running, where only the derived values show that.
	Idle string

	// Inferred is the temperature that the heat balance gave, after any mixing, and InferredRole its place.
	Inferred     rating.Optional
	InferredRole reading.Role
	// Bypass is the share of its stream that goes around the bundle.
	Bypass rating.Optional
	Zones  Zones
}

// Adjustment moves what no reading gives. The zero value leaves all as the config has it.
type Adjustment struct {
	// Cp and AirFlow are relative.
	Cp      [2]float64
	AirFlow float64
	// Bypass adds to the bypassed share, which is zero where only a valve's position is known.
	Bypass float64
}

// stream is one side of the inputs.
type stream struct {
	*rating.Stream
	inlet, outlet *float64
	config        *config.Side
	side          reading.Side
	cpFactor      float64
}

// Exchanger fills in the inputs of one exchanger from its window.
func Exchanger(e *config.Exchanger, w *reading.Window, out *Inputs) {
	Adjusted(e, w, Adjustment{}, out)
}

// Adjusted is Exchanger with an adjustment.
func Adjusted(e *config.Exchanger, w *reading.Window, adjustment Adjustment, out *Inputs) {
	*out = Inputs{}
	out.Geometry = e.Geometry
	out.Area = e.Area
	out.Basis = e.DutyBasis
	if w.Balances != nil {
		out.Correlation = &w.Balances.Correlation
		adjustment.Cp[reading.Hot] += w.Balances.CpErrors[reading.Hot]
		adjustment.Cp[reading.Cold] += w.Balances.CpErrors[reading.Cold]
	}
	hot := stream{&out.Hot, &out.HotIn, &out.HotOut, &e.Hot, reading.Hot, 1 + adjustment.Cp[reading.Hot]}
	cold := stream{&out.Cold, &out.ColdIn, &out.ColdOut, &e.Cold, reading.Cold, 1 + adjustment.Cp[reading.Cold]}
	hotLacks, coldLacks := out.describe(&hot, w), out.describe(&cold, w)
	if e.Cold.FanSpeed != nil {
		out.blow(&cold, w, 1+adjustment.AirFlow)
	}
	if hotLacks != coldLacks {
		lacking, other := &hot, &cold
		if coldLacks {
			lacking, other = other, lacking
		}
		out.inferTemperature(lacking, other, w)
	}
	switch {
	case e.Hot.Bypass != nil:
		out.divert(&hot, w, adjustment.Bypass)
	case e.Cold.Bypass != nil:
		out.divert(&cold, w, adjustment.Bypass)
	case e.Hot.HasZones():
		out.splitZones(&hot, &cold)
	case e.Cold.HasZones():
		out.splitZones(&cold, &hot)
	}
}

// describe fills in one stream, and reports whether a temperature of it has no reading.
func (in *Inputs) describe(s *stream, w *reading.Window) (lacks bool) {
	roles := s.side.Roles()
	inlet, outlet := &w.Values[roles.Inlet], &w.Values[roles.Outlet]
	s.InletAccuracy, s.OutletAccuracy = inlet.Accuracy, outlet.Accuracy
	if s.config.PhaseChange {
		outlet = inlet
	}
	*s.inlet, *s.outlet = temperature(inlet), temperature(outlet)
	s.PhaseChange = s.config.PhaseChange
	s.CpAccuracy = s.config.PropertyAccuracy
	if in.Correlation != nil {
		s.CpAccuracy = w.Balances.CpAccuracies[s.side]
	}
	flow := &w.Values[roles.Flow]
	if flow.Fault == reading.Healthy && flow.Mean > 0 {
		s.Flow, s.FlowAccuracy = flow.Mean, flow.Accuracy
	}
	if s.PhaseChange {
		in.takeLatentHeat(s, w)
	} else {
		in.takeCp(s)
	}
	return inlet.Origin == reading.Unmeasured || outlet.Origin == reading.Unmeasured
}

func temperature(value *reading.Value) float64 {
	if value.Origin == reading.Unmeasured {
		return math.NaN()
	}
	return value.Number()
}

func (in *Inputs) takeCp(s *stream) {
	if s.config.Fluid != nil && !math.IsNaN(*s.inlet+*s.outlet) {
		cp, inRange := s.config.Fluid.Cp(*s.inlet, *s.outlet)
		s.Cp = cp * s.cpFactor
		in.noteRange(s, inRange)
	}
}

func (in *Inputs) takeLatentHeat(s *stream, w *reading.Window) {
	s.LatentHeat = s.config.LatentHeat
	if s.config.Steam && s.LatentHeat == 0 && !math.IsNaN(*s.inlet) {
		var inRange bool
		s.LatentHeat, inRange = fluid.LatentHeat(*s.inlet)
		in.noteRange(s, inRange)
	}
	if s.config.HasZones() {
		in.addSensibleHeats(s, w)
	}
	s.LatentHeat *= s.cpFactor
}

func (in *Inputs) noteRange(s *stream, inRange bool) {
	if !inRange {
		s.CpAccuracy = max(s.CpAccuracy, beyondFluidAccuracy)
		in.BeyondFluidData = true
	}
}

// warming is +1 for the stream that warms, and −1 for the one that cools.
func (s *stream) warming() float64 { return [...]float64{reading.Hot: -1, reading.Cold: 1}[s.side] }

// TemperatureAfter returns where a fluid ends up that starts at a temperature and gains heat in J/kg, or loses it.
func TemperatureAfter(f config.Fluid, start, heat float64) float64 {
	// Each round shrinks the error by half the relative change in cp over the span, which is below a tenth.
	const rounds = 5
	end := start
	for range rounds {
		cp, _ := f.Cp(start, end)
		end = start + heat/cp
	}
	return end
}

package complete

import (
	"math"

	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/rating"
)

const (
	// AirFlowAccuracy is the 95% limit of an air flow from the fan laws. Wind, dirty fins and worn belts all move it.
	AirFlowAccuracy = 0.08
	// Below this share of their speed, the fans move no more air than wind and natural draft do.
	stoppedFans = 0.1
	// leastChange, in K, is the default accuracy of one thermometer. A stream that changes by less may not change at all.
	leastChange = 0.5
	zeroCelsius = 273.15
)

// blow gives the air its flow by the fan laws: the volume follows the speed, at the density that the fans see.
// Where the air's outlet is measured, the heat balance gives a better flow.
func (in *Inputs) blow(air *stream, w *reading.Window, factor float64) {
	speed := w.Values[reading.FanSpeed].Number()
	if speed < stoppedFans {
		in.Idle = "the fans have stopped"
	}
	if air.config.Outlet != nil || !(speed >= stoppedFans) {
		return
	}
	air.Flow = factor * speed * air.config.DesignFlow
	air.FlowAccuracy = AirFlowAccuracy
	if !air.config.InducedDraft {
		air.Flow *= (air.config.Design.Inlet + zeroCelsius) / (*air.inlet + zeroCelsius)
		return
	}
	// These fans see the outlet, so ṁ·T_out is fixed. With ṁ·cp·(T_out − T_in) = Q that gives ṁ.
	cp, _ := air.config.Fluid.Cp(air.config.Design.Inlet, air.config.Design.Outlet)
	duty := heat(&in.Hot, in.HotIn-in.HotOut)
	air.Flow = (air.Flow*(air.config.Design.Outlet+zeroCelsius) - duty/cp) / (*air.inlet + zeroCelsius)
}

// heat is a stream's duty in W over a change in temperature.
func heat(s *rating.Stream, change float64) float64 {
	if s.PhaseChange {
		return s.Flow * s.LatentHeat
	}
	return s.Flow * s.Cp * change
}

// inferTemperature gives a stream the one temperature at which it carries the other's duty. That spends the heat balance,
// so the other's duty is the exchanger's.
func (in *Inputs) inferTemperature(s, other *stream, w *reading.Window) {
	change := other.warming() * (*other.outlet - *other.inlet)
	if !other.PhaseChange && math.Abs(change) < leastChange {
		in.Idle = "neither stream changes temperature"
	}
	gain := s.warming() * heat(other.Stream, change) / (s.Flow * s.cpFactor)
	known, missing, accuracy, role := s.inlet, s.outlet, &s.OutletAccuracy, s.side.Roles().Outlet
	if w.Values[role].Origin != reading.Unmeasured {
		known, missing, accuracy, role = s.outlet, s.inlet, &s.InletAccuracy, s.side.Roles().Inlet
		gain = -gain
	}
	if !(s.Flow > 0 && other.Flow > 0) || s.config.Fluid == nil || math.IsNaN(*known+gain) {
		return
	}
	*missing = TemperatureAfter(s.config.Fluid, *known, gain)
	in.takeCp(s)
	// The band of the results is found otherwise. This accuracy only decides whether a cross is beyond doubt.
	byFlows := (*missing - *known) * math.Hypot(s.FlowAccuracy, other.FlowAccuracy)
	*accuracy = math.Hypot(byFlows, s.InletAccuracy+s.OutletAccuracy)
	in.Inferred, in.InferredRole = rating.Optional{Value: *missing, Known: true}, role
	in.Basis = [...]rating.DutyBasis{reading.Hot: rating.Hot, reading.Cold: rating.Cold}[other.side]
	in.Derived = true
}

package screen

import (
	"math"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/observed"
	"github.com/hxmon/hxmon/rating"
)

// coarsestFlowStep bounds what is taken for a meter's resolution, as a share of its flow. A larger step is the process's.
const coarsestFlowStep = 0.05

// resolution is the coarsest step of the reading's thermometers in K, or of its meters relative to their flow.
func (in *input) resolution() float64 {
	coarsest := 0.0
	for i := range in.tags {
		behaviour := &in.tags[i].Behaviour
		size, step := math.Abs(behaviour.Value), 0.0
		if in.isThermometer {
			step = behaviour.resolution(observed.CoarsestThermometer)
		} else if size > 0 {
			step = behaviour.resolution(coarsestFlowStep*size) / size
		}
		if step > coarsest {
			coarsest = step
		}
	}
	return coarsest
}

// Resolution is the step of the exchanger's coarsest thermometer, in K.
func (s *Exchanger) Resolution() float64 {
	coarsest := 0.0
	for _, role := range &reading.Temperatures {
		if s.inputs[role].isThermometer {
			coarsest = max(coarsest, s.inputs[role].resolution())
		}
	}
	return coarsest
}

// temperatureAccuracy is the reading's 95% limit in K, with the rounding of a coarse sensor.
func (s *Exchanger) temperatureAccuracy(in *input, temperature float64) float64 {
	if in.config == nil {
		return 0
	}
	if in.converted {
		return in.saturationAccuracy(temperature)
	}
	step := in.resolution()
	// A sensor that has never moved has shown no step, and is most likely as coarse as its neighbours.
	if len(in.tags) > 0 && in.tags[0].Behaviour.Changes == 0 {
		step = s.Resolution()
	}
	accuracy, rounding := in.config.Accuracy, rating.RoundingUncertainty(step)
	const negligible = 20 // A twentieth adds a thousandth to the root of the squares.
	if rounding < accuracy/negligible {
		return accuracy
	}
	return math.Sqrt(accuracy*accuracy + rounding*rounding)
}

// saturationAccuracy is the 95% limit in K of a saturation temperature that comes from a pressure.
func (in *input) saturationAccuracy(temperature float64) float64 {
	r := in.config
	pressure := r.Constant
	if len(in.tags) > 0 {
		pressure = in.tags[0].Behaviour.Value
	}
	if pressure <= 0 || math.IsNaN(temperature) {
		return 0
	}
	// A gauge's error is a share of what it shows, which leaves out the atmosphere.
	return (r.Accuracy + r.RelativeAccuracy*math.Abs(pressure-r.Offset)) * saturationSlope(temperature, pressure)
}

// flowAccuracy is the meter's 95% limit relative to a mass flow.
func (in *input) flowAccuracy(side *config.Side, flow float64) float64 {
	absolute := in.config.Accuracy
	if absolute > 0 && in.converted {
		density, _ := side.Fluid.Density(config.StandardTemperature)
		absolute *= density
	}
	return in.config.RelativeAccuracy + absolute/flow
}

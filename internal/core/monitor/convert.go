package monitor

import (
	"math"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/fluid"
)

// convert turns one role's summary from its reading's measure into the role's. A volume flow needs its side's
// temperatures, so roles are converted in order.
func (u *unit) convert(r role, in *inputs) {
	value, side := &in[r], u.sides[r.side()]
	switch measures := u.inputs[r].reading.Measures; {
	case value.fault != healthy:
	case measures == config.Pressure:
		saturation, ok := fluid.SaturationTemperature(value.mean)
		if !ok {
			*value = summary{fault: outOfRange}
			return
		}
		*value = summary{mean: saturation, swing: value.swing * saturationSlope(saturation, value.mean)}
	case measures == config.VolumeFlow:
		density, fault := meteredDensity(side, in[r-hotFlow+hotIn], in[r-hotFlow+hotOut])
		// No flow is no flow at any density.
		if fault != healthy && value.mean > 0 {
			*value = summary{fault: fault}
			return
		}
		value.mean, value.swing = value.mean*density, value.swing*density
	}
}

// meteredDensity returns the density at the flow meter, or the fault of the temperature that it depends on.
func meteredDensity(side *config.Side, inlet, outlet summary) (float64, fault) {
	at := inlet
	if side.MeteredAt == config.AtOutlet {
		at = outlet
	}
	if side.MeteredAt != config.Standard && at.fault == healthy {
		density, _ := side.Fluid.Density(at.mean)
		return density, healthy
	}
	standard, _ := side.Fluid.Density(config.StandardTemperature)
	if warmer, _ := side.Fluid.Density(config.StandardTemperature + 50); side.MeteredAt == config.Standard || warmer == standard {
		return standard, healthy
	}
	return standard, at.fault
}

// saturationSlope is dT/dp of steam in K/Pa, by Clausius-Clapeyron for an ideal vapour. It serves only accuracies
// and swings, where its error of some percent does not matter.
func saturationSlope(saturation, pressure float64) float64 {
	const gasConstant = 461.5 // J/kgK
	latent, _ := fluid.LatentHeat(min(saturation, 250))
	return gasConstant * math.Pow(saturation+273.15, 2) / (latent * pressure)
}

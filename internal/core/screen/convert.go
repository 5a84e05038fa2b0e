package screen

import (
	"math"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/fluid"
)

// convert turns a steam pressure into its saturation temperature, or a volume flow into a mass flow.
func (s *Exchanger) convert(w *reading.Window, role reading.Role) {
	value := &w.Values[role].Summary
	if role.IsTemperature() {
		saturation, ok := fluid.SaturationTemperature(value.Mean)
		if !ok {
			*value = reading.Summary{Fault: reading.OutOfRange}
			return
		}
		*value = reading.Summary{Mean: saturation, Swing: value.Swing * saturationSlope(saturation, value.Mean)}
		return
	}
	side, roles := role.Side().Of(s.config), role.Side().Roles()
	meteredAt := roles.Inlet
	if side.MeteredAt == config.AtOutlet && !role.IsOfStream() {
		meteredAt = roles.Outlet
	}
	temperature := w.Values[meteredAt].Summary
	if w.Values[meteredAt].Origin == reading.Unmeasured {
		temperature.Mean = config.StandardTemperature // The phase that infers the temperature corrects the flow.
	}
	density, fault := meteredDensity(side, temperature)
	// No flow is no flow at any density.
	if fault != reading.Healthy && value.Mean > 0 {
		*value = reading.Summary{Fault: fault}
		return
	}
	value.Mean *= density
	value.Swing *= density
}

// meteredDensity returns the density at the flow meter, or the fault of the temperature that it depends on.
func meteredDensity(side *config.Side, temperature reading.Summary) (float64, reading.Fault) {
	if side.MeteredAt != config.Standard && temperature.Fault == reading.Healthy {
		density, _ := side.Fluid.Density(temperature.Mean)
		return density, reading.Healthy
	}
	const probe = 50 // K. A density that is the same this much warmer is a constant.
	standard, _ := side.Fluid.Density(config.StandardTemperature)
	warmer, _ := side.Fluid.Density(config.StandardTemperature + probe)
	if side.MeteredAt == config.Standard || warmer == standard {
		return standard, reading.Healthy
	}
	return standard, temperature.Fault
}

// saturationSlope is dT/dp of steam in K/Pa, by Clausius-Clapeyron for an ideal vapour. It serves only accuracies
// and swings, where its error of some percent does not matter.
func saturationSlope(saturation, pressure float64) float64 {
	const gasConstant = 461.5 // J/kgK
	const idealUpTo = 250     // °C. Beyond it the latent heat falls toward zero, and the formula would blow up.
	latent, _ := fluid.LatentHeat(min(saturation, idealUpTo))
	return gasConstant * math.Pow(saturation+273.15, 2) / (latent * pressure)
}

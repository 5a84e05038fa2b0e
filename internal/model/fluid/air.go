package fluid

import "math"

// Air is dry air at a pressure, from −60 to 400 °C, as an ideal gas. Its viscosity and conductivity follow the
// US Standard Atmosphere 1976, and its cp is a fit to Lemmon et al. (2000).
func Air(pascal float64) *Fluid {
	const lowest, highest, maxStep = -60, 400, 40
	return builtIn{"air", [2]float64{pascal}}.table(lowest, highest, maxStep, correlations{
		cp:      func(celsius float64) float64 { return polynomial([]float64{1005.7, 0.0141, 4.3e-4, -1.2e-7}, celsius) },
		density: func(celsius float64) float64 { return GasDensity(AirMolarMass, celsius, pascal) },
		viscosity: func(celsius float64) float64 {
			kelvin := celsius + zeroCelsius
			return 1.458e-6 * kelvin * math.Sqrt(kelvin) / (kelvin + 110.4)
		},
		conductivity: func(celsius float64) float64 {
			kelvin := celsius + zeroCelsius
			return 2.64638e-3 * kelvin * math.Sqrt(kelvin) / (kelvin + 245.4*math.Pow(10, -12/kelvin))
		},
	})
}

// MaxAirPressure is in Pa. There the heat capacity of real air is about 2% above the ideal one.
const MaxAirPressure = 15e5

// AirMolarMass is in kg/mol.
const AirMolarMass = 0.0289647

// GasDensity is that of an ideal gas with a molar mass in kg/mol.
func GasDensity(molarMass, celsius, pascal float64) float64 {
	const molarGasConstant = 8.314462618
	return pascal * molarMass / (molarGasConstant * (celsius + zeroCelsius))
}

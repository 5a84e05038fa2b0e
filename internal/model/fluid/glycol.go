package fluid

import (
	"math"
	"slices"
)

// MaxGlycolFraction is the strongest solution, by mass, that the correlations cover.
const MaxGlycolFraction = 0.6

// solution is Melinder's (2010) fit for a glycol in water, with the coefficients as CoolProp tabulates them:
// a property is Σ c[i][j]·(T − baseKelvin)^i·(x − baseFraction)^j for the mass fraction x.
// It holds from the freezing point to 100 °C.
type solution struct {
	name                      string
	baseKelvin, baseFraction  float64
	freezingKelvin            [6]float64
	cp, density, conductivity [4][6]float64
	// logViscosity is ln(μ / 1 mPa·s).
	logViscosity [4][6]float64
}

// EthyleneGlycol is a solution in water, by mass fraction. At 30% and 20 °C its cp is 3718 J/kgK.
func EthyleneGlycol(fraction float64) *Fluid { return ethylene.at(fraction) }

// PropyleneGlycol is a solution in water, by mass fraction. At 30% and 20 °C its cp is 3857 J/kgK.
func PropyleneGlycol(fraction float64) *Fluid { return propylene.at(fraction) }

func (s *solution) at(fraction float64) *Fluid {
	x := fraction - s.baseFraction
	property := func(rows *[4][6]float64) Property {
		var byTemperature [4]float64
		for i := range rows {
			byTemperature[i] = polynomial(rows[i][:], x)
		}
		return func(celsius float64) float64 { return polynomial(byTemperature[:], celsius+zeroCelsius-s.baseKelvin) }
	}
	freezing := polynomial(s.freezingKelvin[:], x) - zeroCelsius
	lowest, highest := freezing-sensorMargin, 100+sensorMargin
	logViscosity := property(&s.logViscosity)
	// The heat capacity and the density are cubic in temperature, so one piece is exact.
	return builtIn{s.name, [2]float64{fraction}}.table(lowest, highest, highest-lowest, correlations{
		cp: property(&s.cp), density: property(&s.density), conductivity: property(&s.conductivity),
		viscosity: func(celsius float64) float64 { return 1e-3 * math.Exp(logViscosity(celsius)) },
	})
}

// polynomial takes its coefficients from the constant term up.
func polynomial(coefficients []float64, x float64) float64 {
	sum := 0.0
	for _, coefficient := range slices.Backward(coefficients) {
		sum = sum*x + coefficient
	}
	return sum
}

var ethylene = solution{
	name: "ethylene glycol", baseKelvin: 304.878, baseFraction: 0.308462,
	freezingKelvin: [6]float64{257.9, -80.80, -133.4, -72.93, 100.6, 11.40},
	cp: [4][6]float64{
		{3737, -1799, -993.3, 2610, 1537, -16180},
		{2.930, 10.46, 3.516, -1.189, -42.72},
		{-4.675e-3, -4.147e-2, 5.109e-2, -1.643e-1},
		{-1.389e-5, 1.847e-5, -7.138e-4},
	},
	density: [4][6]float64{
		{1034, 131.1, 0.7490, -106.2, -96.23, 489.1},
		{-0.4781, -0.6876, 0.7855, 1.229, -7.211},
		{-2.692e-3, 4.805e-3, -3.995e-3, -1.153e-2},
		{4.725e-6, 1.690e-6, 4.982e-5},
	},
	conductivity: [4][6]float64{
		{0.472, -0.4286, 0.1747, 0.03017, -0.1322, 0.2678},
		{0.0008903, -0.001473, 0.0006814, -0.002412, 0.002555},
		{-1.058e-6, 1.059e-5, -3.612e-5, 4.004e-5},
		{-2.789e-9, -1.142e-8, 2.365e-8},
	},
	logViscosity: [4][6]float64{
		{0.4705, 2.471, 0.03328, 1.659, 3.089, -18.65},
		{-0.0255, -0.01171, 0.01086, 0.003157, 0.01831},
		{0.0001782, 0.0001052, 0.0001051, 0.0004063},
		{-7.669e-7, -1.634e-6, -6.475e-6},
	},
}

var propylene = solution{
	name: "propylene glycol", baseKelvin: 305.8583, baseFraction: 0.307031,
	freezingKelvin: [6]float64{259.9, -66.31, -109.4, -228.3, -340.9, 146.5},
	cp: [4][6]float64{
		{3882, -1304, -1598, 353.9, 5000, -4959},
		{2.699, 5.070, 0.9534, 31.02, -71.35},
		{-1.659e-3, -4.752e-3, 1.167e-1, -2.950e-1},
		{-1.032e-5, 1.522e-4, -4.870e-4},
	},
	density: [4][6]float64{
		{1018, 76.04, -24.98, -155.0, -113.1, 234.2},
		{-0.5406, -0.9450, 0.2700, 2.829, -2.221},
		{-2.666e-3, 5.541e-3, -4.018e-3, -7.175e-3},
		{1.347e-5, -1.343e-5, 3.376e-5},
	},
	conductivity: [4][6]float64{
		{0.4513, -0.4795, 0.2076, -0.09083, -0.05952, 0.2104},
		{0.0007955, -0.001678, 0.001563, -0.002518, -0.003605},
		{3.482e-8, 8.941e-6, -4.615e-5, 6.543e-5},
		{-5.966e-9, 1.493e-8, 9.897e-8},
	},
	logViscosity: [4][6]float64{
		{0.6837, 3.328, 0.5453, -3.9, -1.587, 35.64},
		{-0.03045, -0.03984, -0.00086, 0.1054, 0.04475},
		{0.0002525, 0.0004332, -0.0001593, -0.001589},
		{-1.399e-6, -1.86e-6, -4.465e-7},
	},
}

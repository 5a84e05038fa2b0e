package rating

import "math"

// FilmResistanceRatio returns a film's resistance over that at a reference flow, (ṁ/ṁ₀)^−n, from Nu ∝ Reⁿ at constant
// properties. In turbulent flow n is about 0.8 in tubes, 0.7 between plates and 0.6 in a shell.
func FilmResistanceRatio(flowRatio, exponent float64) float64 {
	return math.Exp(-exponent * math.Log(flowRatio))
}

// PressureDropRatio returns a turbulent pressure drop over that at a reference flow, (ṁ/ṁ₀)^1.8, from a friction
// factor f ∝ Re^−0.2.
func PressureDropRatio(flowRatio float64) float64 { return math.Pow(flowRatio, 1.8) }

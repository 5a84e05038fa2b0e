package fluid

import "math"

// UsualWatsonK is the characterisation factor of a mixed-base crude and its cuts.
const UsualWatsonK = 11.8

// Petroleum is a liquid crude or cut of an API gravity and a Watson characterisation factor K, from −40 to 400 °C.
// With t in °F and SG = 141.5 / (131.5 + API), Watson and Nelson give
//
//	cp = (0.6811 − 0.308·SG + (0.000815 − 0.000306·SG)·t)·(0.055·K + 0.35) Btu/lb·°F,
//
// so 42 °API at 295 °F has 0.596. The density follows the volume correction for crude oil of API MPMS 11.1,
//
//	ρ = ρ60·exp(−x·(1 + 0.8·x)), with x = 341.0957·(t − 60) / ρ60²,
//
// which is published up to 150 °C and extrapolated above.
func Petroleum(api, watsonK float64) *Fluid {
	const btuPerPoundDegree, waterAt60F = 4186.8, 999.016
	gravity := 141.5 / (131.5 + api)
	standard := gravity * waterAt60F
	cp := func(celsius float64) float64 {
		return (0.6811 - 0.308*gravity + (0.000815-0.000306*gravity)*fahrenheit(celsius)) * (0.055*watsonK + 0.35) * btuPerPoundDegree
	}
	density := func(celsius float64) float64 {
		x := 341.0957 * (fahrenheit(celsius) - 60) / (standard * standard)
		return standard * math.Exp(-x*(1+0.8*x))
	}
	return builtIn{"petroleum", [2]float64{api, watsonK}}.table(-40, 400, 40, cp, density)
}

func fahrenheit(celsius float64) float64 { return celsius*1.8 + 32 }

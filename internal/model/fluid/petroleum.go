package fluid

import "math"

// UsualWatsonK is the characterisation factor of a mixed-base crude and its cuts.
const UsualWatsonK = 11.8

// ThinnestOil is the least kinematic viscosity that ASTM D341 covers, in m²/s.
const ThinnestOil = 0.21e-6

const coldestOil, hottestOil = -40, 400

// Petroleum is a liquid crude or cut of an API gravity and a Watson characterisation factor K, from −40 to 400 °C.
// With t in °F and SG = 141.5 / (131.5 + API), Watson and Nelson give
//
//	cp = (0.6811 − 0.308·SG + (0.000815 − 0.000306·SG)·t)·(0.055·K + 0.35) Btu/lb·°F,
//
// so 42 °API at 295 °F has 0.596. The density follows the volume correction for crude oil of API MPMS 11.1,
//
//	ρ = ρ60·exp(−x·(1 + 0.8·x)), with x = 341.0957·(t − 60) / ρ60²,
//
// and the conductivity Cragoe's 0.117·(1 − 0.00054·T)/SG W/mK, with T in °C. Both are published up to 150 °C and
// extrapolated above. The viscosity is not known; see WithViscosity.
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
	return builtIn{"petroleum", [2]float64{api, watsonK}}.table(coldestOil, hottestOil, 40, correlations{
		cp: cp, density: density, conductivity: func(celsius float64) float64 { return 0.117 * (1 - 0.00054*celsius) / gravity },
	})
}

// WithViscosity returns a petroleum fluid whose kinematic viscosity ν passes through one or two points, in m²/s, on
// the straight line of ASTM D341: log log Z = A − B·log T, with Z = ν + 0.7 + exp(−1.47 − 1.84·ν − 0.51·ν²) in mm²/s.
// One point takes a slope that is typical of mineral oils.
func (f *Fluid) WithViscosity(points []Point) *Fluid {
	const typicalSlope = 3.7
	// thickest, in mm²/s, is where the chart ends. An oil is solid long before that.
	const thickest = 2e7
	chart := func(p Point) (x, y float64) {
		nu := p.Value * 1e6
		return math.Log(p.Celsius + zeroCelsius), math.Log(math.Log(nu + 0.7 + math.Exp(-1.47-1.84*nu-0.51*nu*nu)))
	}
	x0, y0 := chart(points[0])
	slope, doubt := typicalSlope, typicalSlopeDoubt
	if len(points) > 1 {
		x1, y1 := chart(points[1])
		slope, doubt = (y0-y1)/(x1-x0), measuredDoubt
	}
	viscosity := func(celsius float64) float64 {
		w := min(math.Exp(math.Exp(y0-slope*(math.Log(celsius+zeroCelsius)-x0))), thickest) - 0.7
		return 1e-6 * (w - math.Exp(polynomial([]float64{-0.7487, -3.295, 0.6119, -0.3193}, w))) * valueOf(f.Density(celsius))
	}
	oil := *f
	oil.Transport = newTransport(coldestOil, hottestOil, f.cp.property(), viscosity, f.conductivity.property())
	oil.Transport.Doubt = doubt
	return &oil
}

func fahrenheit(celsius float64) float64 { return celsius*1.8 + 32 }

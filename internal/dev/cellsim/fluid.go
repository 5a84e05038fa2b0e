// Package cellsim simulates exchangers cell by cell, with local properties, for the demo, tests and benchmarks.
// It shares no properties, film correlations or Ft with hxmon, so that it can show what hxmon's model leaves out.
package cellsim

import (
	"fmt"
	"math"
	"strings"
)

// properties are in SI units.
type properties struct{ cp, density, viscosity, conductivity float64 }

func (p properties) prandtl() float64 { return p.cp * p.viscosity / p.conductivity }

// Fluid is a fluid's properties against the temperature in °C, and its name in a config.
type Fluid struct {
	at     func(celsius float64) properties
	config string
}

// Water follows Vogel's equation and parabolas through handbook values, up to 100 °C.
var Water = Fluid{config: "water", at: func(t float64) properties {
	return properties{
		cp: 4179 + 0.014*(t-38)*(t-38), density: 1000.6 - 0.065*t - 0.0036*t*t,
		viscosity: 1e-3 * math.Exp(-3.7188+578.919/(t+135.604)), conductivity: 0.5636 + 0.001946*t - 8.151e-6*t*t,
	}
}}

// Air follows power laws.
var Air = Fluid{config: "air", at: func(t float64) properties {
	ratio := (t + 273.15) / 300
	power := math.Pow(ratio, 0.8)
	return properties{cp: 1007, density: 1.177 / ratio, viscosity: 1.85e-5 * power, conductivity: 0.0263 * power}
}}

// Oil follows Vogel's equation through its viscosities at 40 and 100 °C, in cP. Its config is a table of five rows
// between two temperatures.
func Oil(density, at40, at100, from, to float64) Fluid {
	const offset = 95
	slope := math.Log(at40/at100) / (1.0/(40+offset) - 1.0/(100+offset))
	oil := Fluid{at: func(t float64) properties {
		return properties{
			cp: (1685 + 3.4*t) / math.Sqrt(density/1000), density: density - 0.65*(t-15),
			viscosity: 1e-3 * at100 * math.Exp(slope*(1/(t+offset)-1.0/(100+offset))), conductivity: 120 / density * (1 - 0.0006*t),
		}
	}}
	var rows []string
	for i := range 5 {
		t := from + (to-from)*float64(i)/4
		p := oil.at(t)
		rows = append(rows, fmt.Sprintf("\n          - {temperature: %.4g degC, cp: %.0f J/kgK, density: %.1f kg/m3, viscosity: %.4g cP, conductivity: %.4f W/mK}",
			t, p.cp, p.density, 1e3*p.viscosity, p.conductivity))
	}
	oil.config = "\n        table:" + strings.Join(rows, "")
	return oil
}

// Law gives the powers in Nu ∝ Re^Flow·Pr^Prandtl·(μ/μ_wall)^Wall.
type Law struct{ Flow, Prandtl, Wall float64 }

func (l Law) film(flow float64, bulk, wall properties) float64 {
	return bulk.conductivity * math.Exp(l.Flow*math.Log(flow/bulk.viscosity)+l.Prandtl*math.Log(bulk.prandtl())+l.Wall*math.Log(bulk.viscosity/wall.viscosity))
}

// tubeNusselt is Sieder and Tate's for laminar flow and Petukhov's for turbulent flow, with a straight line between.
func tubeNusselt(reynolds, boreOverLength float64, bulk, wall properties) float64 {
	prandtl := bulk.prandtl()
	laminar := max(3.66, 1.86*math.Cbrt(min(reynolds, 2100)*prandtl*boreOverLength))
	nusselt := laminar
	if reynolds > 2100 {
		const turbulentFrom = 1e4
		re := max(reynolds, turbulentFrom)
		root := 1 / (math.Sqrt(8) * (0.79*math.Log(re) - 1.64))
		turbulent := root * root * re * prandtl / (1.07 + 12.7*root*(math.Cbrt(prandtl*prandtl)-1))
		nusselt += (turbulent - laminar) * min(1, (reynolds-2100)/(turbulentFrom-2100))
	}
	return nusselt * math.Pow(bulk.viscosity/wall.viscosity, 0.14)
}

// steamPressure is Buck's equation, in Pa.
func steamPressure(t float64) float64 { return 611.21 * math.Exp((18.678-t/234.5)*t/(257.14+t)) }

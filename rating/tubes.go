package rating

import "math"

// Flow in a tube is laminar up to LaminarReynolds, and fully turbulent from TurbulentReynolds.
const (
	LaminarReynolds   = 2300
	TurbulentReynolds = 1e4
)

// Tubes is the bundle of one shell. Lengths are in m.
type Tubes struct {
	// Count is that of straight lengths, so a U-tube counts twice.
	Count, Passes               int
	OuterDiameter, Wall, Length float64
	// Conductivity is the metal's, in W/mK.
	Conductivity float64
}

// Bore is the inner diameter.
func (t *Tubes) Bore() float64 { return t.OuterDiameter - 2*t.Wall }

// Area is the outer surface in m².
func (t *Tubes) Area() float64 { return float64(t.Count) * math.Pi * t.OuterDiameter * t.Length }

// FlowArea is the cross-section of one pass in m².
func (t *Tubes) FlowArea() float64 {
	return float64(t.Count) / float64(t.Passes) * math.Pi / 4 * t.Bore() * t.Bore()
}

// WallResistance is that of conduction through a cylinder, dₒ·ln(dₒ/d)/2k, in m²K/W of outer surface.
func (t *Tubes) WallResistance() float64 {
	return t.OuterDiameter * math.Log(t.OuterDiameter/t.Bore()) / (2 * t.Conductivity)
}

// Reynolds is ṁ·d/(A·μ), for the bundle's flow in kg/s and a viscosity in Pa·s.
func (t *Tubes) Reynolds(flow, viscosity float64) float64 {
	return flow * t.Bore() / (t.FlowArea() * viscosity)
}

// FilmResistance is that inside the tubes by TubeNusselt, dₒ/(Nu·k), in m²K/W of outer surface.
// conductivity is the fluid's.
func (t *Tubes) FilmResistance(reynolds, prandtl, conductivity float64) float64 {
	return t.OuterDiameter / (TubeNusselt(reynolds, prandtl, t.Bore()/t.Length) * conductivity)
}

// TubeNusselt is the mean Nusselt number in a round tube, by Gnielinski (VDI Heat Atlas 2010, G1). It holds for
// Pr from 0.7 to 1000 and Re up to 1e6, with properties at the mean temperature and no correction for the wall's.
// With Gz = Re·Pr·d/L and f = (1.8·log₁₀Re − 1.5)⁻²:
//
//	laminar:   Nu³ = 3.66³ + 0.7³ + (1.615·Gz^⅓ − 0.7)³ + √(2/(1 + 22·Pr))·Gz^1.5
//	turbulent: Nu = (f/8)·Re·Pr·(1 + (d/L)^⅔) / (1 + 12.7·√(f/8)·(Pr^⅔ − 1))
//
// In transition it is linear in Re between the two.
func TubeNusselt(reynolds, prandtl, boreOverLength float64) float64 {
	switch {
	case reynolds >= TurbulentReynolds:
		return turbulentNusselt(reynolds, prandtl, boreOverLength)
	case reynolds <= LaminarReynolds:
		return laminarNusselt(reynolds, prandtl, boreOverLength)
	}
	turbulent := (reynolds - LaminarReynolds) / (TurbulentReynolds - LaminarReynolds)
	return (1-turbulent)*laminarNusselt(LaminarReynolds, prandtl, boreOverLength) +
		turbulent*turbulentNusselt(TurbulentReynolds, prandtl, boreOverLength)
}

func laminarNusselt(reynolds, prandtl, boreOverLength float64) float64 {
	graetz := reynolds * prandtl * boreOverLength
	entry := 1.615*math.Cbrt(graetz) - 0.7
	return math.Cbrt(3.66*3.66*3.66 + 0.7*0.7*0.7 + entry*entry*entry + math.Sqrt(2/(1+22*prandtl)*graetz)*graetz)
}

func turbulentNusselt(reynolds, prandtl, boreOverLength float64) float64 {
	root := 1 / (2 * math.Sqrt2 * (1.8*math.Log10(reynolds) - 1.5)) // √(f/8)
	return root * root * reynolds * prandtl * (1 + math.Cbrt(boreOverLength*boreOverLength)) / (1 + 12.7*root*(math.Cbrt(prandtl*prandtl)-1))
}

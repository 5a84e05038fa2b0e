package fluid

import "math"

// The equations and coefficients in this file are those of the IAPWS formulations of 2008 for viscosity and of 2011 for
// thermal conductivity. Their terms for the critical region are left out: up to 290 °C they add less than 1%.

const criticalKelvin, criticalDensity = 647.096, 322.0

func waterViscosity(kelvin, density float64) float64 {
	return 1e-4 * waterTransport(kelvin, density, []float64{1.67752, 2.20462, 0.6366564, -0.241605}, viscosityTerms)
}

func waterConductivity(kelvin, density float64) float64 {
	return 1e-3 * waterTransport(kelvin, density, []float64{2.443221e-3, 1.323095e-2, 6.770357e-3, -3.454586e-3, 4.096266e-4}, conductivityTerms)
}

// waterTransport is the form that both share, √T/Σ(dilute[i]/Tⁱ) · exp(ρ·Σ dense[i][j]·(1/T − 1)ⁱ·(ρ − 1)ʲ),
// with T and ρ over their critical values.
func waterTransport(kelvin, density float64, dilute []float64, dense [][]float64) float64 {
	t, rho := kelvin/criticalKelvin, density/criticalDensity
	byTemperature := make([]float64, len(dense))
	for i, row := range dense {
		byTemperature[i] = polynomial(row, rho-1)
	}
	return math.Sqrt(t) / polynomial(dilute, 1/t) * math.Exp(rho*polynomial(byTemperature, 1/t-1))
}

var viscosityTerms = [][]float64{
	{0.520094, 0.222531, -0.281378, 0.161913, -0.0325372},
	{0.0850895, 0.999115, -0.906851, 0.257399},
	{-1.08374, 1.88797, -0.772479},
	{-0.289555, 1.26613, -0.489837, 0, 0.0698452, 0, -0.00435673},
	{0, 0, -0.257040, 0, 0, 0.00872102},
	{0, 0.120573, 0, 0, 0, 0, -0.000593264},
}

var conductivityTerms = [][]float64{
	{1.60397357, -0.646013523, 0.111443906, 0.102997357, -0.0504123634, 0.00609859258},
	{2.33771842, -2.78843778, 1.53616167, -0.463045512, 0.0832827019, -0.00719201245},
	{2.19650529, -4.54580785, 3.55777244, -1.40944978, 0.275418278, -0.0205938816},
	{-1.21051378, 1.60812989, -0.621178141, 0.0716373224},
	{-2.7203370, 4.57586331, -3.18369245, 1.1168348, -0.19268305, 0.012913842},
}

package fluid

import "math"

// The equations and coefficients in this file are those of IAPWS-IF97, the Industrial Formulation 1997 for the
// Thermodynamic Properties of Water and Steam. Its verification values run as tests.

// gasConstant is that of water, in J/kgK.
const gasConstant = 461.526

type properties struct{ density, enthalpy, cp float64 }

// term is n·x^i·y^j.
type term struct {
	i, j, n float64
}

// derivatives returns, for the sum of the terms, ∂/∂x, ∂/∂y and ∂²/∂y².
func derivatives(terms []term, x, y float64) (dx, dy, dyy float64) {
	for _, t := range terms {
		value := t.n * math.Pow(x, t.i) * math.Pow(y, t.j)
		dx += value * t.i / x
		dy += value * t.j / y
		dyy += value * t.j * (t.j - 1) / (y * y)
	}
	return dx, dy, dyy
}

// fromGibbs gives the properties from the derivatives of γ = g/RT: by pressure in Pa, and once and twice by
// the inverse reduced temperature τ.
func fromGibbs(kelvin, tau, dPascal, dTau, dTauTau float64) properties {
	return properties{
		density:  1 / (gasConstant * kelvin * dPascal),
		enthalpy: gasConstant * kelvin * tau * dTau,
		cp:       -gasConstant * tau * tau * dTauTau,
	}
}

// liquid is region 1: γ = Σ n·(7.1 − π)^I·(τ − 1.222)^J, with π = p / 16.53 MPa and τ = 1386 K / T.
// It holds from 273.15 to 623.15 K, and from the saturation pressure to 100 MPa.
func liquid(kelvin, pascal float64) properties {
	const reference = 16.53e6
	tau := 1386 / kelvin
	dx, dTau, dTauTau := derivatives(region1, 7.1-pascal/reference, tau-1.222)
	return fromGibbs(kelvin, tau, -dx/reference, dTau, dTauTau)
}

// vapour is region 2: γ = ln π + Σ n°·τ^J° + Σ n·π^I·(τ − 0.5)^J, with π = p / 1 MPa and τ = 540 K / T.
// It holds from 273.15 to 1073.15 K, below the saturation pressure.
func vapour(kelvin, pascal float64) properties {
	const reference = 1e6
	tau := 540 / kelvin
	_, idealTau, idealTauTau := derivatives(region2Ideal, 1, tau)
	dPi, dTau, dTauTau := derivatives(region2Residual, pascal/reference, tau-0.5)
	return fromGibbs(kelvin, tau, 1/pascal+dPi/reference, idealTau+dTau, idealTauTau+dTauTau)
}

// The coefficients of region 4, the saturation line: a quadratic in both β = (p / 1 MPa)^¼ and
// θ = T + n9 / (T − n10). It holds from 273.15 K to the critical point.
const (
	n1  = 0.11670521452767e4
	n2  = -0.72421316703206e6
	n3  = -0.17073846940092e2
	n4  = 0.12020824702470e5
	n5  = -0.32325550322333e7
	n6  = 0.14915108613530e2
	n7  = -0.48232657361591e4
	n8  = 0.40511340542057e6
	n9  = -0.23855557567849
	n10 = 0.65017534844798e3
)

func saturationPressure(kelvin float64) float64 {
	theta := kelvin + n9/(kelvin-n10)
	a, b, c := (theta+n1)*theta+n2, (n3*theta+n4)*theta+n5, (n6*theta+n7)*theta+n8
	beta := 2 * c / (math.Sqrt(b*b-4*a*c) - b)
	return beta * beta * beta * beta * 1e6
}

func saturationKelvin(pascal float64) float64 {
	beta := math.Sqrt(math.Sqrt(pascal / 1e6))
	e, f, g := (beta+n3)*beta+n6, (n1*beta+n4)*beta+n7, (n2*beta+n5)*beta+n8
	theta := 2 * g / (-f - math.Sqrt(f*f-4*e*g))
	return (n10 + theta - math.Sqrt((n10+theta)*(n10+theta)-4*(n9+n10*theta))) / 2
}

var region1 = []term{
	{0, -2, 0.14632971213167}, {0, -1, -0.84548187169114}, {0, 0, -0.37563603672040e1},
	{0, 1, 0.33855169168385e1}, {0, 2, -0.95791963387872}, {0, 3, 0.15772038513228},
	{0, 4, -0.16616417199501e-1}, {0, 5, 0.81214629983568e-3}, {1, -9, 0.28319080123804e-3},
	{1, -7, -0.60706301565874e-3}, {1, -1, -0.18990068218419e-1}, {1, 0, -0.32529748770505e-1},
	{1, 1, -0.21841717175414e-1}, {1, 3, -0.52838357969930e-4}, {2, -3, -0.47184321073267e-3},
	{2, 0, -0.30001780793026e-3}, {2, 1, 0.47661393906987e-4}, {2, 3, -0.44141845330846e-5},
	{2, 17, -0.72694996297594e-15}, {3, -4, -0.31679644845054e-4}, {3, 0, -0.28270797985312e-5},
	{3, 6, -0.85205128120103e-9}, {4, -5, -0.22425281908000e-5}, {4, -2, -0.65171222895601e-6},
	{4, 10, -0.14341729937924e-12}, {5, -8, -0.40516996860117e-6}, {8, -11, -0.12734301741641e-8},
	{8, -6, -0.17424871230634e-9}, {21, -29, -0.68762131295531e-18}, {23, -31, 0.14478307828521e-19},
	{29, -38, 0.26335781662795e-22}, {30, -39, -0.11947622640071e-22}, {31, -40, 0.18228094581404e-23},
	{32, -41, -0.93537087292458e-25},
}

var region2Ideal = []term{
	{0, 0, -0.96927686500217e1}, {0, 1, 0.10086655968018e2}, {0, -5, -0.56087911283020e-2},
	{0, -4, 0.71452738081455e-1}, {0, -3, -0.40710498223928}, {0, -2, 0.14240819171444e1},
	{0, -1, -0.43839511319450e1}, {0, 2, -0.28408632460772}, {0, 3, 0.21268463753307e-1},
}

var region2Residual = []term{
	{1, 0, -0.17731742473213e-2}, {1, 1, -0.17834862292358e-1}, {1, 2, -0.45996013696365e-1},
	{1, 3, -0.57581259083432e-1}, {1, 6, -0.50325278727930e-1}, {2, 1, -0.33032641670203e-4},
	{2, 2, -0.18948987516315e-3}, {2, 4, -0.39392777243355e-2}, {2, 7, -0.43797295650573e-1},
	{2, 36, -0.26674547914087e-4}, {3, 0, 0.20481737692309e-7}, {3, 1, 0.43870667284435e-6},
	{3, 3, -0.32277677238570e-4}, {3, 6, -0.15033924542148e-2}, {3, 35, -0.40668253562649e-1},
	{4, 1, -0.78847309559367e-9}, {4, 2, 0.12790717852285e-7}, {4, 3, 0.48225372718507e-6},
	{5, 7, 0.22922076337661e-5}, {6, 3, -0.16714766451061e-10}, {6, 16, -0.21171472321355e-2},
	{6, 35, -0.23895741934104e2}, {7, 0, -0.59059564324270e-17}, {7, 11, -0.12621808899101e-5},
	{7, 25, -0.38946842435739e-1}, {8, 8, 0.11256211360459e-10}, {8, 36, -0.82311340897998e1},
	{9, 13, 0.19809712802088e-7}, {10, 4, 0.10406965210174e-18}, {10, 10, -0.10234747095929e-12},
	{10, 14, -0.10018179379511e-8}, {16, 29, -0.80882908646985e-10}, {16, 50, 0.10693031879409},
	{18, 57, -0.33662250574171}, {20, 20, 0.89185845355421e-24}, {20, 35, 0.30629316876232e-12},
	{20, 48, -0.42002467698208e-5}, {21, 21, -0.59056029685639e-25}, {22, 53, 0.37826947613457e-5},
	{23, 39, -0.12768608934681e-14}, {24, 26, 0.73087610595061e-28}, {24, 40, 0.55414715350778e-16},
	{24, 58, -0.94369707241210e-6},
}

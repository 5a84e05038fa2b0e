package rating

import "math"

// The functions in this file give the temperature effectiveness P = ΔT₁/(HotIn − ColdIn) of stream 1 from its
// N = UA/C₁ and R = C₁/C₂. Stream 1 is the shell's, an air cooler's air, or a plate exchanger's hot stream.
// The shells' forms are those of Shah and Sekulić (2003), for constant U and baffles that do not leak.

const (
	// maxPassNTU is far beyond any real exchanger, and keeps the exponentials of these forms finite.
	maxPassNTU = 100
	// isothermalRatio is the Cmin/Cmax below which all arrangements agree to six digits, while the forms that divide by R lose them.
	isothermalRatio = 1e-6
)

// byPasses reports whether Ft must be found from P(N, R), for want of a closed form.
func (g *Geometry) byPasses() bool {
	switch g.Arrangement {
	case ShellF, ShellG, ShellH, ShellJ, Plate, AirCooler:
		return true
	case ShellAndTube:
		return g.TubePasses == 1 || g.TubePasses >= 4
	}
	return false
}

// hotIsFirst reports whether stream 1 is the hot one.
func (g *Geometry) hotIsFirst() bool { return g.Arrangement == Plate || !g.HotInTubes }

// effectiveness is P of the whole exchanger.
func (g *Geometry) effectiveness(n, r float64) float64 {
	switch {
	case r < isothermalRatio || r > 1/isothermalRatio:
		return parallelEffectiveness(n, r)
	case g.Arrangement == Plate:
		return plateEffectiveness(n, r, max(g.HotPasses, 1), max(g.ColdPasses, 1))
	case g.Arrangement == AirCooler:
		return airCoolerEffectiveness(n, r, g.Rows, g.TubePasses)
	}
	shells := max(g.Shells, 1)
	return inSeries(g.oneShell(n/float64(shells), r), r, shells)
}

func (g *Geometry) oneShell(n, r float64) float64 {
	single, many := g.TubePasses == 1, g.TubePasses >= 4
	switch {
	case g.Arrangement == ShellF && many:
		return inSeries(shellEffectiveness(n/2, r, 1), r, 2)
	case g.Arrangement == ShellF, g.Arrangement == ShellAndTube && single:
		return counterflowEffectiveness(n, r)
	case g.Arrangement == ShellAndTube:
		s := math.Sqrt(4 + r*r)
		return 4 / (2 + 2*r + s/math.Tanh(s*n/4) + r*math.Tanh(r*n/4))
	case g.Arrangement == ShellG && single:
		a, b := parallelEffectiveness(n/2, r), counterflowEffectiveness(n/2, r)
		return a + b - a*b*(1+r) + r*a*b*b
	case g.Arrangement == ShellG:
		return splitFlowTwoPasses(n, r)
	case g.Arrangement == ShellH && single:
		a, b := parallelEffectiveness(n/2, r/2), counterflowEffectiveness(n/2, r/2)
		rest := 1 - b*r/2
		return (b+a*rest)/2*(1+rest*(1-a*r/2+a*b*r)) - a*b*rest
	case g.Arrangement == ShellH:
		return doubleSplitFlowTwoPasses(n, r)
	case single:
		return plateEffectiveness(n, r, 1, 2) // Half the shell's stream runs with the tubes', and half against it.
	case many:
		return dividedFlow(n, r/4, r*(2+math.Tanh(r*n/4))/4)
	}
	return dividedFlow(n, r/2, r/2)
}

func parallelEffectiveness(n, r float64) float64 { return -math.Expm1(-n*(1+r)) / (1 + r) }

// inSeries joins equal units in overall counterflow. They act as one counterflow unit whose NTU is the sum of their
// counterflow equivalents.
func inSeries(one, r float64, units int) float64 {
	if units == 1 || one >= 1 || one*r >= 1 {
		return one
	}
	odds := one / (1 - one)
	return counterflowEffectiveness(float64(units)*odds*log1pOver(odds*(1-r)), r)
}

// splitFlowTwoPasses is the G shell, with 2 − R cancelled.
func splitFlowTwoPasses(n, r float64) float64 {
	a, x := math.Exp(-n*(2+r)/4), -n*(2-r)/2
	b := 2*n*expm1Over(x) + math.Exp(x)
	return (b - a*a) / (2 + r*b - 2*r*(1-a)*(1-a)/(2+r))
}

// doubleSplitFlowTwoPasses is the H shell, with 4 − R cancelled.
func doubleSplitFlowTwoPasses(n, r float64) float64 {
	d := r * n / 8 * expm1Over(-n*(4+r)/8)
	e := r * n / 8 * expm1Over(-n*(4-r)/8)
	g := (1-d)*(1-d)*(d*d+e*e) + d*d*(1+e)*(1+e)
	h := e * (2 - e*(4-r)/r)
	return (1 - math.Pow(1-d, 4)/((1+h)*(1+e)*(1+e)-4*g/r)) / r
}

// dividedFlow is the J shell. x is the one term in which two tube passes differ from four.
func dividedFlow(n, ratioPerPass, x float64) float64 {
	l := math.Sqrt(1 + ratioPerPass*ratioPerPass)
	a := math.Exp(l * n)
	c := math.Exp(n*(l+1)/2) / (l - 1 + (l+1)*a)
	d := 1 + l*math.Exp(n*(l-1)/2)/(a-1)
	return 1 / (1 + x + l*(a+1)/(a-1) - 2*l*c*d)
}

// plateEffectiveness follows Kandlikar and Shah (1989) for many plates. The streams enter at opposite ends of the
// pack and mix between passes. Wherever two passes overlap they run either with or against each other, and of the two
// ways to place the nozzles the better one counts.
func plateEffectiveness(n, r float64, passes, otherPasses int) float64 {
	passes, otherPasses = min(passes, MaxPlatePasses), min(otherPasses, MaxPlatePasses)
	passN, passR := n/float64(passes), r*float64(passes)/float64(otherPasses)
	against, with := counterflowEffectiveness(passN, passR), parallelEffectiveness(passN, passR)
	return max(platePack([2]float64{against, with}, passR, passes, otherPasses), platePack([2]float64{with, against}, passR, passes, otherPasses))
}

// platePack sweeps the pack until the temperatures between passes settle. Stream 1 enters its pass 0 at 0, and stream 2
// its last pass at 1. overlap holds P for passes whose numbers have an even and an odd sum.
func platePack(overlap [2]float64, passR float64, passes, otherPasses int) float64 {
	const mostSweeps, settled = 10_000, 1e-15
	// first[i] enters stream 1's pass i, and second[j+1] stream 2's pass j.
	var first, second [MaxPlatePasses + 1]float64
	second[otherPasses] = 1
	// gain is stream 1's rise in the overlap of two passes, times the overlap's width in 1/(passes·otherPasses) of the pack.
	gain := func(i, j int) float64 {
		width := min((i+1)*otherPasses, (j+1)*passes) - max(i*otherPasses, j*passes)
		return float64(max(width, 0)) * overlap[(i+j)%2] * (second[j+1] - first[i])
	}
	for range mostSweeps {
		before := first[passes]
		for j := otherPasses - 1; j >= 0; j-- {
			second[j] = second[j+1]
			for i := range passes {
				second[j] -= passR * gain(i, j) / float64(passes)
			}
		}
		for i := range passes {
			first[i+1] = first[i]
			for j := range otherPasses {
				first[i+1] += gain(i, j) / float64(otherPasses)
			}
		}
		if math.Abs(first[passes]-before) <= settled*before {
			break
		}
	}
	return first[passes]
}

// passMeanDifference finds N by the secant method, from the counterflow N, which is too small. P is concave, so the steps
// approach the root from below. In some shells P peaks and falls again, and so they find it on the rising branch.
func (g *Geometry) passMeanDifference(t Temperatures, lmtd float64) (float64, error) {
	const mostSteps, firstStep = 100, 1e-3
	change, other := t.hotDrop(), t.coldRise()
	if change == 0 || other == 0 {
		return lmtd, nil
	}
	if !g.hotIsFirst() {
		change, other = other, change
	}
	p, r := change/(t.HotIn-t.ColdIn), other/change
	n := change / lmtd
	if g.Arrangement == ShellAndTube && g.TubePasses > 1 {
		// Two tube passes are barely better than four, which makes them a close start.
		if mean, err := shellMeanDifference(t, lmtd, max(g.Shells, 1)); err == nil {
			n = change / mean
		}
	}
	lastN := n * (1 - firstStep)
	lastP := g.effectiveness(lastN, r)
	for i := 0; i < mostSteps && n*max(1, r) <= maxPassNTU; i++ {
		reached := g.effectiveness(n, r)
		slope := (reached - lastP) / (n - lastN)
		if !(slope > 0) {
			break
		}
		lastN, lastP = n, reached
		n += (p - reached) / slope
		// The secant's next error is about the product of its last two.
		if math.Abs(n-lastN) <= 100*settledStep*n {
			return change / n, nil
		}
	}
	return 0, ErrPasses
}

// passEffectiveness is the ε of the stream with the smaller capacity, whose NTU and Cmin/Cmax are given.
func (g *Geometry) passEffectiveness(ntu, ratio float64, hotIsSmaller bool) float64 {
	ntu = min(ntu, maxPassNTU)
	if hotIsSmaller == g.hotIsFirst() || ratio < isothermalRatio {
		return g.effectiveness(ntu, ratio)
	}
	return g.effectiveness(ntu*ratio, 1/ratio) / ratio
}

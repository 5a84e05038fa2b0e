package trend

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/hxmon/hxmon/rating"
)

const (
	// bendEvidence is the F ratio by which a bent curve must beat the straight line. It is strict, because a
	// plateau that is not there would hide a real date. A curve within rivalEvidence of the best fits at 95%.
	bendEvidence, rivalEvidence = 12, 4
	// The time constants tried rise by tauStep, from shortestTau days or a 24th of the data's span up to longestTau
	// spans. Beyond that the curve is a line, and tau would run away.
	tauStep, shortestTau, longestTau = 1.25, 2, 3
	// outlierSigmas is how far from its neighbours a day may lie with its full weight.
	outlierSigmas = 3
	// mostCorrelation bounds that of neighbouring days, which at 1 would make the variance infinite.
	mostCorrelation = 0.9
	// growthSigmas is how many standard errors a rate must be above zero: about 99% sure.
	growthSigmas = 2.5
)

// curve is Rf = rf0 + rate·growth(t − origin), flat before its origin. Times are in days since the epoch.
// A line whose origin lies after the first day describes fouling that set in late.
type curve struct {
	origin, tau float64
	rf0, rate   float64
	// squares is the weighted sum of squared residuals; the rest describes the regressor.
	squares, weight, meanX, squaresX float64
}

func (c *curve) growth(t float64) float64 { return rating.FoulingGrowth(max(0, t-c.origin), c.tau) }

func (c *curve) at(t float64) float64 { return c.rf0 + c.rate*c.growth(t) }

// fit is the chosen curve with what is needed to say how sure it is.
type fit struct {
	curve
	// variance is that of one day, raised for the likeness of neighbouring days.
	variance float64
	// rivals are the curves of the same family that the data cannot rule out.
	rivals []curve
}

// fitter holds the points as gonum wants them.
type fitter struct {
	points             []Point
	x, y, weight, miss []float64
}

func newFitter(points []Point) fitter {
	n := len(points)
	buffer := make([]float64, 4*n)
	f := fitter{points, buffer[:n], buffer[n : 2*n], buffer[2*n : 3*n], buffer[3*n:]}
	for i, p := range points {
		f.y[i], f.weight[i] = float64(p.Rf), float64(p.Days)
	}
	return f
}

// fitLine fits a straight line by plain least squares.
func fitLine(points []Point) *curve {
	if len(points) == 0 {
		return &curve{}
	}
	f := newFitter(points)
	return new(f.solve(points[0].At, 0))
}

// fitCurve fits a line, a Kern-Seaton curve and a line that starts late, and keeps the line unless the data
// clearly bend. Days far from the curve lose weight.
func fitCurve(points []Point) fit {
	n, f := len(points), newFitter(points)
	first, span := points[0].At, points[n-1].At-points[0].At
	f.dampOutliers()

	line := f.solve(first, 0)
	var levelling, late []curve
	for tau := max(shortestTau, span/24); tau <= longestTau*span; tau *= tauStep {
		levelling = append(levelling, f.solve(first, tau))
	}
	for eighth := 1.0; eighth <= 7; eighth++ {
		origin := first + span*eighth/8
		if origin <= points[n-minForecastDays].At {
			late = append(late, f.solve(origin, 0))
		}
	}
	best, family := line, []curve(nil)
	for _, candidates := range [][]curve{levelling, late} {
		for _, c := range candidates {
			if c.rate > 0 && c.squares < best.squares {
				best, family = c, candidates
			}
		}
	}
	if best.tau > 0 {
		best = f.refine(best)
	}
	variance := f.variance(&best)
	if line.squares-best.squares <= bendEvidence*variance {
		return fit{curve: line, variance: f.variance(&line)}
	}
	chosen := fit{curve: best, variance: variance}
	for _, c := range family {
		if c.squares-best.squares <= rivalEvidence*variance {
			chosen.rivals = append(chosen.rivals, c)
		}
	}
	return chosen
}

// refine halves the step of the search for tau a few times.
func (f *fitter) refine(best curve) curve {
	for step := math.Sqrt(tauStep); step > 1.01; step = math.Sqrt(step) {
		for _, tau := range []float64{best.tau / step, best.tau * step} {
			c := f.solve(best.origin, tau)
			if c.squares < best.squares {
				best = c
			}
		}
	}
	return best
}

// dampOutliers gives Huber weights by each day's distance from the median of its neighbours. That needs no model,
// so a real bend is not taken for outliers.
func (f *fitter) dampOutliers() {
	n := len(f.y)
	for i := range f.y {
		var near [5]float64
		copy(near[:], f.y[min(max(0, i-2), n-len(near)):])
		f.miss[i] = math.Abs(f.y[i] - median(near[:]))
	}
	sigma := noise(f.y)
	step := math.Abs(f.y[n-2]-f.y[1]) / float64(n-3)
	// At the ends the neighbours lie on one side, so the slope alone makes a distance.
	allowed := outlierSigmas*sigma + outlierSigmas*step
	for i, miss := range f.miss {
		if miss > allowed {
			f.weight[i] *= max(1e-6, math.Pow(allowed/miss, 2))
		}
	}
}

func (f *fitter) solve(origin, tau float64) curve {
	c := curve{origin: origin, tau: tau}
	for i, p := range f.points {
		f.x[i] = c.growth(p.At)
	}
	c.rf0, c.rate = stat.LinearRegression(f.x, f.y, f.weight, false)
	c.meanX = stat.Mean(f.x, f.weight)
	for i, x := range f.x {
		miss := f.y[i] - c.rf0 - c.rate*x
		c.squares += f.weight[i] * miss * miss
		c.squaresX += f.weight[i] * (x - c.meanX) * (x - c.meanX)
		c.weight += f.weight[i]
	}
	return c
}

// variance scales the residual variance by (1 + ρ)/(1 − ρ), ρ being the lag-one correlation of the residuals.
func (f *fitter) variance(c *curve) float64 {
	if c.squares == 0 {
		return 0
	}
	lagged, previous := 0.0, 0.0
	for i, p := range f.points {
		miss := math.Sqrt(f.weight[i]) * (f.y[i] - c.at(p.At))
		lagged += miss * previous
		previous = miss
	}
	// A short series understates ρ by about 3/n once a curve has been fitted to it.
	n := float64(len(f.points))
	rho := min(max(lagged/c.squares+3/n, 0), mostCorrelation)
	return c.squares / (n - 3) * (1 + rho) / (1 - rho)
}

// band is the 95% limit of a curve's value at a time, from the scatter of the days alone.
func (c *curve) band(t, variance float64) float64 {
	offset := c.growth(t) - c.meanX
	return 2 * math.Sqrt(variance*(1/c.weight+offset*offset/c.squaresX))
}

// growing reports whether the rate is clearly above zero.
func (f *fit) growing() bool { return f.rate > growthSigmas*math.Sqrt(f.variance/f.squaresX) }

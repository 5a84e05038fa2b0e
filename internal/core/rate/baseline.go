package rate

import (
	"math"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/result"
)

const (
	// Windows close in time share their errors, so a baseline counts as one observation for each hoursPerObservation,
	// up to maxObservations, none better than leastScatter. Else noise on a steady flow would pass for flow dependence.
	hoursPerObservation = 2
	maxObservations     = 100
	leastScatter        = 0.01
	// outsideMargin is how far a flow may pass the baseline's range before the result is flagged.
	outsideMargin = 1.02
)

// Baseline learns the clean resistance, and how it depends on the flows, from a period of clean running.
// It keeps sums, so its size does not grow with the period.
type Baseline struct {
	From, To  time.Time
	Exponents [2]float64
	// Reference holds the first flows seen; Lowest and Highest the range of all.
	Reference, Lowest, Highest result.Flows
	// Moments[i][j] is the sum of hours·vᵢ·vⱼ for v = (1, hot excess, cold excess, 1/UA), with j ≥ i.
	Moments [4][4]float64

	fitted      model
	fittedHours float64
}

// NewBaseline returns an empty baseline for the exchanger's period, or nil when it has none.
func NewBaseline(e *config.Exchanger) *Baseline {
	if e.Baseline == nil {
		return nil
	}
	return &Baseline{From: e.Baseline.From, To: e.Baseline.To, Exponents: [2]float64{e.Hot.FlowExponent, e.Cold.FlowExponent}}
}

// SameSetup reports whether what one baseline has learned holds for the other's settings.
func (b *Baseline) SameSetup(other *Baseline) bool {
	return b.From.Equal(other.From) && b.To.Equal(other.To) && b.Exponents == other.Exponents
}

// Covers reports whether a window that starts at the given time belongs to the period.
func (b *Baseline) Covers(t time.Time) bool { return !t.Before(b.From) && t.Before(b.To) }

// Hours is the running time learned from so far.
func (b *Baseline) Hours() float64 { return b.Moments[0][0] }

// Learn adds one OK window of the period.
func (b *Baseline) Learn(flows result.Flows, ua, hours float64) {
	v := [4]float64{1, 0, 0, 1 / ua}
	for side, flow := range flows {
		if flow <= 0 {
			continue
		}
		if b.Reference[side] == 0 {
			b.Reference[side], b.Lowest[side] = flow, flow
		}
		b.Lowest[side], b.Highest[side] = min(b.Lowest[side], flow), max(b.Highest[side], flow)
		v[1+side] = b.film(side).excess(flow)
	}
	for i := range v {
		for j := i; j < len(v); j++ {
			b.Moments[i][j] += hours * v[i] * v[j]
		}
	}
}

func (b *Baseline) film(side int) film {
	return film{reference: b.Reference[side], exponent: b.Exponents[side]}
}

// At returns the clean resistance for a window, or false while nothing has been learned.
func (b *Baseline) At(t time.Time, flows result.Flows, area float64) (Clean, bool) {
	if b.Hours() == 0 {
		return Clean{}, false
	}
	if b.fittedHours != b.Hours() {
		b.fit()
	}
	clean := b.fitted.at(flows)
	clean.Resistance, clean.Doubt = clean.Resistance*area, clean.Doubt*area
	clean.Basis = result.Baseline
	if t.Before(b.To) {
		clean.Basis = result.Learning
	}
	for side, flow := range flows {
		clean.Slopes[side] *= area
		if flow > 0 && b.Exponents[side] > 0 && (flow*outsideMargin < b.Lowest[side] || flow > b.Highest[side]*outsideMargin) {
			clean.Outside = true
		}
	}
	return clean, clean.Resistance > 0
}

// fit regresses 1/UA on the two excesses, with the usual film shares as a prior. The prior decides only what
// the data leave open, such as the split between two flows that always moved together.
func (b *Baseline) fit() {
	hours := b.Hours()
	mean := func(i int) float64 { return b.Moments[0][i] / hours }
	covariance := func(i, j int) float64 { return b.Moments[i][j]/hours - mean(i)*mean(j) }
	level := mean(3)
	hh, hc, cc, hy, cy := covariance(1, 1), covariance(1, 2), covariance(2, 2), covariance(1, 3), covariance(2, 3)
	observations := min(hours/hoursPerObservation, maxObservations)
	priorPrecision := math.Pow(filmShareDoubt/2*level, -2)
	priorHot, priorCold := assumedFilmShare*level/(1+mean(1)), assumedFilmShare*level/(1+mean(2))

	var hot, cold, a, c, d, determinant float64
	scatter := math.Pow(leastScatter*level, 2)
	for range 2 { // The second pass uses the scatter that the first one leaves.
		weight := observations / scatter
		// The normal equations have the matrix [a c; c d].
		a, c, d = weight*hh+priorPrecision, weight*hc, weight*cc+priorPrecision
		toHot, toCold := weight*hy+priorPrecision*priorHot, weight*cy+priorPrecision*priorCold
		determinant = a*d - c*c
		hot, cold = (d*toHot-c*toCold)/determinant, (a*toCold-c*toHot)/determinant
		// A film cannot have a negative resistance.
		if hot < 0 {
			hot, cold = 0, max(0, toCold/d)
		} else if cold < 0 {
			hot, cold = max(0, toHot/a), 0
		}
		scatter = max(scatter, covariance(3, 3)-2*hot*hy-2*cold*cy+hot*hot*hh+2*hot*cold*hc+cold*cold*cc)
	}
	to95 := 4 / determinant
	b.fitted = model{
		atReference: level - hot*mean(1) - cold*mean(2),
		films:       [2]film{b.film(0), b.film(1)},
		center:      [2]float64{mean(1), mean(2)},
		covariance:  [2][2]float64{{d * to95, -c * to95}, {-c * to95, a * to95}},
	}
	b.fitted.films[0].resistance, b.fitted.films[1].resistance = hot, cold
	b.fittedHours = hours
}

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

// moments[i][j] is the weighted sum of vᵢ·vⱼ, with j ≥ i, for v = (1, two causes, their effect).
type moments [4][4]float64

func (m *moments) add(v [4]float64, weight float64) {
	for i := range v {
		for j := i; j < len(v); j++ {
			m[i][j] += weight * v[i] * v[j]
		}
	}
}

func (m *moments) weight() float64 { return m[0][0] }

func (m *moments) mean(i int) float64 { return m[0][i] / m.weight() }

func (m *moments) covariance(i, j int) float64 { return m[i][j]/m.weight() - m.mean(i)*m.mean(j) }

// slopes is the effect of each of two causes, with the covariance of the two at 95%.
type slopes struct {
	values     [2]float64
	covariance [2][2]float64
}

// regress fits the effect to the causes. The prior, with its 95% limits, decides only what the data leave open,
// such as the split between two causes that always moved together. No slope comes out below its floor.
func (m *moments) regress(prior, priorDoubt, floor [2]float64, observations, leastVariance float64) (fit slopes) {
	aa, ab, bb, ay, by := m.covariance(1, 1), m.covariance(1, 2), m.covariance(2, 2), m.covariance(1, 3), m.covariance(2, 3)
	precisionA, precisionB := 4/(priorDoubt[0]*priorDoubt[0]), 4/(priorDoubt[1]*priorDoubt[1])
	scatter := leastVariance
	for range 2 { // The second pass uses the scatter that the first one leaves.
		weight := observations / scatter
		// The normal equations have the matrix [p q; q r].
		p, q, r := weight*aa+precisionA, weight*ab, weight*bb+precisionB
		toA, toB := weight*ay+precisionA*prior[0], weight*by+precisionB*prior[1]
		determinant := p*r - q*q
		a, b := (r*toA-q*toB)/determinant, (p*toB-q*toA)/determinant
		if a < floor[0] {
			a, b = floor[0], max(floor[1], (toB-q*floor[0])/r)
		} else if b < floor[1] {
			a, b = max(floor[0], (toA-q*floor[1])/p), floor[1]
		}
		scatter = max(scatter, m.covariance(3, 3)-2*a*ay-2*b*by+a*a*aa+2*a*b*ab+b*b*bb)
		to95 := 4 / determinant
		fit = slopes{[2]float64{a, b}, [2][2]float64{{r * to95, -q * to95}, {-q * to95, p * to95}}}
	}
	return fit
}

// Baseline learns the clean resistance, and how it depends on the films, from a period of clean running.
// Its exported fields are what it has learned, and their size does not grow with the period.
type Baseline struct {
	From, To  time.Time
	Exponents [2]float64
	// Method is that of the films which Moments describes.
	Method string
	// Reference holds the first flows seen; Lowest and Highest the range of all.
	Reference, Lowest, Highest result.Flows
	// First is the first window, whose 1/U was FirstResistance. With Reference it anchors the films. Usual is the mean of all.
	First, Usual    Usual
	FirstResistance float64
	// Moments is weighted by hours. Its causes are each film's ratio − 1, and its effect is 1/UA less what zones add.
	Moments moments
	Valve   ValveCurve

	fitted      model
	fittedHours float64
}

// NewBaseline returns an empty baseline for the exchanger's period, or nil when it has none.
func NewBaseline(e *config.Exchanger) *Baseline {
	if e.Baseline == nil {
		return nil
	}
	return &Baseline{From: e.Baseline.From, To: e.Baseline.To, Exponents: [2]float64{e.Hot.FlowExponent, e.Cold.FlowExponent}, Method: Method(e)}
}

// SameSetup reports whether what another baseline has learned can serve under this one's settings. One that follows
// the flows alone always can, until it is learned again.
func (b *Baseline) SameSetup(other *Baseline) bool {
	return b.From.Equal(other.From) && b.To.Equal(other.To) && b.Exponents == other.Exponents && (other.Method == b.Method || other.Method == "")
}

// Covers reports whether a window that starts at the given time belongs to the period.
func (b *Baseline) Covers(t time.Time) bool { return !t.Before(b.From) && t.Before(b.To) }

// Hours is the running time learned from so far.
func (b *Baseline) Hours() float64 { return b.Moments.weight() + b.Valve.Hours }

// anchor ties the films to the first window.
func (b *Baseline) anchor(e *config.Exchanger) {
	m := &b.fitted
	m.films, m.zones = filmsOf(e), zonesOf(e)
	if b.Method == "" {
		m.films = m.films.withFlowAlone()
	}
	first := Conditions{Flows: b.Reference, Means: b.First.Means, Changes: b.First.Changes, Flux: b.First.Flux}
	for side := range m.films {
		f, resistance := &m.films[side], assumedFilmShare*b.FirstResistance
		if f.law == inTubes {
			resistance = f.tubeResistance(&first)
		} else if m.films[1-side].law == inTubes {
			resistance = max(b.FirstResistance-m.films[1-side].tubeResistance(&first)-e.Tubes.WallResistance(), leastFilmShare*b.FirstResistance)
		}
		m.anchors[side] = f.anchorAt(&first, resistance)
	}
}

// learn adds one OK window of the period. Without an area it learns in the same way, though nothing reads the result.
func (b *Baseline) learn(e *config.Exchanger, c *Conditions, ua, hours float64) {
	if b.Moments.weight() == 0 {
		b.First.learn(c, hours)
		b.FirstResistance = e.Area / ua
	}
	b.Usual.learn(c, hours)
	isNew := b.fitted.films[0].config == nil
	for side, flow := range c.Flows {
		if flow <= 0 {
			continue
		}
		if b.Reference[side] == 0 {
			b.Reference[side], b.Lowest[side] = flow, flow
			isNew = true
		}
		b.Lowest[side], b.Highest[side] = min(b.Lowest[side], flow), max(b.Highest[side], flow)
	}
	if isNew {
		b.anchor(e)
	}
	m := &b.fitted
	op := operation{Conditions: *c}
	m.films.operate(&op)
	v := [4]float64{1, 0, 0, 1 / ua}
	for side := range m.films {
		ratio, _ := m.films[side].ratio(&m.anchors[side], &op.states[side], c.Flux)
		v[1+side] = ratio - 1
	}
	if m.zones.present && e.Area > 0 {
		extra, _ := m.zones.at(c.Zones, [2]float64{})
		v[3] -= extra / e.Area
	}
	b.Moments.add(v, hours)
}

// at returns the clean resistance for a window, or false while nothing has been learned.
func (b *Baseline) at(e *config.Exchanger, t time.Time, op *operation, method string, clean *Clean) bool {
	if b.Moments.weight() == 0 {
		return false
	}
	if b.fittedHours != b.Moments.weight() {
		b.fit(e)
	}
	if b.Method != method {
		op = &operation{Conditions: op.Conditions}
		b.fitted.films.operate(op)
	}
	b.fitted.at(op, clean)
	clean.Basis = result.Baseline
	if t.Before(b.To) {
		clean.Basis = result.Learning
	}
	for side, flow := range op.Flows {
		if flow > 0 && b.Exponents[side] > 0 && (flow*outsideMargin < b.Lowest[side] || flow > b.Highest[side]*outsideMargin) {
			clean.Outside = true
		}
	}
	return clean.Resistance > 0
}

// fit regresses 1/UA on the two films' ratios. The prior is the tubes' share where they are known, and else the usual one.
func (b *Baseline) fit(e *config.Exchanger) {
	m, sums := &b.fitted, &b.Moments
	if m.films[0].config == nil {
		b.anchor(e)
	}
	level := sums.mean(3)
	var prior, priorDoubt [2]float64
	for side := range m.films {
		prior[side], priorDoubt[side] = assumedFilmShare*level/(1+sums.mean(1+side)), filmShareDoubt*level
		if m.films[0].law == inTubes || m.films[1].law == inTubes {
			prior[side] = m.anchors[side].resistance / e.Area
		}
		if m.films[side].law == inTubes && prior[side] > 0 {
			priorDoubt[side] = 2 * tubeFilmDoubt * prior[side] // Here the slope also takes up the errors of the film's law.
		}
	}
	// A film cannot have a negative resistance.
	fit := sums.regress(prior, priorDoubt, [2]float64{}, min(sums.weight()/hoursPerObservation, maxObservations), math.Pow(leastScatter*level, 2))
	m.known = b.Usual
	m.center = [2]float64{sums.mean(1), sums.mean(2)}
	m.atAnchor = e.Area * (level - fit.values[0]*m.center[0] - fit.values[1]*m.center[1])
	if m.zones.present {
		extra, _ := m.zones.at(b.Usual.Zones, [2]float64{})
		m.atAnchor += extra
	}
	for i := range 2 {
		m.resistances[i] = e.Area * fit.values[i]
		for j := range 2 {
			m.covariance[i][j] = e.Area * e.Area * fit.covariance[i][j]
		}
	}
	b.fittedHours = sums.weight()
}

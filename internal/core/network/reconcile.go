package network

import (
	"math"

	"github.com/hxmon/hxmon/internal/core/network/sparse"
)

const (
	// coverage turns a standard deviation into the 95% limit that accuracies are stated as.
	coverage = 2
	// temperatureScale is the size of the temperature differences in a train, in K. A flow's scale is its usual value.
	temperatureScale = 100
	// A balance counts as a measurement too, of a far better accuracy than any instrument: this share of its largest
	// variable's scale, which is 0.01 K. Exact balances would need pivoting, and with it a new ordering each window.
	balanceTolerance = 1e-4
	// unsteadyTolerance is the share of its duty that an exchanger may be storing or giving back while it is unsteady.
	unsteadyTolerance = 0.05
	// leastAccuracy, as a share of the scale, stands in for a stated accuracy of zero.
	leastAccuracy = 4e-4
	// ignorance is the standard deviation, in scales, of a variable that nothing determines.
	ignorance = 30
	// The search ends when a step has gained less than settledGain in χ², since the next would gain its square.
	settledGain = 0.05
	maxSteps    = 30
	// A value whose 95% limit is wider than this, in K or as a share of the flow, says nothing and counts as unknown.
	uselessTemperature = 25
	uselessFlow        = 0.5
	// noFlow is the share of its usual value below which a flow cannot be told from zero.
	noFlow = 0.05
)

// Measurement is a gauge's value and its 95% limit, in °C or kg/s. The value is NaN when the gauge has none.
type Measurement struct{ Value, Accuracy float64 }

// Activity is what is known of an exchanger in a window before it is reconciled.
type Activity uint8

// The activities.
const (
	Steady Activity = iota
	Unsteady
	Idle
)

// Reconciler finds the values that meet a network's balances and lie nearest to its measurements, by weighted least
// squares. It carries nothing from one window to the next, and is not safe for concurrent use.
type Reconciler struct {
	layout   *Layout
	balances []balance
	pattern  *sparse.Pattern
	// places holds where each balance's variables meet in the matrices, and memberPlaces where each member's do.
	places       [][]int32
	memberPlaces [][2 * sideQuantities][2 * sideQuantities]int32
	activities   []Activity

	// By gauge. A weight is the inverse of a variance, and zero for a gauge that is left out.
	readings, weights []float64
	// By variable.
	values, scales, step, prior, scratch []float64
	pinned                               []bool
	// fromBalances is the balances' part of the normal matrix, and covariance that matrix's inverse.
	fromBalances, factor, covariance []float64
	slopes                           []float64
}

// NewReconciler prepares all that depends only on the layout.
func NewReconciler(l *Layout) *Reconciler {
	r := &Reconciler{layout: l, balances: l.balances()}
	var cliques [][]int
	for i := range r.balances {
		cliques = append(cliques, r.balances[i].variables)
	}
	for m := range l.Members {
		var own balance
		for _, variables := range l.Members[m].variables {
			for _, v := range variables[:sideQuantities] {
				own.position(v)
			}
		}
		cliques = append(cliques, own.variables)
	}
	count := len(l.variables)
	r.pattern = sparse.NewPattern(count, cliques)
	for i := range r.balances {
		r.places = append(r.places, r.pattern.Places(r.balances[i].variables))
	}
	r.placeMembers()
	for _, byVariable := range []*[]float64{&r.values, &r.scales, &r.step, &r.prior, &r.scratch, &r.slopes} {
		*byVariable = make([]float64, count)
	}
	for _, matrix := range []*[]float64{&r.fromBalances, &r.factor, &r.covariance} {
		*matrix = make([]float64, r.pattern.Len())
	}
	r.pinned = make([]bool, count)
	r.readings = make([]float64, len(l.Gauges))
	r.weights = make([]float64, len(l.Gauges))
	return r
}

func (r *Reconciler) placeMembers() {
	r.memberPlaces = make([][2 * sideQuantities][2 * sideQuantities]int32, len(r.layout.Members))
	for m := range r.memberPlaces {
		variables := &r.layout.Members[m].variables
		for i := range r.memberPlaces[m] {
			for k := range r.memberPlaces[m][i] {
				a, b := variables[i/sideQuantities][i%sideQuantities], variables[k/sideQuantities][k%sideQuantities]
				if a != none && b != none {
					r.memberPlaces[m][i][k] = int32(r.pattern.Place(a, b))
				}
			}
		}
	}
}

// Reconcile takes a measurement for each gauge and an activity for each member. It reports whether the search settled;
// if not, nothing is known.
func (r *Reconciler) Reconcile(measurements []Measurement, activities []Activity) bool {
	r.activities = activities
	for g, measured := range measurements {
		r.readings[g] = measured.Value
		r.weights[g] = 0
		if !math.IsNaN(measured.Value) {
			r.weights[g] = 1
		}
	}
	r.start()
	for g, measured := range measurements {
		if r.weights[g] > 0 {
			r.weights[g] = r.weightOf(g, measured.Accuracy)
		}
	}
	clear(r.pinned)
	gain := math.Inf(1)
	for steps := 0; steps < maxSteps && gain >= settledGain; steps++ {
		gain = r.takeStep()
	}
	r.factorise(r.weights)
	r.pattern.Invert(r.factor, r.covariance)
	return gain < settledGain
}

func (r *Reconciler) weightOf(gauge int, accuracy float64) float64 {
	v := r.layout.Gauges[gauge].variable
	least := leastAccuracy * r.scales[v]
	// No meter keeps its share of accuracy down to zero.
	if r.layout.variables[v].kind == massFlow && r.readings[gauge] < noFlow*r.scales[v] {
		least = noFlow * r.scales[v] / 2
	}
	deviation := max(accuracy, least) / coverage
	return 1 / (deviation * deviation)
}

// takeStep makes one Gauss-Newton step, and returns what it gained in χ². The step is damped just enough that
// a variable which nothing determines stays where it is.
func (r *Reconciler) takeStep() float64 {
	r.linearise()
	copy(r.factor, r.fromBalances)
	for g := range r.layout.Gauges {
		if r.weights[g] > 0 {
			v := r.layout.Gauges[g].variable
			r.factor[r.pattern.Diagonal(v)] += r.weights[g]
			r.step[v] += r.weights[g] * (r.readings[g] - r.values[v])
		}
	}
	for v := range r.values {
		reach := r.size(v)
		if r.pinned[v] {
			reach *= balanceTolerance * balanceTolerance
		}
		r.prior[v] = 1 / (reach * reach)
		r.factor[r.pattern.Diagonal(v)] += r.prior[v]
	}
	copy(r.scratch, r.step)
	r.pattern.Factor(r.factor, r.prior)
	r.pattern.Solve(r.factor, r.step)
	gain := 0.0
	for v, step := range r.step {
		gain += step * r.scratch[v]
		if r.layout.variables[v].kind == massFlow {
			step = r.keepForward(v, step)
		}
		r.values[v] += step
	}
	return gain
}

// keepForward shortens a step that would turn a flow around. A flow that has come to a stop is held there.
func (r *Reconciler) keepForward(v int, step float64) float64 {
	const longestFall = 0.8
	flow, margin := r.values[v], noFlow*r.scales[v]
	if flow+step >= min(flow, (1-longestFall)*flow)-margin {
		return step
	}
	if flow <= margin {
		r.pinned[v] = true
		return -flow
	}
	return -longestFall * flow
}

// size is a variable's scale, or a flow's own value where that is larger.
func (r *Reconciler) size(v int) float64 {
	if r.values[v] > r.scales[v] && r.layout.variables[v].kind == massFlow {
		return r.values[v]
	}
	return r.scales[v]
}

// linearise sets fromBalances, and puts the balances' part of the right-hand side in step.
func (r *Reconciler) linearise() {
	clear(r.fromBalances)
	clear(r.step)
	for i := range r.balances {
		b := &r.balances[i]
		activity := Steady
		if b.member != none {
			activity = r.activities[b.member]
			if b.whenIdle != (activity == Idle) {
				continue
			}
		}
		slopes := r.slopes[:len(b.variables)]
		miss, largestHeat := b.linearise(r.values, slopes)
		// A balance between stopped flows has no slopes, and says nothing.
		tolerance := 1e-9
		for k, v := range b.variables {
			if effect := balanceTolerance * math.Abs(slopes[k]) * r.scales[v]; effect > tolerance {
				tolerance = effect
			}
		}
		if activity == Unsteady {
			tolerance += unsteadyTolerance * largestHeat
		}
		weight, places := 1/(tolerance*tolerance), r.places[i]
		for k, v := range b.variables {
			weighted := weight * slopes[k]
			r.step[v] -= weighted * miss
			for n, slope := range slopes[k:] {
				r.fromBalances[places[n]] += weighted * slope
			}
			places = places[len(slopes)-k:]
		}
	}
}

// factorise factors the normal matrix at the settled values, with the given weights of the gauges.
func (r *Reconciler) factorise(weights []float64) {
	copy(r.factor, r.fromBalances)
	for g := range r.layout.Gauges {
		r.factor[r.pattern.Diagonal(r.layout.Gauges[g].variable)] += weights[g]
	}
	for v := range r.values {
		deviation := ignorance * r.size(v)
		r.prior[v] = 1 / (deviation * deviation)
		r.factor[r.pattern.Diagonal(v)] += r.prior[v]
	}
	r.pattern.Factor(r.factor, r.prior)
}

// estimate returns a variable's reconciled value, which is NaN if the measurements do not determine it.
func (r *Reconciler) estimate(v int) Measurement {
	if v == none {
		return Measurement{Value: math.NaN()}
	}
	found := Measurement{r.values[v], coverage * math.Sqrt(r.covariance[r.pattern.Diagonal(v)])}
	useless := float64(uselessTemperature)
	if r.layout.variables[v].kind != temperature {
		useless = max(uselessFlow*found.Value, noFlow*r.scales[v])
	}
	if !(found.Accuracy <= useless) {
		found.Value = math.NaN()
	}
	return found
}

// At returns the reconciled value of a place, which is NaN if the measurements do not determine it.
func (r *Reconciler) At(p Place) Measurement { return r.estimate(r.layout.variableAt(p)) }

// Covariance returns that of two quantities which describe sides of one member, in squared 95% limits.
func (r *Reconciler) Covariance(a, b Place) float64 {
	place := r.memberPlaces[a.Member][a.Side*sideQuantities+int(a.Quantity)][b.Side*sideQuantities+int(b.Quantity)]
	return coverage * coverage * r.covariance[place]
}

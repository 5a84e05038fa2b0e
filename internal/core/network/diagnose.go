package network

import (
	"cmp"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// falseAlarmChance is the chance that a network of sound gauges has one called faulty. Their errors last, so
	// this is a chance for each plant and not for each test.
	falseAlarmChance = 0.005
	// A gauge whose error has grown is doubted from doubtScore on, and one that was found faulty stays so down to it.
	doubtScore = 2
	// A sound gauge's error changes by far less than its accuracy: by steadiness times less, as taken here.
	// So the change since the usual tells suspects apart that the errors themselves cannot.
	steadiness = 3
	// leastUsual is the time that it takes to learn the usual errors.
	leastUsual = 3 * 24 * time.Hour
	// A gauge is cleared of a fault if it explains less of χ² than the best suspect by rivalGap, which makes it
	// ninety times less likely, and by rivalShare, which allows for the linearisation.
	rivalGap   = 9
	rivalShare = 0.02
	// maxFaults bounds the faults of one network. More than that are a mistake in the config.
	maxFaults = 4
)

// Fault is a misfit in the balances that one wrong gauge would explain.
type Fault struct {
	// Suspects lists the gauges that the balances cannot tell apart, the likeliest first.
	Suspects []Suspect
	// Certain says that the gauges' stated accuracies cannot explain the misfit, as has held for CertainFor.
	// Short of that, the suspect has only begun to drift.
	Certain    bool
	CertainFor time.Duration
	// ReportedAs is the key of its alert, once it has one. It stays while the suspects narrow.
	ReportedAs string
}

// Suspect is a gauge, with by how much it reads too high if it is the faulty one, and that error's 95% limit.
type Suspect struct {
	Gauge       int
	Error, Band float64
	// Reading is what it showed at the time.
	Reading float64
}

func (f *Fault) suspects(gauge int) bool {
	return slices.ContainsFunc(f.Suspects, func(s Suspect) bool { return s.Gauge == gauge })
}

// significantScore shares the chance of a false alarm among the gauges.
func significantScore(gauges int) float64 {
	return distuv.UnitNormal.Quantile(1 - falseAlarmChance/2/float64(max(gauges, 1)))
}

// diagnose looks for one new fault beside the known ones, and then tests each known one beside all the others.
// In that order, two faults are not mistaken for a third gauge that resembles their sum.
func (in *Instruments) diagnose(elapsed time.Duration) {
	known := len(in.Faults)
	if known < maxFaults {
		found, ok := in.identify(in.Faults, &Fault{})
		// A suspect of a known fault is no new fault, but the sign that the likeliest one was the wrong guess.
		if ok && !slices.ContainsFunc(in.Faults, func(f Fault) bool { return f.suspects(found.Suspects[0].Gauge) }) {
			in.Faults = append(in.Faults, found)
		}
	}
	for i := known - 1; i >= 0; i-- {
		before := in.Faults[i]
		others := slices.Delete(slices.Clone(in.Faults), i, i+1)
		found, ok := in.identify(others, &before)
		likeliest := before.Suspects[0].Gauge
		switch {
		case !in.counted[likeliest] || math.IsInf(in.bands[likeliest], 1):
			// Nothing checks it just now, as when a neighbour is stale, so the fault stands.
		case !ok:
			in.Faults = others
		default:
			if found.Certain && before.Certain && slices.ContainsFunc(found.Suspects, func(s Suspect) bool { return before.suspects(s.Gauge) }) {
				found.ReportedAs = before.ReportedAs
				found.CertainFor = before.CertainFor + elapsed
			}
			in.Faults[i] = found
		}
	}
}

// identify tests the gauges' recent errors without the likeliest suspect of each other fault, and returns the
// strongest fault that is left. The suspects of the fault before it need less evidence.
func (in *Instruments) identify(others []Fault, before *Fault) (Fault, bool) {
	weights := in.prepareTests(others)
	changes := make([]float64, len(weights))
	if in.UsualFor >= leastUsual {
		in.scoreErrors(changes, weights, func(g int) float64 { return steadiness * (in.Recent[g] - in.Usual[g]) })
	}
	in.scoreErrors(in.scores, weights, func(g int) float64 { return in.Recent[g] })

	// A gauge that has changed for the better has been recalibrated.
	evidence, best := changes, largest(changes)
	if math.Abs(changes[best]) < in.limit || math.Copysign(1, changes[best])*in.scores[best] < doubtScore {
		evidence, best = in.scores, largest(in.scores)
	}
	score := math.Abs(in.scores[best])
	certain := score >= in.limit || score >= doubtScore && before.Certain && before.suspects(best)
	if !certain && math.Abs(evidence[best]) < in.limit {
		return Fault{}, false
	}
	found := Fault{Suspects: in.suspects(evidence), Certain: certain}
	// Evidence that is fading, as after a repair, does not cast suspicion on further gauges.
	if before.suspects(best) {
		found.Suspects = slices.DeleteFunc(found.Suspects, func(s Suspect) bool { return score < in.limit && !before.suspects(s.Gauge) })
	}
	return found, true
}

// prepareTests factorises without the likeliest suspect of each of some faults, and returns the gauges' weights.
func (in *Instruments) prepareTests(without []Fault) []float64 {
	weights := make([]float64, len(in.weights))
	for g := range weights {
		if in.counted[g] {
			weights[g] = in.weights[g]
		}
	}
	for i := range without {
		weights[without[i].Suspects[0].Gauge] = 0
	}
	in.factorise(weights)
	in.pattern.Invert(in.factor, in.covariance)
	return weights
}

// findMoving looks for a change in the last days. It keeps an alert back and raises none, so it asks for less evidence.
func (in *Instruments) findMoving() {
	const movingScore = 1
	in.Moving = nil
	if in.LatelyFor < leastUsual {
		return
	}
	leftOut := slices.DeleteFunc(slices.Clone(in.Faults), func(f Fault) bool { return !f.Certain || len(f.Suspects) > 1 })
	in.scoreErrors(in.scores, in.prepareTests(leftOut), func(g int) float64 { return steadiness * (in.Recent[g] - in.Lately[g]) })
	if math.Abs(in.scores[largest(in.scores)]) < movingScore {
		return
	}
	for _, suspect := range in.suspects(in.scores) {
		in.Moving = append(in.Moving, suspect.Gauge)
	}
}

// scoreErrors reconciles readings that are off by the given errors, in units of accuracy, and scores each gauge.
func (in *Instruments) scoreErrors(scores, weights []float64, errorOf func(gauge int) float64) {
	clear(in.step)
	for g, weight := range weights {
		if weight > 0 {
			in.step[in.layout.Gauges[g].variable] += weight * errorOf(g) * in.accuracy(g)
		}
	}
	in.pattern.Solve(in.factor, in.step)
	for g, weight := range weights {
		scores[g] = 0
		in.bands[g] = math.Inf(1)
		if weight > 0 {
			v := in.layout.Gauges[g].variable
			scores[g] = in.test(g, errorOf(g)*in.accuracy(g)-in.step[v], weight)
		}
	}
}

func largest(scores []float64) int {
	best := 0
	for g, score := range scores {
		if math.Abs(score) > math.Abs(scores[best]) {
			best = g
		}
	}
	return best
}

// suspects returns the gauges that explain about as much as the best one does. A score's square is the χ² that
// leaving its gauge out would remove.
func (in *Instruments) suspects(scores []float64) []Suspect {
	best := scores[largest(scores)]
	var found []Suspect
	for g, score := range scores {
		if score != 0 && score*score >= max((1-rivalShare)*best*best-rivalGap, best*best/4) {
			found = append(found, Suspect{Gauge: g, Error: in.errors[g], Band: in.bands[g], Reading: in.readings[g]})
		}
	}
	// Gauges that cannot be told apart differ only by rounding, and keep the config's order.
	rounded := func(s Suspect) float64 { return math.Round(1e3 * math.Abs(scores[s.Gauge]/best)) }
	slices.SortStableFunc(found, func(a, b Suspect) int { return cmp.Compare(rounded(b), rounded(a)) })
	return found
}

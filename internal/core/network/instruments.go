package network

import (
	"math"
	"slices"
	"time"
)

const (
	// A gauge that misses the balances by grossScore standard deviations in one window is left out of that window.
	// Smaller errors wait for the evidence of hours.
	grossScore = 8
	// grossRounds bounds how many are left out so.
	grossRounds = 4
	// Beyond usualScore, what is left of a misfit widens every band in proportion.
	usualScore = 3
	// recentMemory averages the noise out of each gauge's error. usualMemory is long, so that a slow drift still
	// stands out against the errors that the gauges have always had.
	recentMemory = 12 * time.Hour
	usualMemory  = 180 * 24 * time.Hour
	// A gauge that differs from its error over latelyMemory is on the move, which is about the time behind a fouling rate.
	latelyMemory = 10 * 24 * time.Hour
	// diagnosisPeriod is the running time between two diagnoses. One that is due waits for a window in which every
	// exchanger is steady, but no longer than diagnosisPatience.
	diagnosisPeriod   = 3 * time.Hour
	diagnosisPatience = 12 * time.Hour
)

// Memory is what has been learned of a network's gauges.
type Memory struct {
	// Recent, Lately and Usual hold, by gauge, the mean of its reading less the reconciled value, in units of its accuracy.
	// Usual is learned only while no gauge is suspected.
	Recent, Lately, Usual          []float64
	RecentFor, LatelyFor, UsualFor time.Duration
	SinceDiagnosis                 time.Duration
	Faults                         []Fault
	// Moving lists the gauges, still in use, of which one seems to be drifting, however little it has come.
	Moving []int
}

func newMemory(gauges int) Memory {
	return Memory{Recent: make([]float64, gauges), Lately: make([]float64, gauges), Usual: make([]float64, gauges)}
}

// Instruments reconciles a network's windows without the gauges that are wrong, and finds out which those are.
type Instruments struct {
	*Reconciler
	Memory
	// trusted is the window's measurements as they were reconciled. counted marks the gauges that speak for their streams.
	trusted []Measurement
	counted []bool
	// scores, errors and their bands are those of the latest test, by gauge.
	scores, errors, bands []float64
	limit                 float64
}

// NewInstruments returns instruments of which nothing has been learned.
func NewInstruments(l *Layout) *Instruments {
	count := len(l.Gauges)
	return &Instruments{
		Reconciler: NewReconciler(l),
		Memory:     newMemory(count),
		trusted:    make([]Measurement, count), counted: make([]bool, count),
		scores: make([]float64, count), errors: make([]float64, count), bands: make([]float64, count),
		limit: significantScore(count),
	}
}

// Complete reconciles one window, and reports whether that gave an answer. It learns nothing.
// An idle member that turns out to have only a dead meter becomes steady.
func (in *Instruments) Complete(measurements []Measurement, activities []Activity) bool {
	copy(in.trusted, measurements)
	for g := range measurements {
		in.counted[g] = !math.IsNaN(measurements[g].Value)
	}
	for i := range in.Faults {
		in.distrust(in.Faults[i].Suspects, in.Faults[i].Certain)
	}
	for round := 0; ; round++ {
		settled := in.Reconcile(in.trusted, activities)
		worst := in.scoreWindow()
		// The search for a dead meter tests other things, so this round's suspects are noted first.
		var suspects []Suspect
		if worst >= grossScore {
			suspects = in.suspects(in.scores)
		}
		switch {
		case math.IsNaN(worst):
			return false
		case worst < grossScore || round == grossRounds:
			in.widen(worst / usualScore)
			return settled
		case round == 0 && in.findDeadMeter(measurements):
		case !in.dropIdle(temperature) && !in.dropIdle(massFlow):
			in.distrust(suspects, true)
		}
	}
}

// distrust leaves out a gauge that is known to be wrong. Of several suspects, each is taken to be no better than its
// error: leaving all out would lose what the sound ones know, and this way the bands cover whichever is wrong.
func (in *Instruments) distrust(suspects []Suspect, certain bool) {
	for _, suspect := range suspects {
		measured := &in.trusted[suspect.Gauge]
		measured.Accuracy = max(measured.Accuracy, 2*math.Abs(suspect.Error))
		if certain && len(suspects) == 1 && in.layout.Gauges[suspect.Gauge].Reading != nil {
			measured.Value = math.NaN()
		}
	}
}

// findDeadMeter looks for an exchanger that seems idle only because a meter shows no flow: without that meter the
// balances close, confirm one of its outlet thermometers, and show it exchanging heat.
func (in *Instruments) findDeadMeter(measurements []Measurement) bool {
	// A meter that shows less than this share of the true flow is not merely inaccurate.
	const deadShare = 0.3
	for g := range in.layout.Gauges {
		place := in.layout.Gauges[g].Places[0]
		if place.Quantity != Flow || !in.counted[g] || !in.isIdle(g) {
			continue
		}
		before := in.trusted[g]
		in.trusted[g].Value = math.NaN()
		in.activities[place.Member] = Steady
		closes := in.Reconcile(in.trusted, in.activities) && in.scoreWindow() < grossScore
		if closes && measurements[g].Value < deadShare*in.At(place).Value && !in.Bypassed(place.Member) && in.confirmsOutlet(place.Member) {
			return true
		}
		in.trusted[g] = before
		in.activities[place.Member] = Idle
	}
	return false
}

// confirmsOutlet reports whether the latest reconciliation has checked a thermometer at one of a member's outlets, or
// the member has no thermometer that could mislead.
func (in *Instruments) confirmsOutlet(member int) bool {
	variables, hasThermometer := &in.layout.Members[member].variables, false
	for g, gauge := range in.layout.Gauges {
		atOutlet := gauge.variable == variables[Hot][Outlet] || gauge.variable == variables[Cold][Outlet]
		if atOutlet && in.weights[g] > 0 && in.bands[g] < uselessTemperature {
			return true
		}
		hasThermometer = hasThermometer || gauge.Places[0].Member == member && gauge.Places[0].Quantity < Flow
	}
	return !hasThermometer
}

// dropIdle leaves out one kind of the gauges of idle exchangers, and reports whether there were any. A gauge inside
// the isolating valves says nothing of the stream that goes around.
func (in *Instruments) dropIdle(kind variableKind) bool {
	dropped := false
	for g := range in.layout.Gauges {
		if in.counted[g] && in.layout.variables[in.layout.Gauges[g].variable].kind == kind && in.isIdle(g) {
			in.counted[g] = false
			in.trusted[g].Value = math.NaN()
			dropped = true
		}
	}
	return dropped
}

func (in *Instruments) isIdle(gauge int) bool {
	return !slices.ContainsFunc(in.layout.Gauges[gauge].Places, func(p Place) bool {
		return in.activities[p.Member] != Idle || p.Quantity >= CpFactor
	})
}

// scoreWindow tests each gauge against the latest reconciliation, and returns the largest score.
func (in *Instruments) scoreWindow() float64 {
	worst := 0.0
	for g := range in.layout.Gauges {
		in.scores[g] = 0
		if in.weights[g] > 0 {
			v := in.layout.Gauges[g].variable
			in.scores[g] = in.test(g, in.readings[g]-in.values[v], in.weights[g])
			worst = max(worst, math.Abs(in.scores[g]))
		}
	}
	return worst
}

// test returns a gauge's distance from its reconciled value in standard deviations, and notes the error that would
// explain it. A gauge that nothing checks scores zero.
func (in *Instruments) test(gauge int, distance, weight float64) float64 {
	// A check that could show only an error of a hundred standard deviations is none.
	const leastShare = 1e-4
	// The reconciliation takes this share of a gauge's error back, and follows it for the rest.
	share := 1 - weight*in.covariance[in.pattern.Diagonal(in.layout.Gauges[gauge].variable)]
	if share < leastShare {
		in.bands[gauge] = math.Inf(1)
		return 0
	}
	deviation := 1 / math.Sqrt(weight*share)
	in.errors[gauge] = distance / share
	in.bands[gauge] = coverage * deviation
	return in.errors[gauge] / deviation
}

func (in *Instruments) widen(by float64) {
	if by > 1 {
		for i := range in.covariance {
			in.covariance[i] *= by * by
		}
	}
}

// Learn takes the errors of the window that was just completed, which lasted so long, and reports whether it
// diagnosed the gauges anew. The reconciled values are void afterwards.
func (in *Instruments) Learn(measurements []Measurement, length time.Duration) bool {
	in.RecentFor = min(in.RecentFor+length, max(recentMemory, length))
	weight := float64(length) / float64(in.RecentFor)
	for g, measured := range measurements {
		in.counted[g] = in.counted[g] && !in.isIdle(g)
		if !in.counted[g] {
			continue
		}
		in.readings[g] = measured.Value
		in.weights[g] = in.weightOf(g, measured.Accuracy)
		reconciled := in.estimate(in.layout.Gauges[g].variable).Value
		if !math.IsNaN(reconciled) {
			in.Recent[g] += weight * ((measured.Value-reconciled)/in.accuracy(g) - in.Recent[g])
		}
	}
	in.SinceDiagnosis += length
	if in.SinceDiagnosis < diagnosisPeriod || in.SinceDiagnosis < diagnosisPatience && slices.Contains(in.activities, Unsteady) {
		return false
	}
	in.diagnose(in.SinceDiagnosis)
	in.findMoving()
	in.remember(in.Lately, &in.LatelyFor, latelyMemory)
	if len(in.Faults) == 0 {
		in.remember(in.Usual, &in.UsualFor, usualMemory)
	}
	in.SinceDiagnosis = 0
	return true
}

// remember adds the recent errors to slower means, which cover some time and at most a longest one.
func (in *Instruments) remember(means []float64, covered *time.Duration, longest time.Duration) {
	*covered = min(*covered+in.SinceDiagnosis, longest)
	for g := range means {
		means[g] += float64(in.SinceDiagnosis) / float64(*covered) * (in.Recent[g] - means[g])
	}
}

// Drifts reports whether a gauge on one of a member's values may be drifting, and so feign a change in its fouling.
func (in *Instruments) Drifts(member int) bool {
	variables := &in.layout.Members[member].variables
	return slices.ContainsFunc(in.Moving, func(g int) bool {
		v := in.layout.Gauges[g].variable
		return slices.Contains(variables[Hot][:sideQuantities], v) || slices.Contains(variables[Cold][:sideQuantities], v)
	})
}

func (in *Instruments) accuracy(gauge int) float64 { return coverage / math.Sqrt(in.weights[gauge]) }

package screen

import (
	"math"
	"time"
)

const (
	// averagedChanges is the number of changes that a tag's behaviour is averaged over, and leastChanges the number
	// after which the averages mean something.
	averagedChanges, leastChanges = 200, 20
	// A spike leaves its neighbours by spikeSteps usual steps and spikeAccuracies accuracies, which noise never does.
	// The next value is then back to within spikeReturn of the jump.
	spikeSteps, spikeAccuracies, spikeReturn = 10, 6, 0.25
	// recordFading makes a record fade ten times more slowly than the averages, since long rests are rare.
	recordFading = 0.1 / averagedChanges
)

// Behaviour is how a tag normally moves. It tells a spike from a step, and a frozen sensor from a steady or coarse one.
// A rest is a run of equal samples.
type Behaviour struct {
	// Value is the last good value, Before the one before it, and ChangedAt when the tag last changed.
	Value, Before float64
	ChangedAt     int64
	// Changes counts changes up to averagedChanges, and Repeats the samples since the last.
	Changes, Repeats int32
	// Step is the usual size of a change, and Resolution the smallest seen.
	Step, Resolution float64
	// Reversals is the share of changes that turn round, which is high for noise and low for a smooth signal.
	Reversals float64
	// UsualRepeats is the mean number of repeats between changes. MostRepeats and LongestRest, in nanoseconds,
	// are slowly fading records.
	UsualRepeats, MostRepeats, LongestRest float64
	// RestImbalance is the exchanger's imbalance when the tag last changed, if HasRestImbalance.
	RestImbalance    float64
	HasRestImbalance bool
	// AbnormalRest keeps the present rest out of the averages, because the exchanger stood still or the sensor was frozen.
	AbnormalRest   bool
	Rising, Frozen bool
}

// observe takes the next good value, and reports whether it shows the one before to have been a spike.
func (b *Behaviour) observe(value float64, at int64, accuracy float64) (spiked bool) {
	if b.ChangedAt == 0 {
		b.Value, b.Before = value, value
		b.ChangedAt = at
		return false
	}
	if value == b.Value {
		b.Repeats += min(1, math.MaxInt32-b.Repeats)
		b.Before = value
		return false
	}
	step, previousStep := math.Abs(value-b.Value), math.Abs(b.Value-b.Before)
	far := spikeSteps*b.Step + spikeAccuracies*accuracy
	spiked = previousStep > far && step > far && math.Abs(value-b.Before) < previousStep*spikeReturn

	weight := 1.0 / averagedChanges
	if b.Changes < averagedChanges {
		b.Changes++
		weight = 1 / float64(b.Changes)
	}
	if b.Resolution == 0 || step < b.Resolution {
		b.Resolution = step
	}
	if step > far {
		step = far
	}
	b.Step += weight * (step - b.Step)
	rising, reversed := value > b.Value, 0.0
	if rising != b.Rising {
		reversed = 1
	}
	b.Reversals += weight * (reversed - b.Reversals)
	if !b.AbnormalRest {
		b.UsualRepeats += weight * (float64(b.Repeats) - b.UsualRepeats)
		b.MostRepeats = fadingRecord(b.MostRepeats, float64(b.Repeats))
		b.LongestRest = fadingRecord(b.LongestRest, float64(at-b.ChangedAt))
	}
	b.Before, b.Value = b.Value, value
	b.Rising = rising
	b.ChangedAt = at
	b.Repeats = 0
	b.AbnormalRest, b.Frozen, b.HasRestImbalance = false, false, false
	return spiked
}

func fadingRecord(record, latest float64) float64 {
	if latest > record {
		return latest
	}
	return record * (1 - recordFading)
}

// resolution is the sensor's smallest step, and never more than a coarse display's.
func (b *Behaviour) resolution(coarsest float64) float64 {
	switch {
	case b.Resolution <= coarsest:
		return b.Resolution
	case b.Changes < leastChanges: // A few large steps do not show that a sensor is coarse.
		return 0
	}
	return coarsest
}

// noisy reports whether the tag is fine-grained and jitters. Real noise does not stop, so such a tag cannot rest.
func (b *Behaviour) noisy(accuracy float64) bool {
	// White noise seldom repeats, and turns round at two changes of three. A step well inside the accuracy lets it show.
	const mostRepeats, leastReversals, coarsestStep = 0.7, 0.25, 0.25
	return b.UsualRepeats < mostRepeats && b.Reversals > leastReversals && b.Resolution <= accuracy*coarsestStep
}

// rest says how the tag's present rest compares with its usual ones.
type rest uint8

const (
	usualRest rest = iota
	// longRest is unusual for a coarse or smooth tag, but a steady process could explain it.
	longRest
	// unlikelyRest is unusual for a noisy tag, and impossibleRest beyond any chance.
	unlikelyRest
	impossibleRest
)

// judgeRest needs repeated samples: a source that is silent while nothing changes shows nothing about its sensor.
func (b *Behaviour) judgeRest(now int64, accuracy float64) rest {
	// Chance repeats get geometrically rarer, so four times the record does not happen. A gateway that stalls
	// for some minutes is not a frozen sensor.
	const (
		frozenRepeats, frozenOverRecord, frozenAfter = 8, 4, 15 * time.Minute
		longOverRecord                               = 1.5
	)
	repeats, lasted := float64(b.Repeats), time.Duration(now-b.ChangedAt)
	switch {
	case b.Repeats < 2 || b.Changes < leastChanges:
	case b.noisy(accuracy) && repeats >= max(frozenRepeats, frozenOverRecord*b.MostRepeats) && lasted >= frozenAfter:
		return impossibleRest
	case b.noisy(accuracy) && repeats > b.MostRepeats:
		return unlikelyRest
	case float64(lasted) > longOverRecord*b.LongestRest:
		return longRest
	}
	return usualRest
}

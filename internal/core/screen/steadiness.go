package screen

import (
	"cmp"
	"math"
	"time"

	"github.com/hxmon/hxmon/internal/core/reading"
)

const (
	// responseTime is about how long an exchanger takes to follow a change. While a reading moves by its limit
	// faster than this, heat goes into or out of the metal and the steady-state formulas do not hold.
	responseTime = 5 * time.Minute
	// The least moves that count: of a temperature, as a share of the inlets' difference and in K, and of a flow.
	// Each changes U by a few percent, about as much as the sensors' own errors.
	temperatureMove, leastTemperatureMove = 0.03, 0.3
	flowMove                              = 0.06
	// A move must also exceed jitterMargin times a noisy sensor's jitter, up to mostRaised times the least move,
	// and stepMargin steps of a coarse sensor.
	jitterMargin, mostRaised, stepMargin = 6, 4, 1.5
	// A meter that turns round at more than whiteReversals of its changes scatters, which a process does not. Its limit may
	// rise further, since a real change of flow still shows in the outlets.
	whiteReversals, mostRaisedByNoise = 0.55, 16
	// A swing within a window counts from swingMargin times the limit, and as a step of 1/swingPerStep of it,
	// because the range of many noisy samples is several times their step.
	swingMargin, swingPerStep = 3, 4
	// A lone temperature that jumps by spikeShare of the inlets' difference and by spikeMargin limits, or a flow that jumps
	// to spikeFactor times its size, is a spike: no process moves one reading alone so far. After spikeWindows
	// it is real, unless the other readings contradict it.
	spikeShare, spikeMargin, spikeFactor = 0.25, 4, 5
	spikeWindows                         = 2
	// priorWindows of zero jitter start the mean, so that one early step does not pass for the tag's jitter.
	priorWindows = 10
	// assumedSpan, in K, stands for the difference between the inlets until an inferred one has been seen.
	assumedSpan = 50
)

// Steadiness follows the rated readings from window to window.
type Steadiness struct {
	// Signals has the order of reading.Rated.
	Signals [len(reading.Rated)]Signal
	// SettlesAt is the time from which the exchanger counts as steady again.
	SettlesAt int64
	// Spikes counts the windows in a row that were taken for spikes.
	Spikes        int
	Contradiction Contradiction
}

// Signal is one reading. It has moved when it leaves its anchor by more than a limit, and the anchor then follows.
type Signal struct {
	Previous   float64
	PreviousAt int64
	Anchor     float64
	MovedAt    int64
	// Jitter is the usual change from one window to the next, over Seen windows.
	Jitter, Seen float64
}

// JudgeSteadiness is the second step of Screen. It reports whether the exchanger is steady in the window that ends at a
// time, and marks a reading that spikes. Late windows bring a Steadiness of their own.
func (s *Exchanger) JudgeSteadiness(st *Steadiness, w *reading.Window, end int64) bool {
	const hotInlet, coldInlet = 0, 2 // Their places in reading.Rated.
	interval := int64(s.interval)
	span := math.Abs(st.Signals[hotInlet].Previous - st.Signals[coldInlet].Previous)
	if st.Signals[hotInlet].Seen == 0 || st.Signals[coldInlet].Seen == 0 {
		span = math.Abs(w.InletDifference())
	}
	if s.lacks(w, reading.HotIn) || s.lacks(w, reading.ColdIn) {
		span = cmp.Or(s.Usual.Span, assumedSpan)
	}
	if st.Contradiction.Distortion > 0 {
		s.markContradicted(&st.Contradiction, w)
	}
	var limits [len(reading.Rated)]float64
	jumped, jumps := 0, 0
	for i, role := range &reading.Rated {
		signal, in, now := &st.Signals[i], &s.inputs[role], &w.Values[role]
		if len(in.tags) == 0 || now.Fault != reading.Healthy {
			continue
		}
		// Across a gap nothing is known about the speed of a change.
		if signal.Seen == 0 || end-signal.PreviousAt > (spikeWindows+1)*interval+int64(responseTime) {
			signal.Previous, signal.Anchor = now.Mean, now.Mean
		}
		limits[i] = signal.limit(in, role, span)
		if math.Abs(now.Mean-signal.Previous) > limits[i] {
			jumped = i
			jumps++
		}
	}
	suspect := reading.Rated[jumped]
	switch {
	case jumps != 1 || !st.Signals[jumped].isSpike(suspect, w.Values[suspect].Mean, span, limits[jumped]):
		st.Spikes = 0
	case st.Spikes < spikeWindows:
		st.Spikes++
		w.Values[suspect].Summary = reading.Summary{Fault: reading.Spike}
	default:
		st.Spikes = 0
		st.Contradiction = s.suspect(w, suspect, st.Signals[jumped].Previous)
		if st.Contradiction.Distortion > 0 {
			s.markContradicted(&st.Contradiction, w)
		}
	}
	for i, role := range &reading.Rated {
		if limits[i] > 0 && w.Values[role].Fault == reading.Healthy {
			st.SettlesAt = max(st.SettlesAt, st.Signals[i].follow(&w.Values[role].Summary, limits[i], end, interval))
		}
	}
	startsOrStops := w.Values[reading.Running].Swing > 0
	return end > st.SettlesAt && !startsOrStops
}

func (s *Signal) isSpike(role reading.Role, value, span, limit float64) bool {
	if role.IsFlow() {
		return s.Previous > limit && value > spikeFactor*s.Previous
	}
	jump := math.Abs(value - s.Previous)
	return jump > spikeShare*span && jump > spikeMargin*limit
}

// limit is the least move that counts. It rises for a noisy or coarse sensor, but only so far.
// It compares by hand, because min and max also handle NaN, which makes them slower.
func (s *Signal) limit(in *input, role reading.Role, span float64) float64 {
	least, coarse, raised := temperatureMove*span, stepMargin*in.resolution(), float64(mostRaised)
	if role.IsFlow() {
		size := math.Abs(s.Previous)
		least = flowMove*size + math.SmallestNonzeroFloat64
		coarse *= size
		if in.tags[0].Behaviour.Reversals > whiteReversals {
			raised = mostRaisedByNoise
		}
	} else if least < leastTemperatureMove {
		least = leastTemperatureMove
	}
	limit := jitterMargin * s.Jitter
	if limit < least {
		limit = least
	} else if limit > raised*least {
		limit = raised * least
	}
	if limit < coarse {
		return coarse
	}
	return limit
}

// follow takes the signal's next window, and returns the time until which it keeps the exchanger unsteady.
func (s *Signal) follow(now *reading.Summary, limit float64, end, interval int64) (settlesAt int64) {
	step := math.Abs(now.Mean - s.Previous)
	if now.Swing > swingMargin*limit {
		settlesAt = end
	}
	if math.Abs(now.Mean-s.Anchor) > limit {
		took := end - s.MovedAt
		if step > limit {
			took = interval
		}
		// A ramp shows its next move after about the same time, so wait somewhat longer than that.
		if took <= max(int64(responseTime), interval) {
			settlesAt = end + min(2*took, int64(responseTime))
		}
		s.Anchor = now.Mean
		s.MovedAt = end
	}
	weight := 1.0 / (averagedChanges + priorWindows)
	if s.Seen < averagedChanges {
		s.Seen++
		weight = 1 / (s.Seen + priorWindows)
	}
	if step < now.Swing/swingPerStep {
		step = now.Swing / swingPerStep
	}
	if step > limit {
		step = limit
	}
	s.Jitter += weight * (step - s.Jitter)
	s.Previous = now.Mean
	s.PreviousAt = end
	return settlesAt
}

package monitor

import (
	"math"
	"time"
)

const (
	// memory is the number of samples that a tag's habits are averaged over.
	memory = 200
	// acquainted is the number of changes after which the habits are trusted.
	acquainted = 20
)

// habits is how a tag normally behaves. It tells a spike from a step, and a frozen sensor from a steady or coarse one.
type habits struct {
	// Value is the last good value, Before the one before it, and ChangedAt when the tag last changed.
	Value     float64 `json:"value"`
	Before    float64 `json:"before"`
	ChangedAt int64   `json:"changed_at"`
	// Changes counts changes up to memory, and Repeats the samples since the last.
	Changes int32 `json:"changes"`
	Repeats int32 `json:"repeats"`
	// Step is the usual size of a change, and Resolution the smallest seen.
	Step       float64 `json:"step"`
	Resolution float64 `json:"resolution"`
	Rising     bool    `json:"rising"`
	// Reversals is the share of changes that turn round, which is high for noise and low for a smooth signal.
	Reversals float64 `json:"reversals"`
	// UsualRepeats is the mean number of repeats between changes. MostRepeats and LongestRest, in nanoseconds,
	// are slowly fading records.
	UsualRepeats float64 `json:"usual_repeats"`
	MostRepeats  float64 `json:"most_repeats"`
	LongestRest  float64 `json:"longest_rest"`
	// Excused says that the present rest is no habit, because the unit stood still or the sensor was frozen.
	Excused bool `json:"excused"`
	// RestImbalance is the unit's imbalance when the tag last changed, if HasRestImbalance.
	RestImbalance    float64 `json:"rest_imbalance"`
	HasRestImbalance bool    `json:"has_rest_imbalance"`
	Frozen           bool    `json:"frozen"`
}

// observe takes the next good value, and reports whether it shows the one before to have been a spike.
func (h *habits) observe(value float64, at int64, accuracy float64) (spiked bool) {
	if h.ChangedAt == 0 {
		h.Value, h.Before, h.ChangedAt = value, value, at
		return false
	}
	if value == h.Value {
		h.Repeats += min(1, math.MaxInt32-h.Repeats)
		h.Before = value
		return false
	}
	step, out := math.Abs(value-h.Value), math.Abs(h.Value-h.Before)
	far := 10*h.Step + 6*accuracy
	spiked = out > far && step > far && math.Abs(value-h.Before) < out/4

	weight := 1.0 / memory
	if h.Changes < memory {
		h.Changes++
		weight = 1 / float64(h.Changes)
	}
	if h.Resolution == 0 || step < h.Resolution {
		h.Resolution = step
	}
	if step > far {
		step = far
	}
	h.Step += weight * (step - h.Step)
	rising, reversed := value > h.Value, 0.0
	if rising != h.Rising {
		reversed = 1
	}
	h.Reversals += weight * (reversed - h.Reversals)
	if !h.Excused {
		repeats, rest := float64(h.Repeats), float64(at-h.ChangedAt)
		h.UsualRepeats += weight * (repeats - h.UsualRepeats)
		h.MostRepeats, h.LongestRest = fade(h.MostRepeats, repeats), fade(h.LongestRest, rest)
	}
	h.Before, h.Value, h.Rising, h.ChangedAt, h.Repeats = h.Value, value, rising, at, 0
	h.Excused, h.Frozen, h.HasRestImbalance = false, false, false
	return spiked
}

func fade(record, latest float64) float64 {
	if latest > record {
		return latest
	}
	return record * (1 - 0.1/memory)
}

// resolution is the sensor's smallest step, and never more than a coarse display's.
func (h *habits) resolution(coarsest float64) float64 {
	switch {
	case h.Resolution <= coarsest:
		return h.Resolution
	case h.Changes < acquainted: // A few large steps do not show that a sensor is coarse.
		return 0
	}
	return coarsest
}

// noisy reports whether the tag is fine-grained and jitters. Real noise does not stop, so such a tag cannot rest.
func (h *habits) noisy(accuracy float64) bool {
	return h.Changes >= acquainted && h.UsualRepeats < 0.7 && h.Reversals > 0.25 && h.Resolution <= accuracy/4
}

// rest says how the tag's present rest compares with its habits.
type rest uint8

const (
	usualRest rest = iota
	// longRest is odd for a coarse or smooth tag, but a steady process could explain it.
	longRest
	// oddRest is odd for a noisy tag, and impossibleRest beyond any chance.
	oddRest
	impossibleRest
)

// judgeRest needs repeated samples: a source that is silent while nothing changes shows nothing about its sensor.
func (h *habits) judgeRest(now int64, accuracy float64) rest {
	repeats, lasted := float64(h.Repeats), time.Duration(now-h.ChangedAt)
	switch {
	case h.Repeats < 2 || h.Changes < acquainted:
	case h.noisy(accuracy) && repeats >= max(8, 4*h.MostRepeats) && lasted >= 15*time.Minute:
		return impossibleRest
	case h.noisy(accuracy) && repeats > h.MostRepeats:
		return oddRest
	case float64(lasted) > 1.5*h.LongestRest:
		return longRest
	}
	return usualRest
}

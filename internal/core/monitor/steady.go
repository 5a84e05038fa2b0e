package monitor

import (
	"math"
	"time"
)

const (
	// responseTime is about how long an exchanger takes to follow a change. While a reading moves by its limit
	// faster than this, heat goes into or out of the metal and the steady-state formulas do not hold.
	responseTime = 5 * time.Minute
	// The least moves that count: of a temperature, as a share of the inlets' difference, and of a flow.
	temperatureMove = 0.03
	flowMove        = 0.06
	// A lone temperature that jumps by spikeShare of the inlets' difference, or a flow that jumps to spikeFactor
	// times its size, is a spike, unless it is still there after spikeWindows.
	spikeShare   = 0.25
	spikeFactor  = 5
	spikeWindows = 2
)

// steadiness follows the rated readings from window to window.
type steadiness struct {
	Signals [len(ratedRoles)]signal `json:"signals"`
	// SettlesAt is the time from which the unit counts as steady again.
	SettlesAt int64 `json:"settles_at"`
	// Spikes counts the windows in a row that were taken for spikes.
	Spikes int `json:"spikes"`
}

// signal is one reading. It has moved when it leaves its anchor by more than a limit, and the anchor then follows.
type signal struct {
	Previous   float64 `json:"previous"`
	PreviousAt int64   `json:"previous_at"`
	Anchor     float64 `json:"anchor"`
	MovedAt    int64   `json:"moved_at"`
	// Jitter is the usual change from one window to the next.
	Jitter float64 `json:"jitter"`
	Seen   float64 `json:"seen"`
}

// observe reports whether the unit is steady in the window that ends at a time. It marks a spike in the inputs.
func (s *steadiness) observe(u *unit, in *inputs, end, interval int64) bool {
	var limits [len(ratedRoles)]float64
	span := math.Abs(s.Signals[0].Previous - s.Signals[2].Previous)
	if s.Signals[0].Seen == 0 || s.Signals[2].Seen == 0 {
		span = math.Abs(in[hotIn].mean - in[coldIn].mean)
	}
	jumped, jumps := 0, 0
	for i, r := range &ratedRoles {
		signal, input, now := &s.Signals[i], &u.inputs[r], in[r]
		if len(input.channels) == 0 || now.fault != healthy {
			continue
		}
		// Across a gap nothing is known about the speed of a change.
		if signal.Seen == 0 || end-signal.PreviousAt > (spikeWindows+1)*interval+int64(responseTime) {
			signal.Previous, signal.Anchor = now.mean, now.mean
		}
		limits[i] = signal.limit(input, r, span)
		if math.Abs(now.mean-signal.Previous) > limits[i] {
			jumped, jumps = i, jumps+1
		}
	}
	if r := ratedRoles[jumped]; jumps == 1 && s.Spikes < spikeWindows && isSpike(r, in[r].mean, s.Signals[jumped].Previous, span, limits[jumped]) {
		s.Spikes++
		in[r], limits[jumped] = summary{fault: spike}, 0
	} else {
		s.Spikes = 0
	}
	for i, r := range &ratedRoles {
		if limits[i] > 0 {
			s.SettlesAt = max(s.SettlesAt, s.Signals[i].follow(in[r], limits[i], end, interval))
		}
	}
	return end > s.SettlesAt
}

func isSpike(r role, value, previous, span, limit float64) bool {
	if r.isFlow() {
		return previous > limit && value > spikeFactor*previous
	}
	jump := math.Abs(value - previous)
	return jump > spikeShare*span && jump > 4*limit
}

// limit is the least move that counts. It rises for a noisy or coarse sensor, but only so far.
func (s *signal) limit(in *input, r role, span float64) float64 {
	least, coarse := temperatureMove*span, 1.5*in.resolution()
	if r.isFlow() {
		size := math.Abs(s.Previous)
		least, coarse = flowMove*size+math.SmallestNonzeroFloat64, coarse*size
	} else if least < 0.3 {
		least = 0.3
	}
	limit := 6 * s.Jitter
	if limit < least {
		limit = least
	} else if limit > 4*least {
		limit = 4 * least
	}
	if limit < coarse {
		return coarse
	}
	return limit
}

// follow takes the signal's next window, and returns the time until which it keeps the unit unsteady.
func (s *signal) follow(now summary, limit float64, end, interval int64) (settlesAt int64) {
	step := math.Abs(now.mean - s.Previous)
	if now.swing > 3*limit {
		settlesAt = end
	}
	if math.Abs(now.mean-s.Anchor) > limit {
		took := end - s.MovedAt
		if step > limit {
			took = interval
		}
		// A ramp shows its next move after about the same time, so wait somewhat longer than that.
		if took <= max(int64(responseTime), interval) {
			settlesAt = end + min(2*took, int64(responseTime))
		}
		s.Anchor, s.MovedAt = now.mean, end
	}
	// The weight starts small, so that one early step does not pass for the tag's jitter.
	weight := 1.0 / (memory + 10)
	if s.Seen < memory {
		s.Seen++
		weight = 1 / (s.Seen + 10)
	}
	if step < now.swing/4 {
		step = now.swing / 4
	}
	if step > limit {
		step = limit
	}
	s.Jitter += weight * (step - s.Jitter)
	s.Previous, s.PreviousAt = now.mean, end
	return settlesAt
}

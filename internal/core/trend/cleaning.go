package trend

import (
	"math"

	"github.com/hxmon/hxmon/internal/model/result"
)

const (
	// daysToConfirm is how many days on each side of a drop must agree before it counts as a cleaning.
	daysToConfirm = 3
	// Every day after a cleaning lies below this share of the drop. The day of the cleaning may be a mix of both levels,
	// so the cut lies a little above the middle.
	afterShare = 0.4
	// The last day before it lies above this share, or the drop began earlier.
	beforeShare = 0.6
	// A drop must exceed these multiples of the day-to-day noise, the fouling limit, the former Rf and 1/U.
	// A smaller one is within what an unnoticed change of operation does.
	overNoise, ofLimit, ofRf, ofResistance = 6, 0.1, 0.15, 0.015
)

// findCleaning looks for a lasting step down in Rf that began daysToConfirm days ago. The step must be larger than
// noise, a change of flow or a change in one meter could make it.
func findCleaning(recent []Day, limit float64, basis result.Basis) *result.Cleaning {
	split := len(recent) - daysToConfirm
	if split < daysToConfirm {
		return nil
	}
	before, after := last(recent[:split], daysToConfirm), recent[split:]
	change := func(number func(Day) float64) float64 { return medianOf(after, number) - medianOf(before, number) }
	high, low := medianOf(before, Day.rf), medianOf(after, Day.rf)
	drop, resistance := high-low, 1/before[len(before)-1].U
	// Only fouling that could be measured can be seen to go.
	if drop <= 0 || high < max(drop/2, before[0].Band) {
		return nil
	}
	for _, d := range after {
		if d.Rf > high-afterShare*drop {
			return nil
		}
	}
	if before[len(before)-1].Rf < high-beforeShare*drop {
		return nil
	}

	flowChange := 0.0
	for side := range 2 {
		flowChange += math.Abs(change(func(d Day) float64 { return math.Log(max(d.Flows[side], 1e-12)) })) / 2
	}
	byMeter := math.Abs(change(func(d Day) float64 { return d.Imbalance })) * max(after[0].HotWeight, 1-after[0].HotWeight) * resistance
	byFlow := flowChange * flowLeak(basis) * resistance
	if drop-byMeter-byFlow < max(overNoise*noise(numbers(recent[:split], Day.rf)), ofLimit*limit, ofRf*high, ofResistance*resistance) {
		return nil
	}
	return &result.Cleaning{Time: after[0].Start.UTC(), RfBefore: &high, RfAfter: &low}
}

// flowLeak is the share of the resistance that may show up in Rf for each unit of change in ln(flow):
// the whole exponent where the clean U is not corrected, and otherwise the doubt about the correction.
func flowLeak(basis result.Basis) float64 {
	switch basis {
	case result.Fixed:
		return 0.8
	case result.Estimated:
		return 0.3
	}
	return 0.1
}

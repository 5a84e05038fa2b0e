package fouling

import (
	"math"

	"github.com/hxmon/hxmon/internal/model/result"
)

// daysToConfirm is how many days on each side of a drop must agree before it counts as a cleaning.
const daysToConfirm = 3

// findCleaning looks for a lasting step down in Rf that began daysToConfirm days ago. The step must be larger than
// noise, a change of flow or a change in one meter could make it.
func findCleaning(recent []day, limit float64, basis result.Basis) *result.Cleaning {
	split := len(recent) - daysToConfirm
	if split < daysToConfirm {
		return nil
	}
	before, after := last(recent[:split], daysToConfirm), recent[split:]
	change := func(number func(day) float64) float64 { return medianOf(after, number) - medianOf(before, number) }
	high, low := medianOf(before, day.rf), medianOf(after, day.rf)
	drop, resistance := high-low, 1/before[len(before)-1].U
	// Only fouling that could be measured can be seen to go.
	if drop <= 0 || high < max(drop/2, before[0].Band) {
		return nil
	}
	// The day of the cleaning may be a mix of both levels, so the cut lies a little above the middle.
	for _, d := range after {
		if d.Rf > high-0.4*drop {
			return nil
		}
	}
	if before[len(before)-1].Rf < high-0.6*drop {
		return nil
	}

	flowChange := 0.0
	for side := range 2 {
		flowChange += math.Abs(change(func(d day) float64 { return math.Log(max(d.Flows[side], 1e-12)) })) / 2
	}
	byMeter := math.Abs(change(func(d day) float64 { return d.Imbalance })) * max(after[0].HotWeight, 1-after[0].HotWeight) * resistance
	byFlow := flowChange * flowLeak(basis) * resistance
	if drop-byMeter-byFlow < max(6*noise(numbers(recent[:split], day.rf)), 0.1*limit, 0.15*high, 0.015*resistance) {
		return nil
	}
	return &result.Cleaning{Time: after[0].Start.UTC(), RfBefore: &high, RfAfter: &low}
}

// flowLeak is the share of the resistance that may show up in Rf for each unit of change in ln(flow).
func flowLeak(basis result.Basis) float64 {
	if basis == result.Fixed {
		return 0.8
	}
	if basis == result.Estimated {
		return 0.3
	}
	return 0.1
}

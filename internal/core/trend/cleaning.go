package trend

import (
	"math"

	"github.com/hxmon/hxmon/config"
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
	// Cleaning on line is rare, so a drop with no stop needs more evidence: runningMargin times what operation could
	// explain, overScatter standard deviations of the unexplained scatter, and runningOfRf of the former Rf. Until the scatter
	// is known, it must be youngOfLimit of the limit.
	runningMargin, overScatter, runningOfRf, youngOfLimit = 2, 4, 0.3, 0.4
	// A cleaning hardly moves the imbalance. A step of leastBalanceStep is a new heat capacity or a changed instrument.
	leastBalanceStep = 0.01
	// A thermometer that moves the balance moves the mean temperature difference too, and about as much.
	thermometerFactor = 2
)

// findCleaning looks for a lasting step down in Rf that began daysToConfirm days ago. The step must be larger than
// noise, the operating point or an instrument could make it. With no stop, it must also stand out from the steps
// that Rf takes for no known reason, as with a change of feed.
func (t *Trend) findCleaning(e *config.Exchanger) *result.Cleaning {
	recent, limit := t.Recent, e.FoulingLimit
	split := len(recent) - daysToConfirm
	if split < daysToConfirm {
		return nil
	}
	before, after := last(recent[:split], daysToConfirm), recent[split:]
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

	explicable, least := t.explicable(e, before, after), max(overNoise*noise(numbers(recent[:split], Day.rf)), ofLimit*limit, ofRf*high, ofResistance*resistance)
	if drop-explicable < least || !stoppedDuring(recent[split-daysToConfirm:]) && !t.cleanedOnLine(e, before, after) {
		return nil
	}
	return &result.Cleaning{Time: after[0].Start.UTC(), RfBefore: &high, RfAfter: &low}
}

// cleanedOnLine reports whether a drop with no stop has the evidence of a cleaning.
func (t *Trend) cleanedOnLine(e *config.Exchanger, before, after []Day) bool {
	limit := e.FoulingLimit
	earlier := t.Recent[:len(t.Recent)-len(after)]
	balanceStep := math.Abs(medianOf(after, Day.imbalance) - medianOf(before, Day.imbalance))
	if balanceStep > max(leastBalanceStep, overScatter*noise(numbers(earlier, Day.imbalance))) {
		return false
	}
	// A level that Rf had only stepped up to may go as it came, so the drop counts from the line of the weeks before.
	line := fitLine(last(t.Points[:len(t.Points)-len(after)], localDays))
	high := min(medianOf(before, Day.rf), line.at(epochDays(after[0].Start)))
	least := max(runningMargin*t.explicable(e, before, after), overScatter*t.Scatter.sigma(), runningOfRf*high)
	if t.Scatter.Days < localDays {
		least = max(least, youngOfLimit*limit)
	}
	return high-medianOf(after, Day.rf) >= least
}

// stoppedDuring reports whether a run of days lacks the hours that the quickest cleaning takes. A gap in the data may
// have been a stop too.
func stoppedDuring(days []Day) bool {
	const shortestStop = 6 // hours
	missing := days[len(days)-1].Start.Sub(days[0].Start).Hours() + 24
	for _, d := range days {
		missing -= d.Hours
	}
	return missing >= shortestStop
}

// explicable returns how much of a change in Rf between two runs of days could be due to their flows, their
// temperatures, or an instrument that has changed between them.
func (t *Trend) explicable(e *config.Exchanger, before, after []Day) float64 {
	// The viscosity of water falls by 2% a kelvin, and a film's resistance by half a percent. Most of that is modelled
	// where the viscosity is known, but a feed that comes hotter is often another feed.
	const usualPerKelvin = 0.003
	perKelvin := max(usualPerKelvin, wallLeak(e, after[0].Inlets))
	change := func(number func(Day) float64) float64 {
		return math.Abs(medianOf(after, number) - medianOf(before, number))
	}
	share := thermometerFactor * change(Day.imbalance) * max(after[0].HotWeight, 1-after[0].HotWeight)
	for side := range 2 {
		share += flowLeak(t.Basis) * change(func(d Day) float64 { return math.Log(max(d.Flows[side], 1e-12)) }) / 2
		if before[0].Inlets != [2]float64{} {
			share += perKelvin * change(func(d Day) float64 { return d.Inlets[side] }) / 2
		}
	}
	return share / before[len(before)-1].U
}

// wallLeak is the share of the resistance that may show up in Rf for each kelvin by which both inlets move, where a viscous
// oil crosses the tubes. Correlations differ by a tenth in the power of its viscosity at the wall, and as much in the bulk.
func wallLeak(e *config.Exchanger, inlets [2]float64) float64 {
	const bothPowers = 0.6 // Each inlet counts for half, and the medians of a few days understate its move.
	wall := (inlets[0] + inlets[1]) / 2
	for _, side := range [...]*config.Side{&e.Hot, &e.Cold} {
		if side.AcrossTubes && side.Transport != nil {
			colder, _ := side.Transport.LogViscosity(wall)
			warmer, _ := side.Transport.LogViscosity(wall + 1)
			return bothPowers * (colder - warmer)
		}
	}
	return 0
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

package trend

import (
	"math"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

const (
	secondsPerDay = 86400
	// gainDays is the time over which a cleaning's gain is counted.
	gainDays = 365
)

// economics prices the trend. fitted is nil without a forecast, and fouled says that Rf is clearly above zero.
func (t *Trend) economics(e *config.Economics, fitted *fit, fouled bool) *result.Economics {
	lost := medianOf(last(t.Recent, daysToConfirm), func(d Day) float64 { return d.LostDuty })
	out := &result.Economics{LostDuty: lost}
	daily, total := max(0, lost)*secondsPerDay/e.Efficiency, max(0, t.LostEnergy)/e.Efficiency
	if e.CO2 > 0 {
		out.CO2PerDay, out.CO2SinceCleaning = new(daily*e.CO2), new(total*e.CO2)
	}
	if e.EnergyPrice > 0 {
		out.LossPerDay, out.LossSinceCleaning = new(daily*e.EnergyPrice), new(total*e.EnergyPrice)
	}
	switch {
	case e.EnergyPrice == 0:
		out.NoBestCleaning = "the config gives no energy_price"
	case e.CleaningCost == 0:
		out.NoBestCleaning = "the config gives no cleaning_cost"
	case fitted == nil:
		out.NoBestCleaning = "there is no forecast"
	case !fitted.growing() && !fouled:
		out.NoBestCleaning = "no fouling can be measured"
	default:
		t.planCleaning(e, fitted, out)
	}
	return out
}

// planCleaning compares the fitted cycle with a fresh one that grows the same way.
func (t *Trend) planCleaning(e *config.Economics, fitted *fit, out *result.Economics) {
	lossAt := t.lossByRf(e)
	present := fitted.curve
	if !fitted.growing() {
		present.rf0, present.rate = fitted.at(t.Points[len(t.Points)-1].At), 0
	}
	// A cleaning is expected to do as well as the last one. With none on record, it is expected to do a full job.
	fresh := curve{rf0: present.rf0, rate: present.rate, tau: present.tau}
	if t.LastCleaning.IsZero() && fresh.rf0 > 0 {
		if fresh.tau > 0 {
			fresh.rate += fresh.rf0 / fresh.tau
		}
		fresh.rf0 = 0
	}
	presentLoss := func(at float64) float64 { return lossAt(present.at(at)) }
	freshLoss := func(age float64) float64 { return lossAt(fresh.at(age)) }

	now, downtime := t.Points[len(t.Points)-1].At, e.Downtime.Hours()/24
	cost := CostOfCleaning(e)
	gain := -cost
	const steps = 73 // Of five days each.
	for i := range steps {
		age := (float64(i) + 0.5) * gainDays / steps
		gain += (presentLoss(now+age) - freshLoss(age)) * gainDays / steps
	}
	out.CleaningGain = &gain

	if !fitted.growing() {
		out.NoBestCleaning = "Rf is not growing, so there is no cycle to plan"
	} else if run, ok := rating.BestRun(freshLoss, cost, downtime, horizonDays); ok {
		out.BestCleaning = crossing(presentLoss, freshLoss(run), present.origin, now)
	}
	if out.BestCleaning == nil && out.NoBestCleaning == "" {
		out.NoBestCleaning = "the energy saved would not pay for regular cleaning"
	}
}

// lossByRf returns the money lost in a day at the recent load, as a function of Rf. It takes
// duty = clean duty / (1 + a·Rf), which is exact for balanced counterflow, with a fitted to the recent days.
func (t *Trend) lossByRf(e *config.Economics) func(rf float64) float64 {
	var cleanDuty, products, squares float64
	for _, d := range t.Recent {
		cleanDuty += (d.Duty + d.LostDuty) / float64(len(t.Recent))
		products += d.Rf * d.LostDuty / d.Duty
		squares += d.Rf * d.Rf
	}
	a := max(0, products/max(squares, math.SmallestNonzeroFloat64))
	return func(rf float64) float64 {
		rf = max(0, rf)
		return rating.LossPerDay(cleanDuty*a*rf/(1+a*rf), e.EnergyPrice, e.Efficiency)
	}
}

// CostOfCleaning is the money for one cleaning and for the days that it takes.
func CostOfCleaning(e *config.Economics) float64 {
	return e.CleaningCost + e.Downtime.Hours()/24*e.DowntimeCost
}

package trend

import (
	"slices"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/observed"
)

const (
	// leastUsualDays is the history that gives an exchanger a rate of its own.
	leastUsualDays = 30
	// A rise over the recent days is real from riseOverScatter standard deviations of the scatter.
	riseOverScatter = 4
)

// Observed returns what the alert rules need to know of the trend.
func (t *Trend) Observed(e *config.Exchanger) observed.Trend {
	seen := observed.Trend{Outlook: t.Outlook(e), Balance: t.Balance.observed(), Growth: t.growth(e)}
	if seen.Growth.Known {
		seen.Outlook.RecentRate = new(seen.Growth.Recent)
	}
	if len(t.Points) > 0 {
		seen.LowestRf = new(slices.Min(numbers(t.Points, func(p Point) float64 { return float64(p.Rf) })))
	}
	return seen
}

// growth compares the recent days with the rest of the cycle. A baseline is clean by definition, so it shows no rate.
func (t *Trend) growth(e *config.Exchanger) observed.Growth {
	if len(t.Recent) < recentDays || len(t.Points) < recentDays {
		return observed.Growth{}
	}
	recent, earlier := last(t.Points, recentDays), t.Points[:len(t.Points)-recentDays]
	for e.Baseline != nil && len(earlier) > 0 && earlier[0].At < epochDays(e.Baseline.To) {
		earlier = earlier[1:]
	}
	usual := fitLine(earlier)
	if usual.weight < leastUsualDays {
		return observed.Growth{}
	}
	feigned := max(riseOverScatter*t.Scatter.sigma(), t.explicable(e, t.Recent[:daysToConfirm], last(t.Recent, daysToConfirm)))
	return observed.Growth{
		Known: true, Usual: usual.rate, Recent: fitLine(recent).rate,
		Sustained: min(fitLine(recent[:recentDays/2]).rate, fitLine(recent[recentDays/2:]).rate),
		Doubt:     feigned / (recent[recentDays-1].At - recent[0].At),
	}
}

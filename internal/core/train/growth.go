package train

import (
	"cmp"
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/core/trend"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

const (
	// leastDays is the fewest days of one cycle from which its growth is carried years ahead.
	leastDays = 30
	// From settledDays on, the present cycle's curve is used even if an earlier cycle was longer.
	settledDays = 120
	// An Rf below droppedTo of its curve has been cleaned, though it takes days to be sure of that.
	droppedTo = 0.5
	day       = 24 * time.Hour
)

// growth is how an exchanger fouls: rate·shape(age, tau) on top of what a cleaning leaves.
type growth struct {
	rate, tau float64
	// presentRate takes the place of rate until the next cleaning.
	presentRate float64
	// left is the Rf after a cleaning. level is today's, which the curve has reached after age days.
	left, level, age float64
	// cleanedAt is when its present cycle began, if that was with a cleaning.
	cleanedAt time.Time
}

func (g *growth) fresh(days float64) float64 {
	return g.left + g.rate*rating.FoulingGrowth(days, g.tau)
}

func (g *growth) present(days float64) float64 {
	return g.level + g.presentRate*(rating.FoulingGrowth(g.age+days, g.tau)-rating.FoulingGrowth(g.age, g.tau))
}

// growthOf reports false for a member with too little history. A cycle that has only begun says little of its rate,
// and a plan that followed it would change each day, so it borrows the curve of an earlier one.
func growthOf(m *Member, now time.Time) (growth, bool) {
	curve := m.Outlook.Forecast
	if curve == nil || curve.Days < settledDays {
		longest := longestCycle(m)
		if curve == nil || longest != nil && longest.Days > curve.Days {
			curve = longest
		}
	}
	if curve == nil || curve.Days < leastDays || len(m.Days) == 0 {
		return growth{}, false
	}
	last := &m.Days[len(m.Days)-1]
	latest, band := last.Number(result.Rf), last.Number(result.RfUncertainty)
	g := repeat(curve, m, band)
	g.cleanedAt = m.Outlook.LastCleaning
	if curve == m.Outlook.Forecast {
		g.level = curve.At(now)
	} else {
		g.level = *cmp.Or(m.Outlook.Rf, &g.left)
		g.presentRate = g.rate
	}
	if last.Has(result.Rf) && latest < droppedTo*g.level && g.level-latest > band {
		g.level = latest
		g.cleanedAt = last.Time
	}
	if g.tau > 0 && g.rate > 0 {
		g.age = ageAt(&g, g.level)
	}
	return g, true
}

// repeat returns how a cycle would go that is like the fitted one. band is the 95% limit of Rf.
func repeat(curve *result.Forecast, m *Member, band float64) growth {
	g := growth{rate: max(0, curve.RatePerDay), tau: curve.TauDays, left: curve.Rf0}
	began, afterCleaning := latestSettings(m.Days)[0].Time, false
	for _, c := range m.Cleanings {
		if c.Time.Before(curve.Origin.Add(day)) {
			began = slices.MaxFunc([]time.Time{began, c.Time}, time.Time.Compare)
			afterCleaning = true
		}
	}
	// A cleaning is expected to do as well as the one before the curve. With none, it is expected to do a full job.
	if !afterCleaning && g.left > 0 {
		if g.tau > 0 {
			g.rate += g.left / g.tau
		}
		g.left = 0
	}
	g.presentRate = g.rate
	if g.tau > 0 {
		return g
	}
	// Fouling that set in late may or may not do so again, so a new cycle is given the mean rate of the whole one.
	// So is the present one if the bend lies within the band, where it may be the seasons' doing.
	cleanDays := min(max(0, curve.Origin.Sub(began).Hours()/24-1), float64(curve.Days))
	g.rate *= 1 - cleanDays/float64(curve.Days)
	if g.rate*cleanDays < band {
		g.presentRate = g.rate
	}
	return g
}

// ageAt returns when a curve that levels off reaches an Rf, or a time by which it is flat.
func ageAt(g *growth, rf float64) float64 {
	const flatAfter = 10 // Time constants.
	young, old := 0.0, flatAfter*g.tau
	for old-young > 1 {
		middle := (young + old) / 2
		if g.fresh(middle) < rf {
			young = middle
		} else {
			old = middle
		}
	}
	return young
}

// latestSettings returns the days that share the last one's settings. The step between two is not fouling.
func latestSettings(days []result.Day) []result.Day {
	for i, d := range slices.Backward(days) {
		if d.Settings != days[len(days)-1].Settings {
			return days[i+1:]
		}
	}
	return days
}

// longestCycle fits the longest of the last cycles, or returns nil.
func longestCycle(m *Member) *result.Forecast {
	const cycles = 3
	var longest []result.Day
	rest := m.Days
	for back := 1; back <= cycles && len(rest) > 0; back++ {
		first := 0
		if back <= len(m.Cleanings) {
			first, _ = slices.BinarySearchFunc(rest, m.Cleanings[len(m.Cleanings)-back].Time, func(d result.Day, at time.Time) int { return d.Time.Compare(at) })
		}
		// The day of a cleaning belongs to neither cycle.
		cycle := latestSettings(rest[first:])
		rest = rest[:max(0, first-1)]
		if len(cycle) > len(longest) {
			longest = cycle
		}
	}
	return trend.Growth(longest)
}

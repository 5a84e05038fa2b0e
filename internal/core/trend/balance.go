package trend

import (
	"math"
	"slices"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/observed"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

const (
	// The normal imbalance is the median of the first normalDays days, and is used from leastNormalDays on.
	normalDays, leastNormalDays = 7, 3
	// balanceDays is how many days are kept to compare the two sides' histories.
	balanceDays = 50
	// The imbalance must leave its normal by scatterMargin standard deviations of the days, which chance does not do,
	// and by roundingMargin bands of rounding, which can swing from one end to the other.
	scatterMargin, roundingMargin = 4, 2
	// An imbalance has settled when a week of it lies within 1/settledShare of what is allowed.
	settledShare = 3
)

// Balance follows the daily imbalance against the unit's own normal. Sensors that are within their accuracy
// leave a steady imbalance, so only a change from it shows that one of them has moved.
type Balance struct {
	// Learned counts the days behind Normal, up to normalDays.
	Learned int
	Normal  float64
	// NormalBand and Scatter are the sensors' band and the days' standard deviation while Normal was learned.
	NormalBand, Scatter float64
	// Level is the median of the latest days. Grown says that it has left Normal by more than Allowed,
	// and has not come back by the rule's hysteresis.
	Level, Allowed float64
	Grown          bool
	Days           []BalanceDay
}

type BalanceDay struct {
	At, Imbalance, Band float32
	// HotRf and ColdRf are Rf as each side's duty alone would give it. Both are zero when there is no Rf.
	HotRf, ColdRf float32
}

func (d BalanceDay) imbalance() float64 { return float64(d.Imbalance) }
func (d BalanceDay) band() float64      { return float64(d.Band) }

// Known reports whether the normal imbalance has been learned.
func (b *Balance) Known() bool { return b.Learned >= leastNormalDays }

func (b *Balance) add(e *config.Exchanger, d *result.Day, resolution float64) {
	imbalance, ok := d.Get(result.Imbalance)
	if !ok {
		return
	}
	band := d.Number(result.ImbalanceUncertainty)
	today := BalanceDay{At: float32(epochDays(d.Time)), Imbalance: float32(imbalance), Band: float32(band)}
	if rf, ok := d.Get(result.Rf); ok {
		u, weight := d.Number(result.U), d.Number(result.HotWeight)
		today.HotRf, today.ColdRf = float32(rf-(1-weight)*imbalance/u), float32(rf+weight*imbalance/u)
	}
	b.Days = push(b.Days, today, balanceDays)

	if b.Known() {
		b.judge(&e.Alerts, rating.RoundingImbalance(d.Temperatures(), resolution))
	}
	if b.Learned < normalDays && !b.Grown {
		b.Learned++
		b.adopt(last(b.Days, b.Learned))
	}
}

func (b *Balance) adopt(days []BalanceDay) {
	imbalances := numbers(days, BalanceDay.imbalance)
	b.Normal = median(imbalances)
	b.Scatter = spread(imbalances)
	b.NormalBand = medianOf(days, BalanceDay.band)
}

func (b *Balance) judge(rules *config.Alerts, rounding float64) {
	latest := last(b.Days, daysToConfirm)
	b.Level = medianOf(latest, BalanceDay.imbalance)
	band := medianOf(latest, BalanceDay.band)
	// A fixed error in a thermometer weighs more when the temperature change shrinks, as the band does.
	// And the rounding error of a coarse one is not fixed at all.
	b.Allowed = max(rules.ImbalanceGrowth, scatterMargin*b.Scatter, roundingMargin*rounding) + observed.BandMargin*math.Abs(band-b.NormalBand)
	growth := math.Abs(b.Level - b.Normal)

	week := last(b.Days, normalDays)
	imbalances := numbers(week, BalanceDay.imbalance)
	settledCloser := len(week) == normalDays && slices.Max(imbalances)-slices.Min(imbalances) < b.Allowed/settledShare && math.Abs(b.Level) < math.Abs(b.Normal)
	wasFaulty := math.Abs(b.Normal) > max(rules.ImbalanceAbove, b.NormalBand) && math.Abs(b.Level) < math.Abs(b.Normal)
	switch {
	case wasFaulty && growth > b.Allowed:
		// An instrument that was wrong from the start has been mended. That is no news, and the normal starts over.
		*b = Balance{Days: b.Days}
	case b.Grown && settledCloser:
		b.adopt(week)
		b.Grown = false
	case growth > b.Allowed:
		b.Grown = true
	case growth < b.Allowed*(1-rules.Imbalance.Hysteresis):
		b.Grown = false
	}
}

func (b *Balance) observed() observed.Balance {
	balance := observed.Balance{Known: b.Known(), Grown: b.Grown, Normal: b.Normal, Level: b.Level, Allowed: b.Allowed}
	if b.Known() && b.Grown {
		balance.Suspect = b.suspect()
	}
	return balance
}

// suspect names the side, "hot" or "cold", whose instruments the history points to, or returns "".
// Before the imbalance began to move, Rf followed one line on either side's duty. The two have parted since, and the
// side that has moved the larger part of the way is the suspect. The sound side moves a little too, because both
// share the LMTD and the clean U.
func (b *Balance) suspect() string {
	const (
		onsetShare = 0.1  // The drift began when it was this share of what it is now.
		fittedDays = 30   // The days before it that give the line.
		leastLead  = 0.05 // How far from half the way a side must be, however smooth the line.
		mostLead   = 1.5  // Further than this, something else has happened too, such as a cleaning.
	)
	now := b.Days[len(b.Days)-1]
	growth := now.imbalance() - b.Normal
	onset := len(b.Days) - 1
	for onset > 0 && (b.Days[onset].imbalance()-b.Normal)/growth > onsetShare {
		onset--
	}
	before := last(b.Days[:onset], fittedDays)
	lacksRf := func(d BalanceDay) bool { return d.HotRf == 0 && d.ColdRf == 0 }
	if len(before) < minForecastDays || lacksRf(now) || slices.ContainsFunc(before, lacksRf) {
		return ""
	}
	points := make([]Point, len(before))
	for i, d := range before {
		points[i] = Point{float64(d.At), d.HotRf, 1}
	}
	line := fitCurve(points)
	gap := func(d BalanceDay) float64 { return float64(d.HotRf - d.ColdRf) }
	parted := gap(now) - medianOf(before, gap)
	hotPart := (float64(now.HotRf) - line.at(float64(now.At))) / parted
	doubt := max(leastLead, line.band(float64(now.At), line.variance)/math.Abs(parted)/2)
	switch {
	case math.Abs(hotPart-0.5) > mostLead:
	case hotPart > 0.5+doubt:
		return "hot"
	case hotPart < 0.5-doubt:
		return "cold"
	}
	return ""
}

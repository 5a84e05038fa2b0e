package fouling

import (
	"math"
	"slices"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/result"
)

const (
	// The normal imbalance is the median of the first normalDays days, and is used from leastNormalDays on.
	normalDays, leastNormalDays = 7, 3
	// balanceDays is how many days are kept to compare the two sides' histories.
	balanceDays = 50
)

// Balance follows the daily imbalance against the unit's own normal. Sensors that are within their accuracy
// leave a steady imbalance, so only a change from it shows that one of them has moved.
type Balance struct {
	// Learned counts the days behind Normal, up to normalDays.
	Learned int     `json:"learned_days"`
	Normal  float64 `json:"normal"`
	// NormalBand and Scatter are the sensors' band and the days' standard deviation while Normal was learned.
	NormalBand float64 `json:"normal_band"`
	Scatter    float64 `json:"scatter"`
	// Level is the median of the latest days. Grown says that it has left Normal by more than Allowed,
	// and has not come back by the rule's hysteresis.
	Level   float64      `json:"level"`
	Allowed float64      `json:"allowed"`
	Grown   bool         `json:"grown"`
	Days    []balanceDay `json:"days,omitempty"`
}

type balanceDay struct {
	At        float32 `json:"t"`
	Imbalance float32 `json:"i"`
	Band      float32 `json:"b"`
	// HotRf and ColdRf are Rf as each side's duty alone would give it. Both are zero when there is no Rf.
	HotRf  float32 `json:"h,omitempty"`
	ColdRf float32 `json:"c,omitempty"`
}

func (d balanceDay) imbalance() float64 { return float64(d.Imbalance) }
func (d balanceDay) band() float64      { return float64(d.Band) }

// Known reports whether the normal imbalance has been learned.
func (b *Balance) Known() bool { return b.Learned >= leastNormalDays }

func (b *Balance) add(e *config.Exchanger, d *result.Day, resolution float64) {
	imbalance, ok := d.Get(result.Imbalance)
	if !ok {
		return
	}
	band, _ := d.Get(result.ImbalanceUncertainty)
	today := balanceDay{At: float32(epochDays(d.Time)), Imbalance: float32(imbalance), Band: float32(band)}
	if rf, ok := d.Get(result.Rf); ok {
		u, _ := d.Get(result.U)
		weight, _ := d.Get(result.HotWeight)
		today.HotRf, today.ColdRf = float32(rf-(1-weight)*imbalance/u), float32(rf+weight*imbalance/u)
	}
	b.Days = push(b.Days, today, balanceDays)

	if b.Known() {
		b.judge(&e.Alerts, RoundingBand(&d.Values, resolution))
	}
	if b.Learned < normalDays && !b.Grown {
		b.Learned++
		b.adopt(last(b.Days, b.Learned))
	}
}

// RoundingShare turns a display's step into the 95% limit of its rounding error: 2/√12.
const RoundingShare = 0.577

// RoundingBand is the 95% limit of the imbalance that comes from rounding the temperatures to a step in K.
func RoundingBand(v *result.Values, resolution float64) float64 {
	squares := 0.0
	for _, ends := range [2][2]result.Field{{result.HotIn, result.HotOut}, {result.ColdIn, result.ColdOut}} {
		inlet, _ := v.Get(ends[0])
		if outlet, ok := v.Get(ends[1]); ok && outlet != inlet {
			squares += 2 / ((inlet - outlet) * (inlet - outlet))
		}
	}
	return RoundingShare * resolution * math.Sqrt(squares)
}

func (b *Balance) adopt(days []balanceDay) {
	imbalances := numbers(days, balanceDay.imbalance)
	b.Normal, b.Scatter, b.NormalBand = Median(imbalances), spread(imbalances), medianOf(days, balanceDay.band)
}

func (b *Balance) judge(rules *config.Alerts, rounding float64) {
	latest := last(b.Days, daysToConfirm)
	b.Level = medianOf(latest, balanceDay.imbalance)
	band := medianOf(latest, balanceDay.band)
	// A fixed error in a thermometer weighs more when the temperature change shrinks, as the band does.
	// And the rounding error of a coarse one is not fixed at all.
	b.Allowed = max(rules.ImbalanceGrowth, 4*b.Scatter, 2*rounding) + 1.5*math.Abs(band-b.NormalBand)
	growth := math.Abs(b.Level - b.Normal)

	week := last(b.Days, normalDays)
	imbalances := numbers(week, balanceDay.imbalance)
	settledCloser := len(week) == normalDays && slices.Max(imbalances)-slices.Min(imbalances) < b.Allowed/3 && math.Abs(b.Level) < math.Abs(b.Normal)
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

// Suspect names the side, "hot" or "cold", whose instruments the history points to, or returns "".
// Before the imbalance began to move, Rf followed one line on either side's duty. The two have parted since, and the
// side that has moved the larger part of the way is the suspect. The sound side moves a little too, because both
// share the LMTD and the clean U.
func (b *Balance) Suspect() string {
	if !b.Known() {
		return ""
	}
	now := b.Days[len(b.Days)-1]
	growth := now.imbalance() - b.Normal
	onset := len(b.Days) - 1
	for onset > 0 && (b.Days[onset].imbalance()-b.Normal)/growth > 0.1 {
		onset--
	}
	before := last(b.Days[:onset], 30)
	lacksRf := func(d balanceDay) bool { return d.HotRf == 0 && d.ColdRf == 0 }
	if len(before) < minForecastDays || lacksRf(now) || slices.ContainsFunc(before, lacksRf) {
		return ""
	}
	points := make([]point, len(before))
	for i, d := range before {
		points[i] = point{float64(d.At), d.HotRf, 1}
	}
	line := fitCurve(points)
	gap := func(d balanceDay) float64 { return float64(d.HotRf - d.ColdRf) }
	parted := gap(now) - medianOf(before, gap)
	hotPart := (float64(now.HotRf) - line.at(float64(now.At))) / parted
	doubt := max(0.05, line.band(float64(now.At), line.variance)/math.Abs(parted)/2)
	switch {
	case math.Abs(hotPart-0.5) > 1.5: // Something else has happened too, such as a cleaning.
	case hotPart > 0.5+doubt:
		return "hot"
	case hotPart < 0.5-doubt:
		return "cold"
	}
	return ""
}

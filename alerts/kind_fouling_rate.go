package alerts

import (
	"fmt"

	"github.com/hxmon/hxmon/internal/model/observed"
	"github.com/hxmon/hxmon/internal/model/result"
)

// FoulingRate alerts say that fouling has sped up well beyond the exchanger's own rate.
const FoulingRate Kind = "fouling_rate"

// rateFactor is the index of the kind's limit. Seasons alone can double a rate.
const rateFactor = 0

// usualRate is the index of the mean that keeps the exchanger's own rate from before the alert, which the upset would raise.
const usualRate = 0

// slowestDays is the longest time to use up the fouling limit that is still fast, however slow the fouling was before.
const slowestDays = 250

var foulingRate = Definition{
	Kind: FoulingRate, Name: "fast fouling", Headline: "Fouling fast", Priority: 35, NeedsRating: true,
	Defaults:   Rule{Enabled: true, Severity: Warning, For: 2 * day, ClearFor: 3 * day, Hysteresis: 0.3},
	Limits:     []Limit{rateFactor: {Key: "factor", Form: Number, Default: 3, Min: 1, Max: 1000}},
	applies:    hasFoulingLimit,
	eachDay:    judgeRate,
	describe:   describeRate,
	present:    presentRate,
	resolution: "fouling has slowed again",
}

func judgeRate(c *check) Evidence {
	growth := &c.Growth
	switch {
	case c.endsWithCleaningOrDoubt():
		return Unknown
	case !growth.Known || c.FoulingLimit == 0 || c.instrumentDrifts():
		return Unknown
	case c.Alert == nil:
		c.Means[usualRate] = observed.MovingMean{Value: growth.Usual, Known: true}
	}
	limit := c.rateLimit()
	fast := growth.Sustained > limit && growth.Recent-c.Means[usualRate].Value > growth.Doubt
	return Judge(fast, growth.Recent < limit*(1-c.Hysteresis))
}

func (c *check) rateLimit() float64 {
	return max(c.Limits[rateFactor]*c.Means[usualRate].Value, c.FoulingLimit/slowestDays)
}

func describeRate(c *check) Alert {
	recent, usual, limit := c.Growth.Recent, c.Means[usualRate].Value, c.rateLimit()
	message := fmt.Sprintf("Rf has grown by %s a day over the last ten days, against %s a day before.", c.resistance(recent), c.resistance(usual))
	left := c.FoulingLimit - *c.Outlook.Rf
	if left > 0 {
		message += fmt.Sprintf(" At this rate the limit is %.0f days away.", left/recent)
	}
	return Alert{Value: &recent, Limit: &limit, Message: message + " Look for what changed then: the feed, chemical dosing, a lower velocity or a hotter wall."}
}

func presentRate(w wording, _ *result.Rating, outlook *result.Outlook) (*float64, string) {
	if outlook.RecentRate == nil {
		return nil, ""
	}
	return outlook.RecentRate, fmt.Sprintf("Rf grows by %s a day.", w.resistance(*outlook.RecentRate))
}

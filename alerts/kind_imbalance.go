package alerts

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/hxmon/hxmon/internal/model/observed"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

// Imbalance alerts say that the two sides' duties disagree by much, or by more than they used to.
const Imbalance Kind = "imbalance"

// The indices of the kind's limits. Practitioners accept an imbalance of 10 to 15%, and half of that is a clear drift.
const (
	imbalanceAbove = iota
	imbalanceGrowth
)

var imbalance = Definition{
	Kind: Imbalance, Name: "duty imbalance", Headline: "Duties disagree", Priority: 30, NeedsRating: true,
	Defaults: Rule{Enabled: true, Severity: Warning, For: time.Hour, ClearFor: time.Hour, Hysteresis: 0.3},
	Limits: []Limit{
		imbalanceAbove:  {Key: "above", Form: Share, Default: 0.10},
		imbalanceGrowth: {Key: "growth", Form: Share, Default: 0.05},
	},
	applies:    func(e *observed.Exchanger) bool { return e.HasImbalance },
	eachWindow: judgeImbalance,
	describe:   describeImbalance,
	present:    presentImbalance,
	resolution: "the two duties agree again",
}

func judgeImbalance(c *check) Evidence {
	value, known := c.Rating.Get(result.Imbalance)
	// The window must show at least half of the mean, or one wild window would carry the mean through the whole delay.
	agrees := value/c.MeanImbalance > 0.5
	switch {
	case !known || c.LikelyFrozen:
		return Unknown
	case c.Rating.Status == result.Transient && c.Alert == nil && c.Held > 0 && agrees:
		// Stored heat cannot explain an imbalance that lasts, and some exchangers are seldom steady.
		// So this counts toward the delay, though only a rated window raises the alert.
		c.Held += c.span
		return Unknown
	case !c.rated() || c.MaybeFrozen: // A frozen sensor, and not the balance, would be the story.
		return Unknown
	}
	level, limit := math.Abs(c.MeanImbalance), c.imbalanceLimit(c.Setting)
	return Judge(level > limit && agrees || c.Balance.Grown, level < limit*(1-c.Hysteresis))
}

// imbalanceLimit is the configured limit, or what the sensors' accuracy explains if that is more.
func (c *check) imbalanceLimit(setting *Setting) float64 {
	band := c.number(result.ImbalanceUncertainty)
	limit := max(observed.BandMargin*band, setting.Limits[imbalanceAbove])
	// Until a thermometer has shown its step, the band holds no rounding, and one that rests is most likely coarse.
	if c.StepUnknown && math.Abs(c.MeanImbalance) > limit*(1-setting.Hysteresis) {
		rounding := rating.RoundingImbalance(c.Rating.Temperatures(), observed.CoarsestThermometer)
		limit = max(limit, observed.BandMargin*math.Hypot(band, rounding))
	}
	return limit
}

func describeImbalance(c *check) Alert {
	level, limit := c.MeanImbalance, c.imbalanceLimit(c.Setting)
	what := fmt.Sprintf("The duty imbalance is %+.1f%%, beyond the limit of %.1f%% (the sensors' accuracy explains %.1f%%).",
		100*level, 100*limit, 100*c.number(result.ImbalanceUncertainty))
	if math.Abs(level) <= limit {
		level, limit = c.Balance.Level, c.Balance.Allowed
		what = fmt.Sprintf("The duty imbalance has grown to %+.1f%% from this unit's normal %+.1f%%, by more than the limit of %.1f points.",
			100*level, 100*c.Balance.Normal, 100*limit)
	}
	advice := "The history does not show which side is wrong. Check both flow meters, the four temperature sensors and the heat capacities, and look for a leak."
	for i, side := range sideNames {
		if side == c.Balance.Suspect {
			advice = fmt.Sprintf("The %s side's instruments look suspect: U from its duty has left its trend further than U from the other side's. Check %s.",
				side, strings.Join(c.SideTags[i], ", "))
		}
	}
	return Alert{Value: &level, Limit: &limit, Message: fmt.Sprintf("%s The hot side gives %s and the cold side takes %s. %s",
		what, c.duty(c.number(result.HotDuty)), c.duty(c.number(result.ColdDuty)), advice)}
}

func presentImbalance(w wording, r *result.Rating, _ *result.Outlook) (*float64, string) {
	value, known := r.Get(result.Imbalance)
	if !known {
		return nil, ""
	}
	return &value, fmt.Sprintf("The imbalance is %+.1f%%: %s against %s.", 100*value, w.duty(r.Number(result.HotDuty)), w.duty(r.Number(result.ColdDuty)))
}

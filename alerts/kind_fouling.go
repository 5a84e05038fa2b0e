package alerts

import (
	"fmt"
	"math"

	"github.com/hxmon/hxmon/internal/model/observed"
	"github.com/hxmon/hxmon/internal/model/result"
)

// Fouling alerts say that Rf has passed the exchanger's fouling limit.
const Fouling Kind = "fouling"

// The indices of the rule's moving means.
const (
	meanRf = iota
	meanShift
)

var fouling = Definition{
	Kind: Fouling, Name: "fouling above the limit", Headline: "Fouled past its limit", Priority: 40, NeedsRating: true,
	Defaults:   Rule{Enabled: true, Severity: Warning, For: day, ClearFor: day, Hysteresis: 0.2},
	applies:    hasFoulingLimit,
	eachWindow: judgeFouling,
	describe:   describeFouling,
	present:    presentRf,
	resolution: "Rf is back below its limit",
}

func hasFoulingLimit(e *observed.Exchanger) bool { return e.HasRf && e.FoulingLimit > 0 }

// judgeFouling wants Rf clearly above zero, and above the limit whichever side's instruments caused a shift in the balance.
func judgeFouling(c *check) Evidence {
	if c.Alert != nil && c.firing(Setup) {
		c.end(resolvedByDoubt)
	}
	if !c.rated() || c.Excluded || !c.Rating.Has(result.Rf) || c.FoulingLimit == 0 {
		return Unknown
	}
	level := c.Means[meanRf].Follow(c.number(result.Rf), c.span, c.For)
	shift := c.Means[meanShift].Follow(c.balanceShift(), c.span, c.For)
	if c.doubted() {
		return Unknown
	}
	// Rf as it would be if the hot side, or if the cold side, had caused all of the shift.
	u, weight := c.number(result.U), c.number(result.HotWeight)
	ifHot := level + weight*shift/((1-shift/2)*u)
	ifCold := level - (1-weight)*shift/((1+shift/2)*u)
	limit, clearBelow := c.FoulingLimit, c.FoulingLimit*(1-c.Hysteresis)
	return Judge(ifHot > limit && ifCold > limit && level > c.number(result.RfUncertainty), ifHot < clearBelow && ifCold < clearBelow)
}

// balanceShift returns the part of the window's imbalance that points to an instrument gone wrong.
func (c *check) balanceShift() float64 {
	value, known := c.Rating.Get(result.Imbalance)
	switch {
	case !known:
	case c.Balance.Known && math.Abs(c.Balance.Normal) <= c.imbalanceLimit(c.settingOf(Imbalance)):
		return value - c.Balance.Normal
	case math.Abs(c.MeanImbalance) > c.number(result.ImbalanceUncertainty):
		return value
	}
	return 0
}

func describeFouling(c *check) Alert {
	level, limit := c.Means[meanRf].Value, c.FoulingLimit
	message := fmt.Sprintf("Rf is %s, above the limit of %s. U is %s against a clean %s, and %s of duty is lost.",
		c.withBand(level, c.number(result.RfUncertainty)), c.resistance(limit),
		c.coefficient(c.number(result.U)), c.coefficient(c.number(result.CleanU)), c.duty(c.number(result.LostDuty)))
	message += c.dropNote("hot", result.HotDPRatio) + c.dropNote("cold", result.ColdDPRatio)
	if c.Rating.Basis == result.Fixed {
		message += " The clean U is not corrected for flow, so first check that the flows are near design."
	} else if c.number(result.OutsideBaseline) > 0 {
		message += " The flows lie outside those of the baseline."
	}
	return Alert{Value: &level, Limit: &limit, Message: message + " Check for an open bypass, then plan a cleaning."}
}

// presentRf prefers the level of the daily trend, which pages show too.
func presentRf(w wording, r *result.Rating, outlook *result.Outlook) (*float64, string) {
	rf, band := r.Number(result.Rf), r.Number(result.RfUncertainty)
	if outlook.Rf != nil && outlook.RfUncertainty != nil {
		rf, band = *outlook.Rf, *outlook.RfUncertainty
	} else if !r.Has(result.Rf) {
		return nil, ""
	}
	return &rf, fmt.Sprintf("Rf is %s%s.", w.withBand(rf, band), shareOfLimit(rf, r.Number(result.FoulingLimit)))
}

func (c *check) dropNote(side string, ratio result.Field) string {
	if !c.Rating.Has(ratio) {
		return ""
	}
	return fmt.Sprintf(" The %s pressure drop is %.2f times the clean one at this flow.", side, c.number(ratio))
}

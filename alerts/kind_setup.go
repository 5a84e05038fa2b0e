package alerts

import (
	"fmt"
	"math"

	"github.com/hxmon/hxmon/internal/model/result"
)

// Setup alerts say that the results cannot be true, so the config or the baseline is probably wrong.
// While one stands, the exchanger has no fouling alert, forecast or price.
const Setup Kind = "setup"

const resolvedByDoubt = "the results are in doubt; see the setup alert"

const (
	// No cleaning takes Rf below zero by negativeOfLimit of the fouling limit and negativeOfClean of the clean resistance.
	// The second allows for a cautious datasheet, and counts double where there is no limit.
	negativeOfLimit, negativeOfClean = 0.5, 0.1
	// Few exchangers are left to foul to excessOfLimit times their limit and excessOfClean of their clean resistance.
	// With no limit, U must be a quarter of the clean U.
	excessOfLimit, excessOfClean = 3, 0.5
	// No pump delivers mostOfDesign times its design flow, and no control valve holds leastOfDesign of it.
	mostOfDesign, leastOfDesign = 4, 0.03
	// grossImbalance is beyond any instrument's error. It widens the band of Rf, which then cannot vouch for a result.
	grossImbalance = 0.25
)

// imbalanceAtStart is the index of the mean that keeps the imbalance from when the alert fired.
const imbalanceAtStart = 1

var setup = Definition{
	Kind: Setup, Name: "doubtful setup", Headline: "Check the setup", Priority: 50, NeedsRating: true,
	Defaults:   Rule{Enabled: true, Severity: Warning, For: day, ClearFor: day, Hysteresis: 0.3},
	eachWindow: judgeSetup,
	describe:   describeSetup,
	present:    presentRf,
	resolution: "the results are plausible again",
}

// Doubted reports whether a setup alert stands.
func (w *Watch) Doubted() bool { return w.conditions[w.setupIndex].Alert != nil }

// doubted is also true while a setup alert is pending, so that a fouling alert cannot come first.
func (c *check) doubted() bool { return c.watch.conditions[c.watch.setupIndex].Trigger != Trigger{} }

func judgeSetup(c *check) Evidence {
	if c.Rating.Status == result.Offline && c.Outlook.Time.IsZero() && c.Alert == nil {
		return judgeTrickle(c)
	}
	// A change in the balance is an instrument's doing, and the imbalance alert's to report.
	instrumentMoved := c.Balance.Grown || c.Balance.Known && math.Abs(c.MeanImbalance-c.Balance.Normal) > max(c.Balance.Allowed, grossImbalance/2)
	if !c.rated() || c.Excluded || instrumentMoved {
		return Unknown
	}
	// Each of these is 1 at its limit.
	excess := max(c.flowOverDesign(0), c.flowOverDesign(1)) / mostOfDesign
	if c.Rating.Has(result.Rf) {
		excess = max(excess, c.rfExcess(c.Means[meanRf].Follow(c.number(result.Rf), c.span, c.For)))
	} else if c.HasRf && excess <= 1 {
		return Unknown
	}
	return Judge(excess > 1, excess < 1-c.Hysteresis)
}

// judgeTrickle looks at an exchanger that has never been seen to run. If both streams exchange heat while a meter
// shows a steady trickle, the flow is in the wrong unit and the exchanger is not standing still.
func judgeTrickle(c *check) Evidence {
	const leastSpan, leastChange = 5, 0.05 // In K, and as a share of that difference between the inlets.
	t := c.Rating.Temperatures()
	span := t.HotIn - t.ColdIn
	exchanges := func(change float64, outlet result.Field) bool {
		return change > leastChange*span || !c.Rating.Has(outlet)
	}
	running := t.Check() == nil && span > leastSpan && exchanges(t.HotIn-t.HotOut, result.HotOut) && exchanges(t.ColdOut-t.ColdIn, result.ColdOut)
	switch {
	case !running || !c.trickles(0) && !c.trickles(1):
		return Absent
	case !c.Steady:
		return Unknown
	}
	return Present
}

var flowFields = [2]result.Field{result.HotFlow, result.ColdFlow}

// flowOverDesign is zero when either flow is not known.
func (c *check) flowOverDesign(side int) float64 {
	if c.DesignFlows[side] == 0 {
		return 0
	}
	return c.number(flowFields[side]) / c.DesignFlows[side]
}

func (c *check) trickles(side int) bool {
	return c.flowOverDesign(side) > 0 && c.flowOverDesign(side) < leastOfDesign
}

// rfExcess says how far a level of Rf lies toward the impossible, on either side.
func (c *check) rfExcess(level float64) float64 {
	clean, band := 1/c.number(result.CleanU), c.Rating.ExplainedBand()
	if math.Abs(c.MeanImbalance) > grossImbalance {
		band = 0
	}
	lowest, highest := max(negativeOfLimit*c.FoulingLimit, negativeOfClean*clean), max(excessOfLimit*c.FoulingLimit, excessOfClean*clean)
	if c.FoulingLimit == 0 {
		lowest, highest = 2*lowest, excessOfLimit*clean
	}
	if c.Alert == nil {
		c.Means[imbalanceAtStart].Value = math.Abs(c.MeanImbalance)
	}
	// Fouling that has been seen to grow is real, however much there is. Nor does it put right a mistake that it has come
	// to hide, though the repair of an instrument may.
	repaired := c.Means[imbalanceAtStart].Value > grossImbalance && math.Abs(c.MeanImbalance) < grossImbalance/2
	if c.LowestRf != nil && (level > highest || c.Alert != nil && !repaired) {
		level = min(level, *c.LowestRf)
		if c.Alert == nil {
			level = max(level, 0)
		}
	}
	return max(-level/max(lowest, band), level/max(highest, band))
}

func describeSetup(c *check) Alert {
	const consequence = " Until then there is no fouling alert, forecast or price. After correcting the config, run 'hxmon rerate'."
	for side, name := range sideNames {
		ratio := c.flowOverDesign(side)
		if ratio > mostOfDesign || c.trickles(side) {
			return Alert{Message: fmt.Sprintf("The %s flow reads %s, against a design flow of %s. %s%s",
				name, c.flow(c.number(flowFields[side])), c.flow(c.DesignFlows[side]), flowCause(ratio), consequence)}
		}
	}
	level := c.Means[meanRf].Value
	what := "far below zero, which no cleaning can cause"
	if level > 0 {
		what = "far more than fouling usually leaves, and has been from the start"
	}
	return Alert{Value: &level, Message: fmt.Sprintf("Rf is %s%s: %s. U is %s against a clean %s. %s%s",
		c.resistance(level), shareOfLimit(level, c.FoulingLimit), what,
		c.coefficient(c.number(result.U)), c.coefficient(c.number(result.CleanU)), c.rfCause(level), consequence)}
}

func shareOfLimit(rf, limit float64) string {
	if limit == 0 {
		return ""
	}
	return fmt.Sprintf(", or %.0f%% of the limit", 100*rf/limit)
}

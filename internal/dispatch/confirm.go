package dispatch

import (
	"slices"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
)

// Observe counts a live window toward confirming an exchanger's unconfirmed alerts. One is confirmed when it has
// stayed firing for longer than live data would need to raise it or to clear it.
func (d *Dispatcher) Observe(exchanger string, ok bool) {
	for _, a := range d.unconfirmed[exchanger] {
		rule, needsOK := ruleOf(&d.exchangers[exchanger].Alerts, a.Kind)
		if ok || !needsOK {
			a.confirmed += d.cfg.Interval
		}
		if a.Unconfirmed && a.confirmed > max(rule.For, rule.ClearFor)+d.cfg.Interval {
			a.Unconfirmed = false
			d.markChanged(a)
		}
	}
	d.unconfirmed[exchanger] = slices.DeleteFunc(d.unconfirmed[exchanger], func(a *tracked) bool { return !a.Unconfirmed })
}

// ruleOf also says whether only OK windows bear on the rule.
func ruleOf(rules *config.Alerts, kind alerts.Kind) (rule config.Rule, needsOK bool) {
	switch kind {
	case alerts.LowFt:
		return rules.LowFt, true
	case alerts.Imbalance:
		return rules.Imbalance, true
	case alerts.Fouling:
		return rules.Fouling, true
	case alerts.FoulingForecast:
		return rules.FoulingForecast, true
	case alerts.Sensor:
		return rules.Sensor, false
	case alerts.Infeasible:
		return rules.Infeasible, false
	default:
		return rules.NoData, false
	}
}

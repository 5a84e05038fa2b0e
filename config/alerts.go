package config

import (
	"slices"
	"time"

	"github.com/hxmon/hxmon/alerts"
)

// Alerts holds an exchanger's alert rules. Of gives that of any kind, and the fields repeat some of them by name.
type Alerts struct {
	LowFt, Imbalance, Fouling, FoulingForecast, Sensor, Infeasible, NoData Rule
	// FtBelow is the Ft under which LowFt fires.
	FtBelow float64
	// ImbalanceAbove is the least imbalance that fires, however accurate the sensors. ImbalanceGrowth is the
	// change from the unit's own normal that fires.
	ImbalanceAbove, ImbalanceGrowth float64
	// ForecastWithin is how near the forecast date must be for FoulingForecast to fire.
	ForecastWithin time.Duration

	// settings is a pointer so that Alerts stays comparable.
	settings *[]alerts.Setting
}

// Rule is what all alert rules have in common.
type Rule alerts.Rule

var alertKinds = alerts.Kinds()

// Settings returns the setting of every kind, in the order of alerts.Kinds. It must not be changed.
func (a *Alerts) Settings() []alerts.Setting {
	if a.settings == nil {
		return make([]alerts.Setting, len(alertKinds))
	}
	return *a.settings
}

// Of returns the setting of one kind.
func (a *Alerts) Of(kind alerts.Kind) alerts.Setting {
	index := slices.Index(alertKinds, kind)
	if index < 0 {
		return alerts.Setting{}
	}
	return a.Settings()[index]
}

func readAlerts(v value) Alerts {
	settings := make([]alerts.Setting, len(alertKinds))
	for i, kind := range alertKinds {
		definition := kind.Definition()
		settings[i].Rule = definition.Defaults
		for _, limit := range definition.Limits {
			settings[i].Limits = append(settings[i].Limits, limit.Default)
		}
	}
	v.fields(func(s *section) {
		for i, kind := range alertKinds {
			if settings[i].Rule != (alerts.Rule{}) {
				readRule(s.key(string(kind)), &settings[i], kind.Definition().Limits)
			}
		}
	})
	a := Alerts{settings: &settings}
	rule := func(kind alerts.Kind) Rule { return Rule(a.Of(kind).Rule) }
	return Alerts{
		LowFt: rule(alerts.LowFt), Imbalance: rule(alerts.Imbalance), Fouling: rule(alerts.Fouling), FoulingForecast: rule(alerts.FoulingForecast),
		Sensor: rule(alerts.Sensor), Infeasible: rule(alerts.Infeasible), NoData: rule(alerts.NoData),
		FtBelow: a.Of(alerts.LowFt).Limits[0], ImbalanceAbove: a.Of(alerts.Imbalance).Limits[0], ImbalanceGrowth: a.Of(alerts.Imbalance).Limits[1],
		ForecastWithin: time.Duration(a.Of(alerts.FoulingForecast).Limits[0]), settings: &settings,
	}
}

// readRule reads a block of settings, or a bare on or off.
func readRule(v value, rule *alerts.Setting, limits []alerts.Limit) {
	if !v.isMapping() {
		rule.Enabled = v.boolean(rule.Enabled)
		return
	}
	v.fields(func(s *section) {
		rule.Enabled = s.key("enabled").boolean(true)
		rule.Severity = oneOf(s.key("severity"), rule.Severity, alerts.Info, alerts.Warning, alerts.Critical)
		rule.For = s.key("for").duration(rule.For)
		rule.ClearFor = s.key("clear_for").duration(min(rule.For, rule.ClearFor))
		if rule.Hysteresis > 0 {
			rule.Hysteresis = s.key("hysteresis").share(rule.Hysteresis)
		}
		for i, limit := range limits {
			rule.Limits[i] = readLimit(s.key(limit.Key), limit)
		}
	})
}

func readLimit(v value, limit alerts.Limit) float64 {
	switch limit.Form {
	case alerts.Share:
		return v.share(limit.Default)
	case alerts.Duration:
		return float64(v.duration(time.Duration(limit.Default)))
	}
	return v.number(limit.Default, limit.Min, limit.Max)
}

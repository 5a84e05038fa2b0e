package monitor

import (
	"math"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/fouling"
	"github.com/hxmon/hxmon/internal/model/result"
)

// bandMargin widens the 95% band of the imbalance to three standard deviations. One sound unit in twenty lies
// outside the band itself, and for good, because its sensors' errors do not change.
const bandMargin = 1.5

// watch is the state of a unit's process alerts.
type watch struct {
	LowFt      alerts.Trigger `json:"low_ft,omitzero"`
	Imbalance  alerts.Trigger `json:"imbalance,omitzero"`
	Fouling    alerts.Trigger `json:"fouling,omitzero"`
	Forecast   alerts.Trigger `json:"fouling_forecast,omitzero"`
	Infeasible alerts.Trigger `json:"infeasible,omitzero"`
	NoData     alerts.Trigger `json:"no_data,omitzero"`
	// Sensors holds a trigger for each tag that is in trouble.
	Sensors map[string]*alerts.Trigger `json:"sensors,omitempty"`
	// SmoothImbalance follows OK windows at the pace of the imbalance rule. SmoothRf and SmoothShift, the part
	// of the imbalance that points to an instrument, follow them at that of the fouling rule.
	SmoothImbalance smoothed `json:"smooth_imbalance,omitzero"`
	SmoothRf        smoothed `json:"smooth_rf,omitzero"`
	SmoothShift     smoothed `json:"smooth_shift,omitzero"`
}

// smoothed is an exponential moving mean.
type smoothed struct {
	Value float64 `json:"value"`
	Known bool    `json:"known"`
}

// follow moves the mean with a time constant of a quarter of a rule's delay, which takes out the noise of single
// windows and adds little to the delay.
func (s *smoothed) follow(value float64, interval, delay time.Duration) float64 {
	if !s.Known {
		*s = smoothed{value, true}
	}
	s.Value += (value - s.Value) * float64(interval) / float64(interval+delay/4)
	return s.Value
}

// due lets one window's evidence move a trigger, and reports whether its alert is due to fire or clear.
func (u *unit) due(trigger *alerts.Trigger, rule *config.Rule, evidence alerts.Evidence) bool {
	return rule.Enabled && trigger.Observe(evidence, u.interval, rule.For, rule.ClearFor)
}

// toggle clears a standing alert for the given reason, or else fires the one that describe returns.
func (u *unit) toggle(trigger *alerts.Trigger, rule *config.Rule, now int64, resolution string, describe func() alerts.Alert) {
	if trigger.Alert != nil {
		u.resolve(trigger, time.Unix(0, now), resolution)
		return
	}
	alert := describe()
	alert.Site, alert.Exchanger, alert.Severity = u.site, u.config.ID, rule.Severity
	trigger.Alert, u.unsaved = new(alert.Fire(time.Unix(0, now))), true
	u.sink.Alert(u.index, *trigger.Alert)
}

func (u *unit) resolve(trigger *alerts.Trigger, now time.Time, why string) {
	if alert := trigger.Alert; alert != nil {
		// A clock that was set back must not end an alert before it began.
		if now.Before(alert.Raised) {
			now = alert.Raised
		}
		u.sink.Alert(u.index, alert.Resolve(now, why))
		u.unsaved = true
	}
	*trigger = alerts.Trigger{}
}

// judgeWindow moves every alert that single windows decide.
func (u *unit) judgeWindow(r *result.Rating, in *inputs, steady bool, doubt rest, now int64) {
	rules := &u.config.Alerts
	u.judgeNoData(r, in, now)
	if doubt == oddRest {
		return
	}
	infeasible := r.Status == result.Infeasible
	if (r.Status == result.OK || infeasible && steady) && u.due(&u.Watch.Infeasible, &rules.Infeasible, alerts.Judge(infeasible, true)) {
		u.toggle(&u.Watch.Infeasible, &rules.Infeasible, now, "the temperatures are possible again", func() alerts.Alert { return u.infeasibleAlert(r) })
	}
	if r.Status == result.Transient {
		u.bridgeTransient(r)
	}
	if r.Status != result.OK {
		return
	}
	ft, _ := r.Get(result.Ft)
	// Ft cannot pass 1, so neither may the level that clears the alert.
	recovered := ft >= rules.FtBelow*(1+rules.LowFt.Hysteresis) || ft >= (1+rules.FtBelow)/2
	if u.due(&u.Watch.LowFt, &rules.LowFt, alerts.Judge(ft < rules.FtBelow, recovered)) {
		u.toggle(&u.Watch.LowFt, &rules.LowFt, now, "Ft is back above its limit", func() alerts.Alert { return u.lowFtAlert(r) })
	}
	shift := u.judgeImbalance(r, now, doubt)
	u.judgeFouling(r, shift, now)
}

// bridgeTransient counts a transient window toward a pending imbalance alert if it shows much the same imbalance.
// Stored heat cannot explain one that lasts, and some units are seldom steady. Only an OK window raises the alert.
func (u *unit) bridgeTransient(r *result.Rating) {
	trigger := &u.Watch.Imbalance
	if imbalance, ok := r.Get(result.Imbalance); ok && trigger.Alert == nil && trigger.Held > 0 && imbalance/u.Watch.SmoothImbalance.Value > 0.5 {
		trigger.Held += u.interval
	}
}

// judgeImbalance returns the part of the imbalance that points to an instrument gone wrong.
func (u *unit) judgeImbalance(r *result.Rating, now int64, doubt rest) (shift float64) {
	imbalance, ok := r.Get(result.Imbalance)
	if !ok {
		return 0
	}
	rules, balance := &u.config.Alerts, &u.Trend.Balance
	band, _ := r.Get(result.ImbalanceUncertainty)
	level, limit := u.Watch.SmoothImbalance.follow(imbalance, u.interval, rules.Imbalance.For), max(bandMargin*band, rules.ImbalanceAbove)
	// Until a thermometer has shown its step, the band holds no rounding, and one that rests is most likely coarse.
	if math.Abs(level) > limit*(1-rules.Imbalance.Hysteresis) && u.resolution() == 0 {
		limit = max(limit, bandMargin*math.Hypot(band, fouling.RoundingBand(&r.Values, coarsestTemperature)))
	}
	// The window must agree with the mean, or one wild window would carry the mean through the whole delay.
	large := math.Abs(level) > limit && imbalance/level > 0.5
	evidence := alerts.Judge(large || balance.Grown, math.Abs(level) < limit*(1-rules.Imbalance.Hysteresis))
	// While a sensor may be frozen, it and not the balance is the likely story.
	if doubt == usualRest && u.due(&u.Watch.Imbalance, &rules.Imbalance, evidence) {
		u.toggle(&u.Watch.Imbalance, &rules.Imbalance, now, "the two duties agree again", func() alerts.Alert { return u.imbalanceAlert(r, level, limit) })
	}
	if balance.Known() && math.Abs(balance.Normal) <= limit {
		return imbalance - balance.Normal
	}
	if math.Abs(level) > band {
		return imbalance
	}
	return 0
}

// judgeFouling raises the alert only if Rf stays above the limit whichever side's instruments caused the shift in the
// balance, and is clearly above zero.
func (u *unit) judgeFouling(r *result.Rating, shift float64, now int64) {
	rf, ok := r.Get(result.Rf)
	limit, rule := u.config.FoulingLimit, &u.config.Alerts.Fouling
	if !ok || limit == 0 {
		return
	}
	coefficient, _ := r.Get(result.U)
	weight, _ := r.Get(result.HotWeight)
	band, _ := r.Get(result.RfUncertainty)
	level := u.Watch.SmoothRf.follow(rf, u.interval, rule.For)
	shift = u.Watch.SmoothShift.follow(shift, u.interval, rule.For)
	// Rf as it would be if the hot side, or if the cold side, had caused all of the shift.
	ifHot, ifCold := level+weight*shift/((1-shift/2)*coefficient), level-(1-weight)*shift/((1+shift/2)*coefficient)
	clearBelow := limit * (1 - rule.Hysteresis)
	if u.due(&u.Watch.Fouling, rule, alerts.Judge(ifHot > limit && ifCold > limit && level > band, ifHot < clearBelow && ifCold < clearBelow)) {
		u.toggle(&u.Watch.Fouling, rule, now, "Rf is back below its limit", func() alerts.Alert { return u.foulingAlert(r, level) })
	}
	if u.Watch.Fouling.Alert != nil && u.Watch.Forecast != (alerts.Trigger{}) {
		u.resolve(&u.Watch.Forecast, time.Unix(0, now), "the limit has been reached; see the fouling alert")
	}
}

// judgeForecast runs once a day.
func (u *unit) judgeForecast(now int64) {
	rules, forecast, balance := &u.config.Alerts, u.outlook.Forecast, &u.Trend.Balance
	at := time.Unix(0, now)
	rule, evidence := &rules.FoulingForecast, alerts.Unknown
	switch {
	case u.Watch.Fouling.Alert != nil:
		return
	case u.Watch.Forecast.Alert != nil && u.Trend.LastCleaning.After(u.Watch.Forecast.Alert.Raised):
		u.resolve(&u.Watch.Forecast, at, "the exchanger has been cleaned")
	case forecast == nil, balance.Known() && math.Abs(balance.Level-balance.Normal) > balance.Allowed/2:
	case forecast.LimitAt == nil:
		evidence = alerts.Absent
	default:
		// Young fouling often levels off, so look no further ahead than the data reach back.
		left := forecast.LimitAt.Sub(at)
		near := left <= min(rules.ForecastWithin, at.Sub(forecast.Origin)) && *u.outlook.Rf > *u.outlook.RfUncertainty
		evidence = alerts.Judge(near && left > 0, float64(left) > float64(rules.ForecastWithin)*(1+rule.Hysteresis))
	}
	if rule.Enabled && u.Watch.Forecast.Observe(evidence, 24*time.Hour, rule.For, rule.ClearFor) {
		u.toggle(&u.Watch.Forecast, rule, now, "the forecast no longer reaches the limit soon", func() alerts.Alert { return u.forecastAlert(at) })
	}
}

// judgeNoData counts silence, and also every tag being bad at once: that is the source's fault, not a sensor's.
func (u *unit) judgeNoData(r *result.Rating, in *inputs, now int64) {
	lost := r.Status != result.OK && (in.worst() == silent || u.allFaulty())
	evidence := alerts.Judge(lost, true)
	// Tags that report only changes fall silent in a shutdown.
	if lost && r.Status == result.Offline {
		evidence = alerts.Unknown
	}
	if rule := &u.config.Alerts.NoData; u.due(&u.Watch.NoData, rule, evidence) {
		u.toggle(&u.Watch.NoData, rule, now, "data are arriving again", func() alerts.Alert { return u.noDataAlert(in) })
	}
}

// triggers yields each process trigger with its rule.
func (u *unit) triggers(yield func(*alerts.Trigger, *config.Rule) bool) {
	w, rules := &u.Watch, &u.config.Alerts
	_ = yield(&w.LowFt, &rules.LowFt) && yield(&w.Imbalance, &rules.Imbalance) && yield(&w.Fouling, &rules.Fouling) &&
		yield(&w.Forecast, &rules.FoulingForecast) && yield(&w.Infeasible, &rules.Infeasible) && yield(&w.NoData, &rules.NoData)
}

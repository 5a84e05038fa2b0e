// Package influx writes results to InfluxDB as line protocol.
package influx

import (
	"strconv"
	"strings"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/result"
)

// The measurements.
const (
	Windows     = "exchanger"
	Days        = "exchanger_daily"
	Outlooks    = "exchanger_outlook"
	Watched     = "exchanger_watched"
	Cleanings   = "cleaning"
	Alerts      = "alert"
	AlertStates = "alert_state"
)

// The lines are written here because the client's encoder corrupts some names and allocates for every field.
var (
	tagEscaper = strings.NewReplacer(",", `\,`, "=", `\=`, " ", `\ `)
	lineJoiner = strings.NewReplacer("\n", " ", "\r", " ")
	// Line breaks become spaces, so that each point is one line and a refused batch can be split at them.
	textEscaper = strings.NewReplacer(`"`, `\"`, `\`, `\\`, "\n", " ", "\r", " ")
)

// line is one point being written: its tags in the order of their keys, then its fields, then its time.
type line struct {
	data      []byte
	hasFields bool
}

// tagValue is a name as InfluxDB holds it.
func tagValue(name string) string {
	// Line protocol cannot end a tag value with a backslash: it would escape the separator that follows.
	if strings.HasSuffix(name, `\`) {
		name += " "
	}
	return lineJoiner.Replace(name)
}

func (l *line) tag(key, value string) {
	if value != "" {
		l.data = append(append(append(append(l.data, ','), key...), '='), tagEscaper.Replace(tagValue(value))...)
	}
}

func (l *line) key(key string) {
	separator := byte(',')
	if !l.hasFields {
		separator = ' '
		l.hasFields = true
	}
	l.data = append(append(append(l.data, separator), key...), '=')
}

func (l *line) number(key string, value float64) {
	l.key(key)
	l.data = strconv.AppendFloat(l.data, value, 'g', -1, 64)
}

func (l *line) optional(key string, value *float64) {
	if value != nil {
		l.number(key, *value)
	}
}

func (l *line) flag(key string, set bool) {
	if set {
		l.number(key, 1)
	} else {
		l.number(key, 0)
	}
}

func (l *line) instant(key string, at *time.Time) {
	if at != nil {
		l.number(key, float64(at.UnixMilli()))
	}
}

// text writes an empty text too: InfluxDB merges a point into the one it overwrites, which would keep the old text.
func (l *line) text(key, value string) {
	l.key(key)
	l.data = append(append(append(l.data, '"'), textEscaper.Replace(value)...), '"')
}

func (l *line) values(values *result.Values) {
	for field, value := range values.All() {
		l.number(field.Name(), value)
	}
}

func (l *line) end(at time.Time) []byte {
	return append(strconv.AppendInt(append(l.data, ' '), at.UnixMilli(), 10), '\n')
}

func start(data []byte, measurement, site, exchanger string) line {
	l := line{data: append(data, measurement...)}
	l.tag("exchanger", exchanger)
	l.tag("site", site)
	return l
}

// AppendRating appends a window's point.
func AppendRating(data []byte, site string, r *result.Rating) []byte {
	l := start(data, Windows, site, r.Exchanger)
	l.text("status", string(r.Status))
	l.text("reason", r.Reason)
	l.text("clean_u_basis", string(r.Basis))
	l.text("settings", string(r.Settings))
	l.values(&r.Values)
	return l.end(r.Time)
}

// AppendDay appends a day's point.
func AppendDay(data []byte, site string, day *result.Day) []byte {
	l := start(data, Days, site, day.Exchanger)
	l.number("hours", day.Hours)
	l.text("clean_u_basis", string(day.Basis))
	l.text("settings", string(day.Settings))
	l.values(&day.Values)
	return l.end(day.Time)
}

// AppendOutlook appends an outlook's point at a time.
func AppendOutlook(data []byte, site, exchanger string, o result.Outlook, at time.Time) []byte {
	l := start(data, Outlooks, site, exchanger)
	l.optional("rf_m2k_w", o.Rf)
	l.optional("rf_uncertainty_m2k_w", o.RfUncertainty)
	l.optional("limit_used", o.LimitUsed)
	model := ""
	f := o.Forecast
	if f != nil {
		model = f.Model
		l.instant("limit_at_ms", f.LimitAt)
		l.instant("limit_earliest_ms", f.Earliest)
		l.instant("limit_latest_ms", f.Latest)
		if f.LimitAt != nil {
			l.number("days_to_limit", f.LimitAt.Sub(o.Time).Hours()/24)
		}
	}
	l.text("model", model)
	l.text("no_forecast", o.NoForecast)
	e := o.Economics
	if e != nil {
		l.number("lost_duty_w", e.LostDuty)
		l.optional("loss_per_day", e.LossPerDay)
		l.optional("loss_since_cleaning", e.LossSinceCleaning)
		l.optional("co2_kg_per_day", e.CO2PerDay)
		l.optional("co2_kg_since_cleaning", e.CO2SinceCleaning)
		l.optional("cleaning_gain", e.CleaningGain)
		l.instant("best_cleaning_ms", e.BestCleaning)
		l.networkLoss(&e.NetworkLoss)
	}
	return l.end(at)
}

func (l *line) networkLoss(loss *result.NetworkLoss) {
	l.optional("network_lost_duty_w", loss.LostDuty)
	l.optional("network_loss_per_day", loss.LossPerDay)
	l.optional("network_co2_kg_per_day", loss.CO2PerDay)
}

// AppendCleaning appends a cleaning's point.
func AppendCleaning(data []byte, site, exchanger string, c result.Cleaning) []byte {
	text := "Cleaning detected"
	if c.Recorded {
		text = "Cleaning recorded"
	}
	if c.By != "" {
		text += " by " + c.By
	}
	if c.Note != "" {
		text += ": " + c.Note
	}
	return appendCleaning(data, site, exchanger, c.Time, c.Recorded, text)
}

// AppendWithdrawal appends the point that replaces that of a cleaning recorded by mistake.
func AppendWithdrawal(data []byte, site, exchanger string, at time.Time, by string) []byte {
	return appendCleaning(data, site, exchanger, at, false, strings.TrimSuffix("Not a cleaning: the record was withdrawn by "+by, " by "))
}

func appendCleaning(data []byte, site, exchanger string, at time.Time, recorded bool, text string) []byte {
	l := start(data, Cleanings, site, exchanger)
	l.flag("recorded", recorded)
	l.text("text", text)
	return l.end(at)
}

// AppendWatched appends the point that says that an exchanger is in the config on a day.
func AppendWatched(data []byte, site, exchanger string, day time.Time) []byte {
	l := start(data, Watched, site, exchanger)
	l.flag("watched", true)
	return l.end(day)
}

func startAlert(data []byte, measurement string, a *alerts.Alert) line {
	l := line{data: append(data, measurement...)}
	l.tag("exchanger", a.Exchanger)
	l.tag("kind", string(a.Kind))
	l.tag("site", a.Site)
	l.tag("tag", a.Tag)
	l.flag("firing", a.State == alerts.Firing)
	l.text("severity", string(a.Severity))
	l.text("message", a.Message)
	return l
}

// AppendAlertState appends the point that says how an alert stands at a time.
func AppendAlertState(data []byte, a *alerts.Alert, at time.Time) []byte {
	l := startAlert(data, AlertStates, a)
	l.instant("raised_ms", &a.Raised)
	return l.end(at)
}

// AppendAlert appends the point of an alert's firing or resolving.
func AppendAlert(data []byte, a *alerts.Alert) []byte {
	l := startAlert(data, Alerts, a)
	l.optional("value", a.Value)
	l.optional("limit", a.Limit)
	l.text("id", a.ID)
	l.text("state", string(a.State))
	l.text("resolution", a.Resolution)
	return l.end(TransitionTime(a))
}

// TransitionTime is the time of the point of an alert's firing or resolving.
func TransitionTime(a *alerts.Alert) time.Time {
	if a.Cleared == nil {
		return a.Raised
	}
	// At the very time of the firing point, this one would replace it.
	if a.Cleared.Sub(a.Raised) < time.Millisecond {
		return a.Raised.Add(time.Millisecond)
	}
	return *a.Cleared
}

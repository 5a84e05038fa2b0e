package ranking

import (
	"cmp"
	"slices"

	"github.com/hxmon/hxmon/alerts"
)

// AlertLevel is the need that one alert stands for.
func AlertLevel(alert *alerts.Record) Level {
	switch {
	case alert.State != alerts.Firing:
		return Normal
	case alert.OutOfService:
		return OutOfService
	case alert.Shelved != nil || alert.Severity == alerts.Info:
		return Watch
	case alert.Severity == alerts.Critical:
		return Critical
	}
	return Warning
}

// byCause puts the faults that make other numbers doubtful before those numbers' own alerts.
var byCause = []alerts.Kind{
	alerts.System, alerts.NoData, alerts.Sensor, alerts.Infeasible, alerts.Fouling, alerts.Imbalance, alerts.LowFt, alerts.FoulingForecast,
}

// CompareAlerts orders alerts with the one to look at first in front.
func CompareAlerts(a, b *alerts.Record) int {
	return cmp.Or(compareLevels(AlertLevel(a), AlertLevel(b)), cmp.Compare(slices.Index(byCause, a.Kind), slices.Index(byCause, b.Kind)))
}

var headlines = map[alerts.Kind]string{
	alerts.LowFt:           "Low Ft",
	alerts.Imbalance:       "Duties disagree",
	alerts.Fouling:         "Fouled past its limit",
	alerts.FoulingForecast: "Fouling limit ahead",
	alerts.Sensor:          "Sensor fault",
	alerts.Infeasible:      "Impossible temperatures",
	alerts.NoData:          "No data",
	alerts.System:          "hxmon needs attention",
}

// Headline says in a few words what an alert is about.
func Headline(alert *alerts.Alert) string { return cmp.Or(headlines[alert.Kind], string(alert.Kind)) }

// ByUrgency returns a copy that starts with the alerts that nobody has seen to. Where an alert that stands for many
// is in the list, its members are left out.
func ByUrgency(records []alerts.Record) []alerts.Record {
	groups := map[string]bool{}
	for i := range records {
		if len(records[i].Exchangers) > 0 {
			groups[records[i].ID] = true
		}
	}
	var listed []alerts.Record
	for i := range records {
		if !groups[records[i].Group] {
			listed = append(listed, records[i])
		}
	}
	handled := func(record *alerts.Record) int {
		if record.Acknowledged != nil || record.Silenced() {
			return 1
		}
		return 0
	}
	slices.SortStableFunc(listed, func(a, b alerts.Record) int { return cmp.Or(handled(&a)-handled(&b), CompareAlerts(&a, &b)) })
	return listed
}

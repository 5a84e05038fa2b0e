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

// CompareAlerts orders alerts with the one to look at first in front.
func CompareAlerts(a, b *alerts.Record) int {
	return cmp.Or(compareLevels(AlertLevel(a), AlertLevel(b)), cmp.Compare(b.Kind.Definition().Priority, a.Kind.Definition().Priority))
}

// Headline says in a few words what an alert is about.
func Headline(alert *alerts.Alert) string { return alert.Kind.Definition().Headline }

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

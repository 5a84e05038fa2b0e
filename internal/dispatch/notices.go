package dispatch

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/plant"
)

// notifiable reports whether an alert may be sent now, on its own.
func (a *tracked) notifiable() bool {
	return a.firing() && !a.Silenced() && !a.Unconfirmed && a.Group == ""
}

func (d *Dispatcher) due(a *tracked) bool { return a.notifiable() && !d.awaitsGroup(a) }

// notifyAll sends what is due. It sends no reminders when failing is nil.
func (d *Dispatcher) notifyAll(now time.Time, failing func(notifier string) bool) {
	for _, a := range d.open {
		if d.due(a) {
			d.notify(a, now, failing)
		}
	}
}

func (d *Dispatcher) notify(a *tracked, now time.Time, failing func(notifier string) bool) {
	for i := range d.cfg.Notifiers {
		notifier := &d.cfg.Notifiers[i]
		told, known := a.Notified[notifier.Name]
		switch {
		case !known && d.accepts(notifier, a):
			d.setNotified(a, notifier.Name, &plant.Notified{At: now})
			d.deliver(a, notifier, string(alerts.Firing), false)
		case known && told.At.After(now):
			// The clock went back. Without this, the next reminder would wait for it to catch up.
			d.setNotified(a, notifier.Name, &plant.Notified{At: now, Reminders: told.Reminders})
		case known && failing != nil && notifier.RemindEvery > 0 && now.Sub(told.At) >= notifier.RemindEvery && !failing(notifier.Name):
			d.remind(a, notifier, now)
		}
	}
}

func (d *Dispatcher) remind(a *tracked, notifier *config.Notifier, now time.Time) {
	if a.Acknowledged != nil || !d.accepts(notifier, a) {
		return
	}
	count := a.Notified[notifier.Name].Reminders + 1
	d.setNotified(a, notifier.Name, &plant.Notified{At: now, Reminders: count})
	d.deliver(a, notifier, fmt.Sprint("reminder-", count), true)
}

// remindAtOnce sends a reminder when shelving ends.
func (d *Dispatcher) remindAtOnce(a *tracked, now time.Time) {
	for i := range d.cfg.Notifiers {
		if _, told := a.Notified[d.cfg.Notifiers[i].Name]; told && a.notifiable() {
			d.remind(a, &d.cfg.Notifiers[i], now)
		}
	}
}

// setNotified replaces the map, because entries that TakeChanges has handed out share it. Nil forgets the notifier.
func (d *Dispatcher) setNotified(a *tracked, notifier string, told *plant.Notified) {
	all := make(map[string]plant.Notified, len(a.Notified)+1)
	maps.Copy(all, a.Notified)
	delete(all, notifier)
	if told != nil {
		all[notifier] = plant.Notified{At: told.At.UTC(), Reminders: told.Reminders}
	}
	a.Notified = all
	d.markChanged(a)
}

func (d *Dispatcher) labels(exchanger string) map[string]string {
	if e, ok := d.exchangers[exchanger]; ok {
		return e.Labels
	}
	return nil
}

func (d *Dispatcher) accepts(notifier *config.Notifier, a *tracked) bool {
	if a.isGroup() {
		return slices.ContainsFunc(a.Exchangers, func(id string) bool { return d.acceptsMember(notifier, a, id) })
	}
	return notifier.Accepts(a.Alert, d.labels(a.Exchanger))
}

// wantsEnd is false only for a notifier that takes the alert while it fires and has asked for no resolved notices.
// One that no longer takes the alert at all, after a change of the config, must still hear that it ended.
func (d *Dispatcher) wantsEnd(notifier *config.Notifier, a *tracked) bool {
	subjects := a.Exchangers
	if !a.isGroup() {
		subjects = []string{a.Exchanger}
	}
	firing := a.Alert
	firing.State = alerts.Firing
	return !slices.ContainsFunc(subjects, func(id string) bool {
		return notifier.Accepts(firing, d.labels(id)) && !notifier.Accepts(a.Alert, d.labels(id))
	})
}

// acceptsMember asks whether the notifier would have had the exchanger's own no_data alert.
func (d *Dispatcher) acceptsMember(notifier *config.Notifier, group *tracked, id string) bool {
	e := d.exchangers[id]
	return e != nil && notifier.Accepts(alerts.Alert{Kind: group.Kind, Exchanger: id, State: alerts.Firing, Severity: e.Alerts.NoData.Severity}, e.Labels)
}

func (d *Dispatcher) notice(a *tracked, notifier *config.Notifier, step string) alerts.Notice {
	notice := alerts.Notice{Alert: a.Alert, DeliveryID: a.ID + "-" + step, Labels: d.labels(a.Exchanger)}
	for _, id := range a.Exchangers {
		if d.acceptsMember(notifier, a, id) {
			notice.Exchangers = append(notice.Exchangers, id)
		}
	}
	return notice
}

func (d *Dispatcher) deliver(a *tracked, notifier *config.Notifier, step string, reminder bool) {
	notice := d.notice(a, notifier, step)
	notice.Reminder = reminder
	if reminder {
		notice.Now = d.sources.Figures(&a.Alert)
	}
	d.changes.Deliveries = append(d.changes.Deliveries, Delivery{Notifier: notifier.Name, Notice: notice})
}

// Renewals returns the notices that keep a notifier's firing alerts from expiring there. Silenced ones are left to expire.
func (d *Dispatcher) Renewals(name string) []alerts.Notice {
	index := slices.IndexFunc(d.cfg.Notifiers, func(n config.Notifier) bool { return n.Name == name })
	var notices []alerts.Notice
	for _, a := range d.open {
		if _, told := a.Notified[name]; told && index >= 0 && a.firing() && !a.Silenced() {
			notices = append(notices, d.notice(a, &d.cfg.Notifiers[index], string(alerts.Firing)))
		}
	}
	return notices
}

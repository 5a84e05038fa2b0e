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

// audible reports whether an alert speaks for itself now.
func (it *item) audible() bool {
	return it.firing() && !it.Silenced() && !it.Unconfirmed && it.Group == ""
}

func (d *Desk) due(it *item) bool { return it.audible() && !d.gathering(it) }

// announce sends what is due. With a nil behind it sends no reminders.
func (d *Desk) announce(now time.Time, behind func(notifier string) bool) {
	for _, it := range d.open {
		if d.due(it) {
			d.tell(it, now, behind)
		}
	}
}

func (d *Desk) tell(it *item, now time.Time, behind func(notifier string) bool) {
	for i := range d.cfg.Notifiers {
		notifier := &d.cfg.Notifiers[i]
		told, known := it.Notified[notifier.Name]
		switch {
		case !known && d.accepts(notifier, it):
			d.setTold(it, notifier.Name, &plant.Notified{At: now})
			d.deliver(it, notifier, string(alerts.Firing), false)
		case known && told.At.After(now):
			// The clock went back. Without this, the next reminder would wait for it to catch up.
			d.setTold(it, notifier.Name, &plant.Notified{At: now, Reminders: told.Reminders})
		case known && behind != nil && notifier.RemindEvery > 0 && now.Sub(told.At) >= notifier.RemindEvery && !behind(notifier.Name):
			d.remind(it, notifier, now)
		}
	}
}

func (d *Desk) remind(it *item, notifier *config.Notifier, now time.Time) {
	if it.Acknowledged != nil || !d.accepts(notifier, it) {
		return
	}
	count := it.Notified[notifier.Name].Reminders + 1
	d.setTold(it, notifier.Name, &plant.Notified{At: now, Reminders: count})
	d.deliver(it, notifier, fmt.Sprint("reminder-", count), true)
}

// remindAtOnce brings an alert back to mind when its shelf ends.
func (d *Desk) remindAtOnce(it *item, now time.Time) {
	for i := range d.cfg.Notifiers {
		if _, told := it.Notified[d.cfg.Notifiers[i].Name]; told && it.audible() {
			d.remind(it, &d.cfg.Notifiers[i], now)
		}
	}
}

// setTold replaces the map, because entries that Take has handed out share it. Nil forgets the notifier.
func (d *Desk) setTold(it *item, notifier string, told *plant.Notified) {
	all := make(map[string]plant.Notified, len(it.Notified)+1)
	maps.Copy(all, it.Notified)
	if delete(all, notifier); told != nil {
		all[notifier] = plant.Notified{At: told.At.UTC(), Reminders: told.Reminders}
	}
	it.Notified = all
	d.touch(it)
}

func (d *Desk) labels(exchanger string) map[string]string {
	if e := d.exchangers[exchanger]; e != nil {
		return e.Labels
	}
	return nil
}

func (d *Desk) accepts(notifier *config.Notifier, it *item) bool {
	if it.isGroup() {
		return slices.ContainsFunc(it.Exchangers, func(id string) bool { return d.acceptsMember(notifier, it, id) })
	}
	return notifier.Accepts(it.Alert, d.labels(it.Exchanger))
}

// wantsEnd is false only for a notifier that takes the alert while it fires and has asked for no resolved notices.
// One that no longer takes the alert at all, after a change of the config, must still hear that it ended.
func (d *Desk) wantsEnd(notifier *config.Notifier, it *item) bool {
	subjects := it.Exchangers
	if !it.isGroup() {
		subjects = []string{it.Exchanger}
	}
	firing := it.Alert
	firing.State = alerts.Firing
	return !slices.ContainsFunc(subjects, func(id string) bool {
		return notifier.Accepts(firing, d.labels(id)) && !notifier.Accepts(it.Alert, d.labels(id))
	})
}

// acceptsMember asks whether the notifier would have had the exchanger's own no_data alert.
func (d *Desk) acceptsMember(notifier *config.Notifier, group *item, id string) bool {
	e := d.exchangers[id]
	return e != nil && notifier.Accepts(alerts.Alert{Kind: group.Kind, Exchanger: id, State: alerts.Firing, Severity: e.Alerts.NoData.Severity}, e.Labels)
}

func (d *Desk) notice(it *item, notifier *config.Notifier, step string) alerts.Notice {
	notice := alerts.Notice{Alert: it.Alert, DeliveryID: it.ID + "-" + step, Labels: d.labels(it.Exchanger)}
	for _, id := range it.Exchangers {
		if d.acceptsMember(notifier, it, id) {
			notice.Exchangers = append(notice.Exchangers, id)
		}
	}
	return notice
}

func (d *Desk) deliver(it *item, notifier *config.Notifier, step string, reminder bool) {
	notice := d.notice(it, notifier, step)
	notice.Reminder = reminder
	d.changes.Deliveries = append(d.changes.Deliveries, Delivery{Notifier: notifier.Name, Notice: notice})
}

// Standing returns the notices that keep a notifier's firing alerts from expiring there. Silenced ones are left to expire.
func (d *Desk) Standing(name string) []alerts.Notice {
	index := slices.IndexFunc(d.cfg.Notifiers, func(n config.Notifier) bool { return n.Name == name })
	var notices []alerts.Notice
	for _, it := range d.open {
		if _, told := it.Notified[name]; told && index >= 0 && it.firing() && !it.Silenced() {
			notices = append(notices, d.notice(it, &d.cfg.Notifiers[index], string(alerts.Firing)))
		}
	}
	return notices
}

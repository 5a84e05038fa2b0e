package dispatch

import (
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/plant"
)

// Holds reports whether the dispatcher holds an alert.
func (d *Dispatcher) Holds(id string) bool { return d.byID[id] != nil }

// Hold takes a resolved alert back until the next Tick, so that a person can act on it.
func (d *Dispatcher) Hold(entry plant.AlertEntry, now time.Time) { d.add(entry, now) }

// Acknowledge acts on an alert that the dispatcher holds. Acknowledging a group acknowledges its members.
func (d *Dispatcher) Acknowledge(id string, action alerts.Action) alerts.Record {
	for _, a := range d.open {
		if a.ID == id || a.Group == id && a.firing() && a.Acknowledged == nil {
			a.Record = a.Acknowledge(action)
			d.markChanged(a)
		}
	}
	return d.byID[id].Record
}

// Shelve acts on an alert that the dispatcher holds, or on the later episode of it that is firing now.
// The zero time ends the shelving.
func (d *Dispatcher) Shelve(id string, until time.Time, action alerts.Action, now time.Time) alerts.Record {
	target := d.byID[id]
	about := target.subject()
	shelved := d.shelves[about]
	if shelved != nil {
		target = shelved
		d.endShelf(shelved)
	}
	for _, a := range d.open {
		if a.firing() && a.subject() == about {
			target = a
		}
	}
	target.Record = target.Shelve(until, action)
	d.markChanged(target)
	if !until.IsZero() {
		d.shelves[about] = target
	} else if shelved != nil {
		d.remindAtOnce(target, now)
	}
	return target.Record
}

// SetOutOfService silences an exchanger's alerts, or with nil puts it back in service. An alert raised meanwhile
// is probably about the work itself, so it is announced only if live data confirm it.
func (d *Dispatcher) SetOutOfService(exchanger string, action *alerts.Action) {
	out := action != nil
	d.outOfService[exchanger] = action
	for _, a := range d.open {
		if a.Exchanger != exchanger || !a.firing() || a.OutOfService == out {
			continue
		}
		a.OutOfService = out
		a.confirmed = 0
		d.markChanged(a)
		if !out && len(a.Notified) == 0 && !a.Unconfirmed {
			a.Unconfirmed = true
			d.unconfirmed[exchanger] = append(d.unconfirmed[exchanger], a)
		}
	}
}

package dispatch

import (
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/plant"
)

// Holds reports whether an alert is at the desk.
func (d *Desk) Holds(id string) bool { return d.byID[id] != nil }

// Recall brings a resolved alert back to the desk until the next Tick, so that a person can act on it.
func (d *Desk) Recall(entry plant.AlertEntry, now time.Time) { d.add(entry, now) }

// Acknowledge acts on an alert that the desk holds. Acknowledging a group acknowledges its members.
func (d *Desk) Acknowledge(id string, action alerts.Action) alerts.Record {
	for _, it := range d.open {
		if it.ID == id || it.Group == id && it.firing() && it.Acknowledged == nil {
			it.Record = it.Acknowledge(action)
			d.touch(it)
		}
	}
	return d.byID[id].Record
}

// Shelve acts on an alert that the desk holds, or on the later episode of it that now stands. The zero time
// takes it off the shelf.
func (d *Desk) Shelve(id string, until time.Time, action alerts.Action, now time.Time) alerts.Record {
	target := d.byID[id]
	about := target.point()
	shelved := d.shelves[about]
	if shelved != nil {
		target = shelved
		d.endShelf(shelved)
	}
	for _, it := range d.open {
		if it.firing() && it.point() == about {
			target = it
		}
	}
	target.Record = target.Shelve(until, action)
	d.touch(target)
	if !until.IsZero() {
		d.shelves[about] = target
	} else if shelved != nil {
		d.remindAtOnce(target, now)
	}
	return target.Record
}

// SetOutOfService silences an exchanger's alerts, or with nil puts it back in service. An alert raised meanwhile
// is probably about the work itself, so it is announced only if live data bear it out.
func (d *Desk) SetOutOfService(exchanger string, action *alerts.Action) {
	out := action != nil
	d.outOfService[exchanger] = action
	for _, it := range d.open {
		if it.Exchanger != exchanger || !it.firing() || it.OutOfService == out {
			continue
		}
		it.OutOfService, it.confirmed = out, 0
		d.touch(it)
		if !out && len(it.Notified) == 0 && !it.Unconfirmed {
			it.Unconfirmed, d.unconfirmed[exchanger] = true, append(d.unconfirmed[exchanger], it)
		}
	}
}

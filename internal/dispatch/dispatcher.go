// Package dispatch decides who is notified of each alert, and when. Like the core, it reads no clock and does no I/O.
package dispatch

import (
	"maps"
	"slices"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/plant"
)

// Sources is what the daemon knows about where data come from.
type Sources interface {
	// LastHeard is when any of the silent tags of a no_data alert last arrived. It is zero for never.
	LastHeard(alert *alerts.Alert) time.Time
	// Silent reports whether an exchanger's last window had no data.
	Silent(exchanger string) bool
	// BrokerFault says why a broker is not connected. It is empty while all are.
	BrokerFault() string
	// Figures returns a firing alert's present figures, or nil.
	Figures(alert *alerts.Alert) *alerts.Figures
}

// Changes is what has happened since they were last taken. It must be stored in one transaction.
type Changes struct {
	// Entries are those that changed in any way. What they point to is never changed afterwards.
	Entries []plant.AlertEntry
	// Transitions are the firings and resolutions, in order.
	Transitions []alerts.Alert
	Deliveries  []Delivery
}

// Delivery is a notice on its way to a notifier.
type Delivery struct {
	Notifier string
	Notice   alerts.Notice
}

// tracked is an alert that the dispatcher holds.
type tracked struct {
	plant.AlertEntry
	changed bool
	// confirmed is the running time for which live data have kept an unconfirmed alert firing.
	confirmed time.Duration
	// waitingSince is when a no_data alert began to wait for others to be grouped with, and zero after the wait.
	// For a group it is when a member last resolved.
	waitingSince time.Time
}

// subject is what an alert is about. Shelving applies to the subject, so it also silences the alert's next episode.
type subject struct {
	exchanger, tag string
	kind           alerts.Kind
}

func (a *tracked) subject() subject {
	if a.isGroup() {
		return subject{tag: a.ID}
	}
	return subject{a.Exchanger, a.Tag, a.Kind}
}

func (a *tracked) isGroup() bool { return len(a.Exchangers) > 0 }

func (a *tracked) firing() bool { return a.State == alerts.Firing }

// Dispatcher holds the alerts that are firing or shelved. It is not safe for concurrent use.
type Dispatcher struct {
	cfg        *config.Config
	exchangers map[string]*config.Exchanger
	sources    Sources

	// open is in the order of arrival, which is the order of the notices.
	open         []*tracked
	byID         map[string]*tracked
	shelves      map[subject]*tracked
	unconfirmed  map[string][]*tracked
	outOfService map[string]*alerts.Action

	changed []*tracked
	changes Changes
}

// New takes up the open alerts of an earlier run, oldest first. It notifies nobody who has been told before.
func New(cfg *config.Config, sources Sources, open []plant.AlertEntry, outOfService map[string]*alerts.Action, now time.Time) *Dispatcher {
	d := &Dispatcher{
		sources: sources, byID: map[string]*tracked{}, shelves: map[subject]*tracked{},
		unconfirmed: map[string][]*tracked{}, outOfService: map[string]*alerts.Action{},
	}
	maps.Copy(d.outOfService, outOfService)
	for _, entry := range open {
		a := d.add(entry, now)
		if a.Backfilled {
			a.Backfilled = false
			a.OutOfService = a.firing() && d.outOfService[a.Exchanger] != nil
			d.markChanged(a)
		}
	}
	d.Configure(cfg, now)
	return d
}

// Configure takes over a config. It resolves the alerts of exchangers that are gone, and forgets notifiers that are.
func (d *Dispatcher) Configure(cfg *config.Config, now time.Time) {
	d.cfg = cfg
	d.exchangers = make(map[string]*config.Exchanger, len(cfg.Exchangers))
	for i := range cfg.Exchangers {
		d.exchangers[cfg.Exchangers[i].ID] = &cfg.Exchangers[i]
	}
	for _, a := range d.open {
		for name := range a.Notified {
			if !slices.ContainsFunc(cfg.Notifiers, func(n config.Notifier) bool { return n.Name == name }) {
				d.setNotified(a, name, nil)
			}
		}
		if a.firing() && a.Exchanger != "" && d.exchangers[a.Exchanger] == nil {
			d.resolve(a, a.Resolve(now, "the exchanger was removed from the config"), now)
		}
	}
}

func (d *Dispatcher) add(entry plant.AlertEntry, now time.Time) *tracked {
	a := &tracked{AlertEntry: entry, waitingSince: now}
	d.open = append(d.open, a)
	d.byID[a.ID] = a
	if a.Shelved != nil {
		d.shelves[a.subject()] = a
	}
	if a.Unconfirmed {
		d.unconfirmed[a.Exchanger] = append(d.unconfirmed[a.Exchanger], a)
	}
	return a
}

func (d *Dispatcher) markChanged(a *tracked) {
	if !a.changed {
		a.changed = true
		d.changed = append(d.changed, a)
	}
}

// Report takes an alert that has fired or resolved. Hearing the same again changes nothing.
func (d *Dispatcher) Report(alert alerts.Alert, now time.Time) {
	a := d.byID[alert.ID]
	switch {
	case alert.State == alerts.Firing && (a == nil || !a.firing()):
		d.fire(plant.AlertEntry{Record: alerts.Record{Alert: alert}}, now)
	case alert.State == alerts.Resolved && a != nil && a.firing():
		if d.awaitsGroup(a) {
			// It ends while it waits to be grouped. People must still be told that it fired.
			d.groupNoData(now, true)
			d.notifyAll(now, nil)
		}
		d.resolve(a, alert, now)
	}
}

// Resume takes an alert that was found firing in a saved state. If it is unknown, as when its exchanger
// returns to the config, it may be long out of date, so it waits for live data to confirm it.
func (d *Dispatcher) Resume(record alerts.Record, now time.Time) {
	a := d.byID[record.ID]
	if a == nil || !a.firing() {
		d.fire(plant.AlertEntry{Record: record, Unconfirmed: true}, now)
	}
}

func (d *Dispatcher) fire(entry plant.AlertEntry, now time.Time) *tracked {
	entry.OutOfService = d.outOfService[entry.Exchanger] != nil
	earlier := d.shelves[(&tracked{AlertEntry: entry}).subject()]
	if earlier != nil && earlier.ShelvedUntil.After(now) {
		entry.Shelved, entry.ShelvedUntil = earlier.Shelved, earlier.ShelvedUntil
		d.endShelf(earlier)
	}
	a := d.add(entry, now)
	d.markChanged(a)
	d.changes.Transitions = append(d.changes.Transitions, a.Alert)
	return a
}

// resolve sends the end of an alert to the notifiers that were sent its start, even if it is silenced now.
func (d *Dispatcher) resolve(a *tracked, resolved alerts.Alert, now time.Time) {
	if d.due(a) && (a.Exchanger == "" || d.exchangers[a.Exchanger] != nil) {
		d.notify(a, now, nil) // It fired and ended between two ticks.
	}
	a.Alert = resolved
	a.Unconfirmed = false
	d.markChanged(a)
	d.changes.Transitions = append(d.changes.Transitions, resolved)
	for i := range d.cfg.Notifiers {
		notifier := &d.cfg.Notifiers[i]
		if _, told := a.Notified[notifier.Name]; told && d.wantsEnd(notifier, a) {
			d.deliver(a, notifier, string(alerts.Resolved), false)
		}
	}
	if group, ok := d.byID[a.Group]; ok {
		group.waitingSince = now
	}
}

// Tick does what has come due: it ends shelves, groups floods, and sends first notices and reminders.
// A notifier that is failing gets no reminders, so a dead one's queue does not grow with time.
func (d *Dispatcher) Tick(now time.Time, failing func(notifier string) bool) {
	for _, a := range d.shelves {
		if !a.ShelvedUntil.After(now) {
			d.endShelf(a)
			d.remindAtOnce(a, now)
		}
	}
	d.resolveGroups(now)
	d.groupNoData(now, false)
	d.notifyAll(now, failing)
	d.open = slices.DeleteFunc(d.open, func(a *tracked) bool {
		done := !a.firing() && a.Shelved == nil
		if done && d.byID[a.ID] == a {
			delete(d.byID, a.ID)
		}
		return done
	})
}

func (d *Dispatcher) endShelf(a *tracked) {
	a.Shelved, a.ShelvedUntil = nil, time.Time{}
	delete(d.shelves, a.subject())
	d.markChanged(a)
}

// TakeChanges returns the changes since the last call.
func (d *Dispatcher) TakeChanges() Changes {
	changes := d.changes
	for _, a := range d.changed {
		a.changed = false
		changes.Entries = append(changes.Entries, a.AlertEntry)
	}
	d.changes, d.changed = Changes{}, nil
	return changes
}

// Firing yields the alerts that are firing, oldest first. The loop may report alerts, but must not change a record.
func (d *Dispatcher) Firing(yield func(*alerts.Record) bool) {
	for _, a := range d.open {
		if a.firing() && !yield(&a.Record) {
			return
		}
	}
}

// Observe counts a live window toward confirming an exchanger's unconfirmed alerts. One is confirmed when it has
// stayed firing for longer than live data would need to raise it or to clear it.
func (d *Dispatcher) Observe(exchanger string, ok bool) {
	if len(d.unconfirmed[exchanger]) == 0 {
		return
	}
	for _, a := range d.unconfirmed[exchanger] {
		rule := d.exchangers[exchanger].Alerts.Of(a.Kind)
		if ok || !a.Kind.Definition().NeedsRating {
			a.confirmed += d.cfg.Interval
		}
		if a.Unconfirmed && a.confirmed > max(rule.For, rule.ClearFor)+d.cfg.Interval {
			a.Unconfirmed = false
			d.markChanged(a)
		}
	}
	d.unconfirmed[exchanger] = slices.DeleteFunc(d.unconfirmed[exchanger], func(a *tracked) bool { return !a.Unconfirmed })
}

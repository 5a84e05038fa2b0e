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
}

// Desk holds the alerts that are firing or shelved. It is not safe for concurrent use.
type Desk struct {
	cfg        *config.Config
	exchangers map[string]*config.Exchanger
	sources    Sources

	// open is in the order of arrival, which is the order of the notices.
	open         []*item
	byID         map[string]*item
	shelves      map[point]*item
	unconfirmed  map[string][]*item
	outOfService map[string]*alerts.Action

	changed []*item
	changes Changes
}

// NewDesk takes up the open alerts of an earlier run, oldest first. It notifies nobody who has been told before.
func NewDesk(cfg *config.Config, sources Sources, open []plant.AlertEntry, outOfService map[string]*alerts.Action, now time.Time) *Desk {
	d := &Desk{
		sources: sources, byID: map[string]*item{}, shelves: map[point]*item{},
		unconfirmed: map[string][]*item{}, outOfService: map[string]*alerts.Action{},
	}
	maps.Copy(d.outOfService, outOfService)
	for _, entry := range open {
		it := d.add(entry, now)
		if it.Backfilled {
			it.Backfilled, it.OutOfService = false, it.firing() && d.outOfService[it.Exchanger] != nil
			d.touch(it)
		}
	}
	d.Configure(cfg, now)
	return d
}

// Configure takes over a config. It resolves the alerts of exchangers that are gone, and forgets notifiers that are.
func (d *Desk) Configure(cfg *config.Config, now time.Time) {
	d.cfg, d.exchangers = cfg, make(map[string]*config.Exchanger, len(cfg.Exchangers))
	for i := range cfg.Exchangers {
		d.exchangers[cfg.Exchangers[i].ID] = &cfg.Exchangers[i]
	}
	for _, it := range d.open {
		for name := range it.Notified {
			if !slices.ContainsFunc(cfg.Notifiers, func(n config.Notifier) bool { return n.Name == name }) {
				d.setTold(it, name, nil)
			}
		}
		if it.firing() && it.Exchanger != "" && d.exchangers[it.Exchanger] == nil {
			d.resolve(it, it.Resolve(now, "the exchanger was removed from the config"), now)
		}
	}
}

func (d *Desk) add(entry plant.AlertEntry, now time.Time) *item {
	it := &item{AlertEntry: entry, moved: now}
	d.open, d.byID[it.ID] = append(d.open, it), it
	if it.Shelved != nil {
		d.shelves[it.point()] = it
	}
	if it.Unconfirmed {
		d.unconfirmed[it.Exchanger] = append(d.unconfirmed[it.Exchanger], it)
	}
	return it
}

func (d *Desk) touch(it *item) {
	if !it.changed {
		it.changed, d.changed = true, append(d.changed, it)
	}
}

// Report takes an alert that has fired or resolved. Hearing the same again changes nothing.
func (d *Desk) Report(alert alerts.Alert, now time.Time) {
	it := d.byID[alert.ID]
	switch {
	case alert.State == alerts.Firing && (it == nil || !it.firing()):
		d.fire(plant.AlertEntry{Record: alerts.Record{Alert: alert}}, now)
	case alert.State == alerts.Resolved && it != nil && it.firing():
		if d.gathering(it) {
			// Waiting for company must not swallow an alert.
			d.gather(now, true)
			d.announce(now, nil)
		}
		d.resolve(it, alert, now)
	}
}

// Resume takes an alert that was found firing in a saved state. If the desk does not know it, as when its exchanger
// returns to the config, it may be long out of date, so it waits for live data to bear it out.
func (d *Desk) Resume(alert alerts.Alert, now time.Time) {
	if it := d.byID[alert.ID]; it == nil || !it.firing() {
		d.fire(plant.AlertEntry{Record: alerts.Record{Alert: alert}, Unconfirmed: true}, now)
	}
}

func (d *Desk) fire(entry plant.AlertEntry, now time.Time) *item {
	entry.OutOfService = d.outOfService[entry.Exchanger] != nil
	if earlier := d.shelves[(&item{AlertEntry: entry}).point()]; earlier != nil && earlier.ShelvedUntil.After(now) {
		entry.Shelved, entry.ShelvedUntil = earlier.Shelved, earlier.ShelvedUntil
		d.endShelf(earlier)
	}
	it := d.add(entry, now)
	d.touch(it)
	d.changes.Transitions = append(d.changes.Transitions, it.Alert)
	return it
}

// resolve tells the end to those who heard of the start, silenced or not.
func (d *Desk) resolve(it *item, resolved alerts.Alert, now time.Time) {
	if d.due(it) && (it.Exchanger == "" || d.exchangers[it.Exchanger] != nil) {
		d.tell(it, now, nil) // It fired and ended between two ticks.
	}
	it.Alert, it.Unconfirmed = resolved, false
	d.touch(it)
	d.changes.Transitions = append(d.changes.Transitions, resolved)
	for i := range d.cfg.Notifiers {
		notifier := &d.cfg.Notifiers[i]
		if _, told := it.Notified[notifier.Name]; told && d.wantsEnd(notifier, it) {
			d.deliver(it, notifier, string(alerts.Resolved), false)
		}
	}
	if group := d.byID[it.Group]; group != nil {
		group.moved = now
	}
}

// Tick does what has come due: it ends shelves, groups floods, and sends first notices and reminders.
// A notifier that is behind gets no reminders, so a dead one's queue does not grow with time.
func (d *Desk) Tick(now time.Time, behind func(notifier string) bool) {
	for _, it := range d.shelves {
		if !it.ShelvedUntil.After(now) {
			d.endShelf(it)
			d.remindAtOnce(it, now)
		}
	}
	d.settleGroups(now)
	d.gather(now, false)
	d.announce(now, behind)
	d.open = slices.DeleteFunc(d.open, func(it *item) bool {
		done := !it.firing() && it.Shelved == nil
		if done && d.byID[it.ID] == it {
			delete(d.byID, it.ID)
		}
		return done
	})
}

func (d *Desk) endShelf(it *item) {
	it.Shelved, it.ShelvedUntil = nil, time.Time{}
	delete(d.shelves, it.point())
	d.touch(it)
}

// Take returns the changes since the last call.
func (d *Desk) Take() Changes {
	changes := d.changes
	for _, it := range d.changed {
		it.changed, changes.Entries = false, append(changes.Entries, it.AlertEntry)
	}
	d.changes, d.changed = Changes{}, nil
	return changes
}

// Firing returns the alerts that are firing, oldest first.
func (d *Desk) Firing() []alerts.Record {
	var records []alerts.Record
	for _, it := range d.open {
		if it.firing() {
			records = append(records, it.Record)
		}
	}
	return records
}

// SystemAlerts returns the firing alerts about hxmon itself.
func (d *Desk) SystemAlerts() []alerts.Alert {
	var firing []alerts.Alert
	for _, it := range d.open {
		if it.Kind == alerts.System && it.firing() {
			firing = append(firing, it.Alert)
		}
	}
	return firing
}

// Count returns the number of firing alerts of each kind.
func (d *Desk) Count() map[alerts.Kind]int {
	count := map[alerts.Kind]int{}
	for _, it := range d.open {
		if it.firing() {
			count[it.Kind]++
		}
	}
	return count
}

// Observe takes note of a live window, which may bear out an exchanger's unconfirmed alerts: they have stood for
// as long as the data would need to raise or to clear them.
func (d *Desk) Observe(exchanger string, ok bool) {
	waiting := d.unconfirmed[exchanger]
	if len(waiting) == 0 {
		return
	}
	d.unconfirmed[exchanger] = slices.DeleteFunc(waiting, func(it *item) bool {
		rule, needsOK := ruleOf(&d.exchangers[exchanger].Alerts, it.Kind)
		if ok || !needsOK {
			it.confirmed += d.cfg.Interval
		}
		if it.Unconfirmed && it.confirmed > max(rule.For, rule.ClearFor)+d.cfg.Interval {
			it.Unconfirmed = false
			d.touch(it)
		}
		return !it.Unconfirmed
	})
}

// ruleOf also says whether only OK windows bear on the rule.
func ruleOf(rules *config.Alerts, kind alerts.Kind) (rule config.Rule, needsOK bool) {
	switch kind {
	case alerts.LowFt:
		return rules.LowFt, true
	case alerts.Imbalance:
		return rules.Imbalance, true
	case alerts.Fouling:
		return rules.Fouling, true
	case alerts.FoulingForecast:
		return rules.FoulingForecast, true
	case alerts.Sensor:
		return rules.Sensor, false
	case alerts.Infeasible:
		return rules.Infeasible, false
	default:
		return rules.NoData, false
	}
}

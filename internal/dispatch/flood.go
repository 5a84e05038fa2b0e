package dispatch

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/plant"
)

// Exchangers that lose their data together raise their no_data alerts within a window or two of each other.
// Those alerts wait briefly for company, and then one alert of the plant, a group, speaks for them all.

// maxQuiet bounds the wait for company at long intervals. Latecomers still join the group.
const maxQuiet = 90 * time.Second

// quiet is how long no further alert must have come for the company to count as complete.
func (d *Desk) quiet() time.Duration { return min(d.cfg.Interval*3/2+time.Second/2, maxQuiet) }

// gathering reports whether an alert is waiting for company. gather ends the wait by clearing moved.
func (d *Desk) gathering(it *item) bool {
	return it.Kind == alerts.NoData && !it.moved.IsZero() && it.audible() && !it.isGroup() && len(it.Notified) == 0 &&
		len(d.cfg.Exchangers) >= d.cfg.FloodSize
}

func (d *Desk) gather(now time.Time, force bool) {
	var groups, waiting []*item
	for _, it := range d.open {
		if it.isGroup() && it.firing() {
			groups = append(groups, it)
		} else if d.gathering(it) {
			waiting = append(waiting, it)
		}
	}
	brokerDown := len(waiting) > 0 && d.sources.BrokerFault() != ""
	waiting = slices.DeleteFunc(waiting, func(it *item) bool {
		heard := d.sources.LastHeard(&it.Alert)
		// Tags that may stay silent for long report seldom, so their last reports before a loss lie far apart.
		slack := max(2*d.cfg.Interval, now.Sub(heard)/4)
		for _, group := range slices.Backward(groups) {
			if !heard.After(group.Onset.Add(slack)) || brokerDown && group.BrokerLost {
				d.join(group, it)
				return true
			}
		}
		return false
	})
	if len(waiting) == 0 {
		return
	}
	// Abs keeps a clock that went back from prolonging the wait.
	first, last := now.Sub(waiting[0].moved).Abs(), now.Sub(waiting[len(waiting)-1].moved).Abs()
	if !force && last < d.quiet() && first < 10*d.quiet() {
		return
	}
	if len(waiting) >= d.cfg.FloodSize || brokerDown {
		d.formGroup(waiting, now)
	}
	for _, it := range waiting {
		it.moved = time.Time{}
	}
}

var urgency = []alerts.Severity{alerts.Info, alerts.Warning, alerts.Critical}

func (d *Desk) formGroup(members []*item, now time.Time) {
	var entry plant.AlertEntry
	alert := alerts.Alert{Kind: alerts.NoData, Site: d.cfg.Site}
	var tags []string
	for _, it := range members {
		entry.Exchangers, tags = append(entry.Exchangers, it.Exchanger), append(tags, it.Tags...)
		if heard := d.sources.LastHeard(&it.Alert); heard.After(entry.Onset) {
			entry.Onset = heard.UTC()
		}
		if slices.Index(urgency, it.Severity) > slices.Index(urgency, alert.Severity) {
			alert.Severity = it.Severity
		}
	}
	slices.Sort(tags)
	tags = slices.Compact(tags)
	alert.Tags = slices.Clone(tags[:min(len(tags), maxGroupTags)])
	alert.Message = fmt.Sprintf("No data for %d of %d exchangers: %s. ", len(members), len(d.cfg.Exchangers), someOf(entry.Exchangers))
	if fault := d.sources.BrokerFault(); fault != "" {
		entry.BrokerLost = true
		alert.Message += "Check the broker: " + strings.TrimSuffix(fault, ".") + "."
	} else {
		alert.Message += "The broker is connected, so check the gateway or instrument that they share. Silent tags: " + someOf(tags) + "."
	}
	entry.Alert = alert.Fire(now)
	group := d.fire(entry, now)
	for _, it := range members {
		it.Group = group.ID
		d.touch(it)
	}
}

// maxGroupTags bounds the tags that a group names. Its members name them all.
const maxGroupTags = 100

func someOf(names []string) string {
	const shown = 5
	if len(names) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
	}
	return strings.Join(names, ", ")
}

func (d *Desk) join(group, member *item) {
	if !slices.Contains(group.Exchangers, member.Exchanger) {
		group.Exchangers = append(group.Exchangers, member.Exchanger)
	}
	member.Group = group.ID
	d.touch(group)
	d.touch(member)
}

// settleGroups resolves a group when its members are back. When most are, and the rest stay silent, the common
// cause is over too: those that remain then speak for themselves, or form a group of their own.
func (d *Desk) settleGroups(now time.Time) {
	remaining := map[string][]*item{}
	for _, it := range d.open {
		if it.Group != "" && it.firing() {
			remaining[it.Group] = append(remaining[it.Group], it)
		}
	}
	for _, group := range d.open {
		if !group.isGroup() || !group.firing() {
			continue
		}
		left, all := remaining[group.ID], len(group.Exchangers)
		if len(left) == 0 {
			d.resolve(group, group.Resolve(now, "every no_data alert that it stood for has ended"), now)
			continue
		}
		recovering := slices.ContainsFunc(left, func(it *item) bool { return !d.sources.Silent(it.Exchanger) })
		if 2*len(left) > all || recovering || now.Sub(group.moved).Abs() < 5*d.quiet() {
			continue
		}
		why := fmt.Sprintf("data are back for %d of %d exchangers; the others are reported apart", all-len(left), all)
		d.resolve(group, group.Resolve(now, why), now)
		for _, it := range left {
			it.Group, it.moved = "", now
			d.touch(it)
		}
	}
}

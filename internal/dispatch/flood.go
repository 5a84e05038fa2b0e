package dispatch

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/text"
)

// Exchangers that lose their data together raise their no_data alerts within a window or two of each other.
// So each waits briefly for others, and then one alert of the plant, a group, is sent in place of them all.
const (
	// maxGroupWait bounds the wait at long intervals. Later alerts still join the group.
	maxGroupWait = 90 * time.Second
	// maxWaits bounds, in waits, how long a steady trickle of new alerts can hold back the first.
	maxWaits = 10
	// recoveryWaits is how many waits must pass with no member resolving before the rest count as a separate fault.
	recoveryWaits = 5
	// maxGroupTags bounds the size of a group's notice. Its members name all their tags.
	maxGroupTags = 100
	// namesShown keeps a group's message to about two lines.
	namesShown = 5
)

// groupWait is how long no further alert must have come for a group to be complete: a little over one window.
func (d *Dispatcher) groupWait() time.Duration {
	return min(d.cfg.Interval*3/2+time.Second/2, maxGroupWait)
}

func (d *Dispatcher) awaitsGroup(a *tracked) bool {
	return a.Kind == alerts.NoData && !a.waitingSince.IsZero() && a.notifiable() && !a.isGroup() && len(a.Notified) == 0 &&
		len(d.cfg.Exchangers) >= d.cfg.FloodSize
}

// groupNoData puts waiting alerts in a group with the same onset, or in a new one when their wait is over.
func (d *Dispatcher) groupNoData(now time.Time, force bool) {
	var groups, waiting []*tracked
	for _, a := range d.open {
		if a.isGroup() && a.firing() {
			groups = append(groups, a)
		} else if d.awaitsGroup(a) {
			waiting = append(waiting, a)
		}
	}
	brokerDown := len(waiting) > 0 && d.sources.BrokerFault() != ""
	waiting = slices.DeleteFunc(waiting, func(a *tracked) bool {
		heard := d.sources.LastHeard(&a.Alert)
		// Tags that may stay silent for long report seldom, so their last reports before a loss lie far apart.
		slack := max(2*d.cfg.Interval, now.Sub(heard)/4)
		for _, group := range slices.Backward(groups) {
			if !heard.After(group.Onset.Add(slack)) || brokerDown && group.BrokerLost {
				d.join(group, a)
				return true
			}
		}
		return false
	})
	if len(waiting) == 0 {
		return
	}
	// Abs keeps a clock that went back from prolonging the wait.
	first, last := now.Sub(waiting[0].waitingSince).Abs(), now.Sub(waiting[len(waiting)-1].waitingSince).Abs()
	if !force && last < d.groupWait() && first < maxWaits*d.groupWait() {
		return
	}
	if len(waiting) >= d.cfg.FloodSize || brokerDown {
		d.formGroup(waiting, now)
	}
	for _, a := range waiting {
		a.waitingSince = time.Time{}
	}
}

var urgency = []alerts.Severity{alerts.Info, alerts.Warning, alerts.Critical}

func (d *Dispatcher) formGroup(members []*tracked, now time.Time) {
	var entry plant.AlertEntry
	alert := alerts.Alert{Kind: alerts.NoData, Site: d.cfg.Site}
	var tags []string
	for _, a := range members {
		entry.Exchangers = append(entry.Exchangers, a.Exchanger)
		tags = append(tags, a.Tags...)
		heard := d.sources.LastHeard(&a.Alert)
		if heard.After(entry.Onset) {
			entry.Onset = heard.UTC()
		}
		if slices.Index(urgency, a.Severity) > slices.Index(urgency, alert.Severity) {
			alert.Severity = a.Severity
		}
	}
	slices.Sort(tags)
	tags = slices.Compact(tags)
	alert.Tags = slices.Clone(tags[:min(len(tags), maxGroupTags)])
	alert.Message = fmt.Sprintf("No data for %d of %d exchangers: %s. ", len(members), len(d.cfg.Exchangers), text.List(entry.Exchangers, namesShown))
	fault := d.sources.BrokerFault()
	if fault != "" {
		entry.BrokerLost = true
		alert.Message += "Check the broker: " + strings.TrimSuffix(fault, ".") + "."
	} else {
		alert.Message += "The broker is connected, so check the gateway or instrument that they share. Silent tags: " + text.List(tags, namesShown) + "."
	}
	entry.Alert = alert.Fire(now)
	group := d.fire(entry, now)
	for _, a := range members {
		a.Group = group.ID
		d.markChanged(a)
	}
}

func (d *Dispatcher) join(group, member *tracked) {
	if !slices.Contains(group.Exchangers, member.Exchanger) {
		group.Exchangers = append(group.Exchangers, member.Exchanger)
	}
	member.Group = group.ID
	d.markChanged(group)
	d.markChanged(member)
}

// resolveGroups resolves a group when its members are back. When most are, and the rest stay silent, the common
// cause is over too: those that remain are then sent singly, or form a group of their own.
func (d *Dispatcher) resolveGroups(now time.Time) {
	remaining := map[string][]*tracked{}
	for _, a := range d.open {
		if a.Group != "" && a.firing() {
			remaining[a.Group] = append(remaining[a.Group], a)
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
		recovering := slices.ContainsFunc(left, func(a *tracked) bool { return !d.sources.Silent(a.Exchanger) })
		if 2*len(left) > all || recovering || now.Sub(group.waitingSince).Abs() < recoveryWaits*d.groupWait() {
			continue
		}
		why := fmt.Sprintf("data are back for %d of %d exchangers; the others are reported apart", all-len(left), all)
		d.resolve(group, group.Resolve(now, why), now)
		for _, a := range left {
			a.Group = ""
			a.waitingSince = now
			d.markChanged(a)
		}
	}
}

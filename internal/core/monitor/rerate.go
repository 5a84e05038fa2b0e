package monitor

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/core/saved"
	"github.com/hxmon/hxmon/internal/model/result"
)

// Rerater takes one group's stored windows through every phase after collecting.
type Rerater struct {
	// Units holds the group's exchangers.
	Units []int

	monitor *Monitor
	group   *group
	// last is the time of the last row, and step how long that came after the one before.
	last time.Time
	step time.Duration
	// counted is the last window that has gone into days and alerts.
	counted int64
}

// Reraters returns a rerater for each group of a monitor that has taken no samples.
func (m *Monitor) Reraters() []*Rerater {
	all := make([]*Rerater, len(m.groups))
	for i := range m.groups {
		all[i] = &Rerater{monitor: m, group: &m.groups[i], counted: m.closed}
		for _, x := range m.groups[i].members {
			all[i].Units = append(all[i].Units, x.index)
		}
	}
	return all
}

// RestoreSensors gives a unit what a snapshot knows of its instruments, such as their resolution, which the means of
// stored windows do not show.
func (m *Monitor) RestoreSensors(unit int, snapshot []byte) error {
	x := &m.units[unit]
	old, err := saved.Decode(snapshot)
	if err != nil {
		return fmt.Errorf("read the saved state of %s: %w", x.config.ID, err)
	}
	s := x.state(false)
	s.Tags = old.Tags
	for i := range s.Tags {
		s.Tags[i].Series = nil
	}
	x.adopt(s)
	x.screen.PrepareForMeans()
	return nil
}

// Obstacle says why a stored window cannot be rated again.
type Obstacle uint8

const (
	// NoObstacle is a window that can.
	NoObstacle Obstacle = iota
	// OtherReadings is one whose readings were taken from other tags, or converted otherwise.
	OtherReadings
	// LacksReading is one that was rated without a reading that the config now needs.
	LacksReading
)

// Obstacle looks at a stored window of the group's member at a position.
func (r *Rerater) Obstacle(position int, stored *result.Rating) Obstacle {
	x := r.group.members[position]
	p := x.periodAt(stored.Time)
	if stored.Settings == p.settings {
		return NoObstacle
	}
	// A network infers what it lacks.
	for role := range reading.NumRoles {
		given := role.Of(p.config)
		if x.train == nil && running(stored) && role.IsNeeded() && given != nil && len(given.Tags) > 0 && !stored.Has(role.Field()) {
			return LacksReading
		}
	}
	switch {
	case stored.Settings == "" || stored.Settings.Readings() == p.settings.Readings():
		return NoObstacle
	case stored.Has(result.InferredTemperature) && x.train == nil && p.config.HasHeatBalance():
		return LacksReading // What stands in its field was not measured.
	}
	return OtherReadings
}

// longestStep is the longest interval that a config can have.
const longestStep = 24 * time.Hour

// Rate rates the windows of one time, with nil for a member that has none. Times must increase. A history may have
// been stored under another interval, so the sink may also get ratings for the times between two rows.
func (r *Rerater) Rate(at time.Time, stored []*result.Rating) {
	m := r.monitor
	window := m.grid.Window(at.UnixNano())
	step := at.Sub(r.last)
	// Equal steps tell longer windows from a time in which hxmon did not run. Each then counts for all that it covers.
	if step == r.step && step > m.cfg.Interval && step <= longestStep {
		for held := r.counted + 1; held < window; held++ {
			r.screen(m.grid.Time(held), stored)
			r.group.conclude(&m.scratch, m.grid.Start(held+1))
		}
	}
	r.last, r.step = at, step
	r.screen(at, stored)
	if window > r.counted {
		r.counted = window
		for i, x := range r.group.members {
			x.screen.ObserveMeans(&m.scratch.windows[i])
		}
		r.group.conclude(&m.scratch, m.grid.Start(window+1))
		return
	}
	// Of shorter windows, only the first in each interval counts.
	s := &m.scratch
	if r.group.train != nil {
		r.group.train.complete(s.windows)
	}
	for i, x := range r.group.members {
		x.rate(&s.windows[i], &s.inputs, 0, &s.seen.Rating)
		x.sink.Rating(x.index, &s.seen.Rating)
	}
}

func (r *Rerater) screen(at time.Time, stored []*result.Rating) {
	s := &r.monitor.scratch
	s.makeRoom(len(stored))
	for i, x := range r.group.members {
		x.followSettings(at)
		row := stored[i]
		if row == nil {
			row = &result.Rating{Status: result.Stale}
		}
		s.windows[i].Time = at
		x.screenReadings(row, &s.windows[i])
	}
}

// Finish hands over the unfinished day.
func (r *Rerater) Finish() {
	if r.last.IsZero() {
		return
	}
	end := r.monitor.grid.Start(r.counted + 1)
	for _, x := range r.group.members {
		x.endDay(end)
	}
	r.monitor.valueNetworks()
}

func (x *exchanger) screenStored(stored *result.Rating, w *reading.Window) {
	w.Time = stored.Time
	x.screenReadings(stored, w)
}

// screenReadings fills in a window from the readings of a stored one. The store keeps neither single tags nor how
// much they moved within the window, so the stored status decides what depends on those.
func (x *exchanger) screenReadings(stored *result.Rating, w *reading.Window) {
	absent := reading.Summary{Fault: reading.Flagged}
	if stored.Status == result.Stale {
		absent.Fault = reading.Silent
	}
	w.Tags = slices.Grow(w.Tags[:0], len(x.tags))[:len(x.tags)]
	for role := range reading.NumRoles {
		from, to := x.screen.TagRange(role)
		if from == to {
			x.screen.Combine(w, role)
			continue
		}
		summary := absent
		if value, ok := stored.Get(role.Field()); ok {
			summary = reading.Summary{Mean: value}
		}
		w.Values[role] = reading.Value{Summary: summary, Origin: reading.Measured}
		for i := from; i < to; i++ {
			w.Tags[i] = summary
		}
	}
	// Spikes and contradictions were judged on the samples, and their means must not add any.
	values := w.Values
	w.Steady = x.screen.JudgeSteadiness(&x.screen.Steadiness, w, w.Time.Add(x.cfg.Interval).UnixNano())
	w.Values = values
	if running(stored) {
		w.Steady = stored.Status == result.OK
	}
	x.screen.Describe(w)
	if stored.Status == result.Stale || stored.Status == result.BadData {
		w.Fault = cmp.Or(w.Fault, absent.Fault)
		w.FaultReason = stored.Reason
	}
}

// TakeRerated gives a unit the state in which rating its history again has ended. The unit keeps its open windows and
// its alerts about samples. An alert that fires in both states stays the one that people know.
func (m *Monitor) TakeRerated(unit int, snapshot []byte) error {
	x := &m.units[unit]
	s, err := saved.Decode(snapshot)
	if err != nil {
		return fmt.Errorf("read the rerated state of %s: %w", x.config.ID, err)
	}
	own := x.state(true)
	s.Interval, s.Tags = own.Interval, own.Tags
	s.Conditions = slices.DeleteFunc(s.Conditions, func(c alerts.Condition) bool { return !followsResults(c) })
	for _, condition := range own.Conditions {
		index := slices.IndexFunc(s.Conditions, func(c alerts.Condition) bool { return c.Kind == condition.Kind && c.Tag == condition.Tag })
		switch {
		case index < 0 && !followsResults(condition):
			s.Conditions = append(s.Conditions, condition)
		case index < 0 || condition.Alert == nil:
		case !followsResults(condition):
			s.Conditions[index] = condition
		case s.Conditions[index].Alert != nil && own.Provenance.Settings == s.Provenance.Settings:
			s.Conditions[index].Alert = condition.Alert
		}
	}
	x.resume(s)
	x.unsaved = true
	return nil
}

// HasSettings reports whether the config gives a unit these settings at some time.
func (m *Monitor) HasSettings(unit int, s result.Settings) bool {
	return m.units[unit].periodWith(s) != nil
}

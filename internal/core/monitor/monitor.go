// Package monitor drives the core's phases: it takes samples and the time, and gives ratings, daily values and alert changes.
// It reads no clock and does no I/O, so live data and history give the same answers.
//
// A window passes through collect, screen, complete, rate, alerts.Watch and trend. Each phase has its own state and
// hands on plain values. group.close shows the whole way.
package monitor

import (
	"math"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/collect"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/core/screen"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// Sink receives what the core produces. unit is an index into the config's Exchangers. A Rating or Day is valid
// only during the call.
type Sink interface {
	Rating(unit int, r *result.Rating)
	// Day may come again for the same day, with more of it.
	Day(unit int, d *result.Day)
	// Cleaning is one that the trend has revealed.
	Cleaning(unit int, c result.Cleaning)
	Outlook(unit int, o result.Outlook)
	Alert(unit int, a alerts.Alert)
}

// liveGap is the most windows in a row that a live monitor closes with no sample in them, when it has fallen that far
// behind the clock. Only a suspended host or a clock that jumped does that.
const liveGap = 30

// Monitor watches a plant. It is not safe for concurrent use.
type Monitor struct {
	cfg  *config.Config
	sink Sink
	grid collect.Grid
	// units has the order of the config's Exchangers, and groups holds each of them once.
	units  []exchanger
	groups []group
	// routes lists, for each of the config's tags, where it is used.
	routes [][]route
	// closed is the last closed window, or collect.Never before the start. maxGap is the longest run of empty ones worth closing.
	closed, maxGap int64
	// lateUnits are those whose late field is set.
	lateUnits []*exchanger
	stopped   bool

	// recentWindow is that of the last sample, which is usually that of the next.
	recentWindow int64
	scratch      scratch
}

// route is one use of a tag.
type route struct {
	unit      *exchanger
	screen    *screen.Tag
	collector *collect.Tag
}

// New returns a monitor that knows nothing yet.
func New(cfg *config.Config, sink Sink) *Monitor {
	m := &Monitor{
		cfg: cfg, sink: sink, grid: collect.NewGrid(cfg.Interval, cfg.Location), closed: collect.Never, maxGap: liveGap,
		units: make([]exchanger, len(cfg.Exchangers)),
	}
	joinNetworks(cfg, m.units)
	for i := range m.units {
		m.units[i].timeline = newTimeline(cfg, &cfg.Exchangers[i])
		m.units[i].init(cfg, i, sink)
	}
	m.watch(formGroups(m.units))
	return m
}

// watch makes the monitor take the samples, and close the windows, of some groups.
func (m *Monitor) watch(groups []group) {
	m.groups = groups
	m.routes = make([][]route, len(m.cfg.Tags))
	for x := range m.watched {
		for i := range x.tags {
			tag := &x.screen.Tags[i]
			m.routes[tag.Index] = append(m.routes[tag.Index], route{x, tag, &x.tags[i]})
		}
	}
}

// watched yields the exchangers of the monitor's groups.
func (m *Monitor) watched(yield func(*exchanger) bool) {
	for i := range m.groups {
		for _, x := range m.groups[i].members {
			if !yield(x) {
				return
			}
		}
	}
}

// Start opens the window that holds now. Call it after Restore and before Add. The windows missed while hxmon was
// down get no row unless late samples fill them, and raise no alert.
func (m *Monitor) Start(now time.Time) {
	m.closed = m.grid.Window(now.UnixNano()) - 1
	for x := range m.watched {
		x.forgetFuture(now)
		x.followSettings(m.grid.Time(m.closed + 1))
		x.report(x.watch.EndObsolete(now))
		for i := range x.tags {
			tag := &x.tags[i]
			if !tag.Started() {
				continue
			}
			// These windows were open at the last stop. Saving again keeps them from being restored twice.
			first, _ := tag.NextSampled(collect.Never)
			if first <= m.closed {
				m.noteLate(x, tag, first)
				m.noteLate(x, tag, min(tag.Current.Window, m.closed))
			}
			x.unsaved = true
		}
	}
}

// Stop says that no more samples will come. Snapshots taken from then on also hold the open windows.
func (m *Monitor) Stop() {
	m.stopped = true
	for x := range m.watched {
		x.unsaved = true
	}
}

// Add takes samples in any order.
func (m *Monitor) Add(samples []sample.Sample) {
	for i := range samples {
		m.add(&samples[i])
	}
}

func (m *Monitor) add(s *sample.Sample) {
	routes := m.routes[s.Tag]
	for i := range routes {
		r, window := &routes[i], m.windowOf(s.Time)
		next, tag := r.screen.Check(s), r.collector
		last := &tag.Current.Last
		if s.Historical || s.Time < last.At {
			if tag.AddOutOfOrder(next) {
				m.lateWork(r.unit)
			}
			continue
		}
		spiked := next.Fault == reading.Healthy && s.Time > last.At && r.screen.Observe(next)
		if spiked && last.Fault == reading.Healthy && window == tag.Current.Window {
			last.Fault = reading.Spike
		}
		if window > tag.Current.Window+1 && tag.Started() {
			tag.NoteGap(window)
		}
		if window <= m.closed {
			m.noteLate(r.unit, tag, window)
		}
		keepFrom := m.closed + 1
		if r.unit.late != nil {
			keepFrom = min(keepFrom, r.unit.late.keepFrom)
		}
		tag.Add(m.grid, next, window, keepFrom)
	}
}

func (m *Monitor) windowOf(at int64) int64 {
	if at < m.grid.Start(m.recentWindow) || at >= m.grid.Start(m.recentWindow+1) {
		m.recentWindow = m.grid.Window(at)
	}
	return m.recentWindow
}

// Advance closes every window that ends at or before now.
func (m *Monitor) Advance(now time.Time) {
	if m.closed == collect.Never {
		m.Start(now)
	}
	m.closeThrough(m.grid.Window(now.UnixNano()) - 1)
}

func (m *Monitor) closeThrough(last int64) {
	for m.closed < last {
		stop, resume := last, last
		if last-m.closed > m.maxGap {
			resume = min(last, m.nextSampledWindow())
			stop = min(resume, m.closed+m.maxGap)
		}
		for m.closed < stop {
			m.closed++
			for i := range m.groups {
				m.groups[i].close(m.grid, m.closed, &m.scratch)
			}
		}
		m.closed = max(m.closed, resume-1)
	}
}

func (m *Monitor) nextSampledWindow() int64 {
	next := int64(math.MaxInt64)
	for x := range m.watched {
		for i := range x.tags {
			if window, ok := x.tags[i].NextSampled(m.closed); ok {
				next = min(next, window)
			}
		}
	}
	return next
}

// Rewind follows a clock that has gone back: the windows from now on are open again.
func (m *Monitor) Rewind(now time.Time) {
	m.closed = min(m.closed, m.grid.Window(now.UnixNano())-1)
	for x := range m.watched {
		x.forgetFuture(now)
	}
}

// Outlook returns what a unit's trend says.
func (m *Monitor) Outlook(unit int) result.Outlook { return m.units[unit].observed.Outlook }

// Firing returns a unit's standing alerts, oldest first.
func (m *Monitor) Firing(unit int) []alerts.Alert { return m.units[unit].watch.Firing() }

// screenPoint takes one row as a steady test point.
func (x *exchanger) screenPoint(row []sample.Sample, w *reading.Window) {
	x.rater.Baseline = nil // A point has no time, so it belongs to no period.
	*w = reading.Window{Tags: make([]reading.Summary, len(x.tags)), Steady: true}
	for i := range w.Tags {
		tag := &x.screen.Tags[i]
		w.Tags[i].Fault = reading.Silent
		for k := range row {
			if row[k].Tag == tag.Index {
				checked := tag.Check(&row[k])
				w.Tags[i] = reading.Summary{Mean: checked.Value, Fault: checked.Fault}
				tag.Behaviour.Value = checked.Value
			}
		}
	}
	for role := range reading.NumRoles {
		x.screen.Combine(w, role)
	}
	x.screen.Describe(w)
}

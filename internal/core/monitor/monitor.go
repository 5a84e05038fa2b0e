// Package monitor is the core: it takes samples and the time, and gives ratings, daily values and alert changes.
// It reads no clock and does no I/O, so live data and history give the same answers.
package monitor

import (
	"math"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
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

// notStarted is the last closed window of a monitor that has not been told the time.
const notStarted = math.MinInt64 / 2

// Monitor watches a plant. It is not safe for concurrent use.
type Monitor struct {
	cfg   *config.Config
	sink  Sink
	grid  grid
	units []unit
	// routes lists, for each tag, the channels that use it.
	routes [][]*channel
	// closed is the last closed window, and maxGap the longest run of empty ones worth closing.
	closed, maxGap int64
	// lateUnits are those whose late field is set.
	lateUnits []*unit
	stopped   bool

	// recentWindow is that of the last sample, which is usually that of the next.
	recentWindow int64
	scratch      result.Rating
}

// New returns a monitor that knows nothing yet.
func New(cfg *config.Config, sink Sink) *Monitor {
	m := &Monitor{
		cfg: cfg, sink: sink, grid: grid{int64(cfg.Interval)}, closed: notStarted, maxGap: liveGap,
		units: make([]unit, len(cfg.Exchangers)),
	}
	for i := range m.units {
		m.units[i].init(cfg, i, sink)
	}
	m.route()
	return m
}

// route finds the channels of the monitor's units for each tag.
func (m *Monitor) route() {
	m.routes = make([][]*channel, len(m.cfg.Tags))
	for i := range m.units {
		u := &m.units[i]
		for r := range roles {
			for k := range u.inputs[r].channels {
				tag := u.inputs[r].reading.Tags[k]
				m.routes[tag] = append(m.routes[tag], &u.inputs[r].channels[k])
			}
		}
	}
}

// Start opens the window that holds now. Call it after Restore and before Add. The windows missed while hxmon was
// down get no row unless late samples fill them, and raise no alert.
func (m *Monitor) Start(now time.Time) {
	m.closed = m.grid.window(now.UnixNano()) - 1
	for i := range m.units {
		u := &m.units[i]
		u.forgetFuture(now)
		u.dropObsoleteAlerts(now)
		for k := range u.channels {
			if c := &u.channels[k]; c.started() {
				// These windows were open at the last stop. Saving again keeps them from being restored twice.
				if first, _ := c.nextWindow(notStarted); first <= m.closed {
					m.noteLate(c, first)
					m.noteLate(c, min(c.Current.Window, m.closed))
				}
				u.unsaved = true
			}
		}
	}
}

// Stop says that no more samples will come. Snapshots taken from then on also hold the open windows.
func (m *Monitor) Stop() {
	m.stopped = true
	for i := range m.units {
		m.units[i].unsaved = true
	}
}

// Add takes samples in any order.
func (m *Monitor) Add(samples []sample.Sample) {
	for i := range samples {
		s := &samples[i]
		for _, c := range m.routes[s.Tag] {
			c.add(m, s)
		}
	}
}

func (m *Monitor) windowOf(at int64) int64 {
	if offset := at - m.grid.start(m.recentWindow); offset < 0 || offset >= m.grid.interval {
		m.recentWindow = m.grid.window(at)
	}
	return m.recentWindow
}

// Advance closes every window that ends at or before now.
func (m *Monitor) Advance(now time.Time) {
	if m.closed == notStarted {
		m.Start(now)
	}
	m.closeThrough(m.grid.window(now.UnixNano()) - 1)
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
			for i := range m.units {
				m.units[i].close(m.grid, m.closed, &m.scratch)
			}
		}
		m.closed = max(m.closed, resume-1)
	}
}

func (m *Monitor) nextSampledWindow() int64 {
	next := int64(math.MaxInt64)
	for i := range m.units {
		for k := range m.units[i].channels {
			if window, ok := m.units[i].channels[k].nextWindow(m.closed); ok {
				next = min(next, window)
			}
		}
	}
	return next
}

// Rewind follows a clock that has gone back: the windows from now on are open again.
func (m *Monitor) Rewind(now time.Time) {
	m.closed = min(m.closed, m.grid.window(now.UnixNano())-1)
	for i := range m.units {
		m.units[i].forgetFuture(now)
	}
}

// forgetFuture drops what the unit holds from after a time.
func (u *unit) forgetFuture(now time.Time) {
	at := now.UnixNano()
	for i := range u.channels {
		c := &u.channels[i]
		if c.Current.Last.At > at {
			c.lane, c.backlog = newLane(), nil
		}
		c.habits.ChangedAt = min(c.habits.ChangedAt, at)
	}
	if u.Steadiness.SettlesAt > at+int64(responseTime) {
		u.Steadiness = steadiness{}
	}
	if u.Today.Start > at {
		u.Today = daySums{}
	}
	if u.Trend.LastDay.After(now) {
		u.Trend.Forget(now)
		u.refreshOutlook()
	}
}

// Outlook returns what a unit's trend says.
func (m *Monitor) Outlook(unit int) result.Outlook { return m.units[unit].outlook }

// RatePoint rates one row alone, as a steady test point.
func RatePoint(cfg *config.Config, index int, row []sample.Sample) result.Rating {
	var u unit
	u.init(cfg, index, nil)
	u.Baseline = nil // A point has no time, so it belongs to no period.
	for k := range u.channels {
		c := &u.channels[k]
		c.fault = silent
		for i := range row {
			if s := &row[i]; &cfg.Tags[s.Tag] == c.tag {
				screened := c.screen(s)
				c.summary, c.habits.Value = summary{mean: screened.Value, fault: screened.Fault}, screened.Value
			}
		}
	}
	var in inputs
	u.gather(&in)
	var out result.Rating
	u.assess(&out, time.Time{}, &in, true, false)
	return out
}

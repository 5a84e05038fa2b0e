package monitor

import (
	"math"
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/core/collect"
	"github.com/hxmon/hxmon/internal/core/complete"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/core/screen"
	"github.com/hxmon/hxmon/internal/core/trend"
	"github.com/hxmon/hxmon/internal/model/result"
)

const (
	// longestLead is how many windows one tag's late samples may run ahead of another's and still be joined with them in memory.
	longestLead = 16
	// storedPrecision is the relative rounding of older windows in the store.
	storedPrecision = 1e-7
)

// lateWork is what an exchanger needs while samples come in for windows that have closed.
type lateWork struct {
	// from and to bound the closed windows that samples in order have touched; from > to when there are none.
	from, to int64
	// keepFrom is the first window whose sums are kept.
	keepFrom int64
	// touchedAt is the last closed window at the time of the latest late sample.
	touchedAt int64
	// The late windows have a steadiness and a day of their own. revisedThrough is the last that moved them.
	steadiness     screen.Steadiness
	revisedThrough int64
	steady         bool
	day            trend.DaySums
}

// Revision is a closed window that late samples have touched.
type Revision struct {
	Unit int
	Time time.Time
	tags []collect.LateSummary
}

func (m *Monitor) lateWork(x *exchanger) *lateWork {
	if x.late == nil {
		x.late = &lateWork{from: math.MaxInt64, to: math.MinInt64, keepFrom: m.closed + 1, revisedThrough: collect.Never}
		m.lateUnits = append(m.lateUnits, x)
	}
	x.late.touchedAt = m.closed
	return x.late
}

// noteLate records that a tag's next sample falls in a closed window.
func (m *Monitor) noteLate(x *exchanger, tag *collect.Tag, window int64) {
	late, from := m.lateWork(x), window
	// Windows that passed while hxmon was down have no row yet, though the value before held through them.
	if tag.Started() && tag.Current.Window < window {
		from = max(tag.Current.Window+1, window-collect.Reach)
	}
	late.from = min(late.from, from)
	late.to = max(late.to, window)
	late.keepFrom = min(late.keepFrom, from)
}

// Revisions returns the closed windows that late samples have touched since the last call, oldest first for each unit.
func (m *Monitor) Revisions() []Revision {
	var revisions []Revision
	m.lateUnits = slices.DeleteFunc(m.lateUnits, func(x *exchanger) bool {
		before := len(revisions)
		revisions = x.appendRevisions(revisions, m.grid, m.closed)
		if len(revisions) > before || m.closed-x.late.touchedAt <= collect.Reach {
			return false
		}
		x.flushLateDay(m.grid.Start(m.closed + 1))
		x.late = nil
		for i := range x.tags {
			x.tags[i].DropBacklog()
		}
		return true
	})
	return revisions
}

func (x *exchanger) appendRevisions(revisions []Revision, g collect.Grid, closed int64) []Revision {
	late := x.late
	if late.to >= closed-collect.Reach {
		late.to = closed
	}
	var windows []int64
	forwarded := make([]collect.Series, len(x.tags))
	for i := range x.tags {
		series, touched, waiting := x.tags[i].Forwarded(g, closed)
		forwarded[i] = series
		windows = x.tags[i].AppendSampled(append(windows, touched...), late.from, min(late.to, closed))
		if waiting {
			late.touchedAt = closed
		}
	}
	slices.Sort(windows)
	for _, window := range slices.Compact(windows) {
		revision := Revision{Unit: x.index, Time: g.Time(window), tags: make([]collect.LateSummary, len(x.tags))}
		for i := range x.tags {
			revision.tags[i] = x.tags[i].SummariseLate(g, window, &forwarded[i])
		}
		revisions = append(revisions, revision)
	}

	slowest, fastest := closed+1, int64(collect.Never)
	for i := range x.tags {
		slowest, fastest = min(slowest, x.tags[i].Current.Window), max(fastest, x.tags[i].Current.Window)
	}
	late.from, late.to = math.MaxInt64, math.MinInt64
	late.keepFrom = max(slowest, min(fastest, closed+1)-longestLead)
	for i := range x.tags {
		x.tags[i].Forget(late.keepFrom)
	}
	return revisions
}

// Revise rates a window again from its late samples and the stored row, which is nil when there is none. It reports
// whether the result should replace that row. It raises no alert.
func (m *Monitor) Revise(revision Revision, stored *result.Rating) (result.Rating, bool) {
	x := &m.units[revision.Unit]
	if stored == nil {
		stored = &result.Rating{}
	}
	w := m.screenLate(x, revision, stored)
	var out result.Rating
	x.rate(w, new(complete.Inputs), x.learnLateFor(revision.Time, stored), &out)
	if !differs(&out, stored) {
		return out, false
	}
	m.countLate(x, w, &out, stored)
	return out, true
}

func (m *Monitor) screenLate(x *exchanger, revision Revision, stored *result.Rating) *reading.Window {
	w, late := x.joinReadings(revision, stored), m.lateWork(x)
	window := m.grid.Window(revision.Time.UnixNano())
	// A backlog comes in pieces, so its latest window may come again.
	if window != late.revisedThrough && (w.WorstFault() == reading.Healthy || x.train != nil) {
		if window < late.revisedThrough {
			late.steadiness = screen.Steadiness{}
		}
		late.steady = x.screen.JudgeSteadiness(&late.steadiness, w, m.grid.Start(window+1))
		late.revisedThrough = window
	}
	w.Steady = late.steady
	x.screen.Describe(w)
	return w
}

// learnLateFor is zero for a window that was running when it closed, which has already counted toward the baseline.
func (x *exchanger) learnLateFor(start time.Time, stored *result.Rating) time.Duration {
	if running(stored) {
		return 0
	}
	return x.learnFor(start)
}

// countLate adds a revised window to its day, unless it has counted there before.
func (m *Monitor) countLate(x *exchanger, w *reading.Window, revised, stored *result.Rating) {
	if !running(revised) || running(stored) {
		return
	}
	day := &x.late.day
	if !day.Covers(revised.Time.UnixNano()) {
		x.flushLateDay(m.grid.Start(m.closed + 1))
		day.StartDay(revised.Time.UnixNano(), m.cfg.Location)
	}
	day.Add(revised, m.cfg.Interval)
	x.screen.LearnScale(w, revised)
}

func running(r *result.Rating) bool { return r.Status == result.OK || r.Status == result.Transient }

// joinReadings takes each reading from the late samples where they are certain or the stored row lacks it.
func (x *exchanger) joinReadings(revision Revision, stored *result.Rating) *reading.Window {
	w := &reading.Window{Time: revision.Time, Tags: make([]reading.Summary, len(x.tags))}
	for role := range reading.NumRoles {
		from, to := x.screen.TagRange(role)
		value, isStored := stored.Get(role.Field())
		if isStored && slices.ContainsFunc(revision.tags[from:to], func(t collect.LateSummary) bool { return !t.Certain }) {
			w.Values[role] = reading.Value{Summary: reading.Summary{Mean: value}, Origin: reading.Measured}
			continue
		}
		for i := from; i < to; i++ {
			w.Tags[i] = revision.tags[i].Summary
			if !isStored {
				w.Tags[i] = x.screen.Tags[i].UnlessFrozen(w.Tags[i])
			}
		}
		x.screen.Combine(w, role)
	}
	return w
}

// differs reports whether a revised window brings other readings than the stored one.
func differs(revised, stored *result.Rating) bool {
	for role := range reading.NumRoles {
		a, hasA := revised.Get(role.Field())
		b, hasB := stored.Get(role.Field())
		if hasA != hasB || math.Abs(a-b) > storedPrecision*math.Abs(a) {
			return true
		}
	}
	return false
}

// flushLateDay adds the late windows to today, or makes a day of them if the trend has none that late.
func (x *exchanger) flushLateDay(now int64) {
	if x.late == nil || x.late.day.RunningHours == 0 {
		return
	}
	day := &x.late.day
	if x.today.End <= day.Start && day.End > now {
		x.turnDay(day.Start, now)
	}
	if day.Start == x.today.Start {
		x.today.Absorb(day)
	} else if day.Start > x.trend.LastDay.UnixNano() || x.trend.LastDay.IsZero() {
		x.addDay(day)
	}
	*day = trend.DaySums{}
}

package monitor

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/model/result"
)

const (
	// maxBacklog bounds the samples out of order that one tag may have waiting.
	maxBacklog = 100_000
	// reach is how many closed windows after a late sample, or before it, are looked at again for the value it holds.
	reach = 6
	// lag is how many windows one tag's backlog may run ahead of another's and still be joined with it in memory.
	lag = 16
)

// lateWork is what a unit needs while late samples come in.
type lateWork struct {
	// from and to bound the closed windows that samples in order have touched; from > to when there are none.
	from, to int64
	// keepFrom is the first window whose slots are kept.
	keepFrom int64
	// touchedAt is the last closed window at the time of the latest late sample.
	touchedAt int64
	// The late windows have a steadiness and a day of their own. revisedThrough is the last that moved them.
	steadiness     steadiness
	revisedThrough int64
	steady         bool
	day            daySums
}

// backlog holds a tag's samples that came after newer ones, or were marked historical.
type backlog struct {
	// samples[:done] have been worked in, and are kept because the next ones continue their window.
	samples []held
	done    int
	// beforeGap is the tag's last slot before its latest gap, which ended in the window gapEnd.
	beforeGap slot
	gapEnd    int64
	// joined is the window in which the samples continue the live ones without a break, if any.
	joined int64
}

// Revision is a closed window that late samples have touched.
type Revision struct {
	Unit int
	Time time.Time
	// tags holds what is known of each of the unit's channels.
	tags []revisedTag
}

// revisedTag is one tag's late summary. One that is not certain may only fill a hole in the stored row.
type revisedTag struct {
	summary
	known, certain bool
}

func (m *Monitor) lateWork(u *unit) *lateWork {
	if u.late == nil {
		u.late = &lateWork{from: math.MaxInt64, to: math.MinInt64, keepFrom: m.closed + 1, revisedThrough: notStarted}
		m.lateUnits = append(m.lateUnits, u)
	}
	u.late.touchedAt = m.closed
	return u.late
}

// noteLate records that a tag's next sample falls in a closed window.
func (m *Monitor) noteLate(c *channel, window int64) {
	late, from := m.lateWork(c.unit), window
	// Windows that passed while hxmon was down have no row yet, though the value before held through them.
	if c.started() && c.Current.Window < window {
		from = max(c.Current.Window+1, window-reach)
	}
	late.from, late.to, late.keepFrom = min(late.from, from), max(late.to, window), min(late.keepFrom, from)
}

func (c *channel) noteGap(end int64) {
	if c.backlog == nil {
		c.backlog = &backlog{}
	}
	c.backlog.beforeGap, c.backlog.gapEnd = c.Current, end
}

func (c *channel) addOutOfOrder(m *Monitor, next held) {
	if c.backlog == nil {
		c.backlog = &backlog{gapEnd: notStarted}
	}
	if len(c.backlog.samples) < maxBacklog {
		c.backlog.samples = append(c.backlog.samples, next)
		m.lateWork(c.unit)
	}
}

// Revisions returns the closed windows that late samples have touched since the last call, oldest first for each unit.
func (m *Monitor) Revisions() []Revision {
	var revisions []Revision
	m.lateUnits = slices.DeleteFunc(m.lateUnits, func(u *unit) bool {
		before := len(revisions)
		revisions = u.appendRevisions(revisions, m.grid, m.closed)
		if len(revisions) > before || m.closed-u.late.touchedAt <= reach {
			return false
		}
		u.flushLateDay(m.grid.start(m.closed + 1))
		u.late = nil
		for i := range u.channels {
			if b := u.channels[i].backlog; b != nil {
				b.samples, b.done = nil, 0
			}
		}
		return true
	})
	return revisions
}

func (u *unit) appendRevisions(revisions []Revision, g grid, closed int64) []Revision {
	late := u.late
	if late.to >= closed-reach {
		late.to = closed
	}
	var windows []int64
	forwarded := make([]lane, len(u.channels))
	for i := range u.channels {
		c := &u.channels[i]
		windows = appendSampled(windows, &c.lane, late.from, min(late.to, closed))
		forwarded[i], windows = c.forwardedLane(g, closed, windows)
	}
	slices.Sort(windows)
	for _, window := range slices.Compact(windows) {
		revision := Revision{Unit: u.index, Time: g.time(window), tags: make([]revisedTag, len(u.channels))}
		for i := range u.channels {
			revision.tags[i] = u.channels[i].revise(g, window, &forwarded[i])
		}
		revisions = append(revisions, revision)
	}

	slowest, fastest := closed+1, int64(notStarted)
	for i := range u.channels {
		slowest, fastest = min(slowest, u.channels[i].Current.Window), max(fastest, u.channels[i].Current.Window)
	}
	late.from, late.to, late.keepFrom = math.MaxInt64, math.MinInt64, max(slowest, min(fastest, closed+1)-lag)
	for i := range u.channels {
		u.channels[i].forget(late.keepFrom)
	}
	return revisions
}

// appendSampled appends the windows in [from, to] that have a sample or lie within reach after one. A stray old
// timestamp so touches a few windows, and not all since.
func appendSampled(windows []int64, l *lane, from, to int64) []int64 {
	if from > to || !l.started() {
		return windows
	}
	next := from
	visit := func(sampled int64) {
		for next = max(next, sampled); next <= min(sampled+reach, to); next++ {
			windows = append(windows, next)
		}
	}
	for i := range l.Past {
		visit(l.Past[i].Window)
	}
	visit(l.Current.Window)
	return windows
}

// forwardedLane puts the tag's backlog in order, and appends the closed windows that its new samples touch.
func (c *channel) forwardedLane(g grid, closed int64, windows []int64) (lane, []int64) {
	l, b := newLane(), c.backlog
	if b == nil || len(b.samples) == 0 {
		return l, windows
	}
	from, to := int64(math.MaxInt64), int64(math.MinInt64)
	for _, s := range b.samples[b.done:] {
		from, to = min(from, g.window(s.At)), max(to, g.window(s.At))
	}
	slices.SortStableFunc(b.samples, func(a, b held) int { return cmp.Compare(a.At, b.At) })
	// The live samples before the gap make the gap's first window whole.
	b.joined = notStarted
	for _, seed := range []*slot{&b.beforeGap, &c.Current} {
		if seed.Last.At != 0 && seed.Last.At <= b.samples[0].At && seed.Window >= g.window(b.samples[0].At)-1 {
			l.Current, b.joined = *seed, seed.Window
		}
	}
	for _, s := range b.samples {
		l.add(g, s, g.window(s.At), notStarted)
	}
	windows = appendSampled(windows, &l, from, min(to, closed))

	// Keep the last two windows for the samples that continue them, and those of windows still open for later.
	keepFrom := g.start(min(l.Current.Window, closed+1) - 1)
	first := slices.IndexFunc(b.samples, func(s held) bool { return s.At >= keepFrom })
	b.samples = slices.Clone(b.samples[max(0, first-1):])
	if b.done = slices.IndexFunc(b.samples, func(s held) bool { return g.window(s.At) > closed }); b.done < 0 {
		b.done = len(b.samples)
	} else {
		c.unit.late.touchedAt = closed
	}
	return l, windows
}

// revise prefers forwarded samples inside a gap of the live ones. Elsewhere they may be repeats, and only fill holes.
func (c *channel) revise(g grid, window int64, forwarded *lane) revisedTag {
	live, liveKnown := c.summarise(g, window)
	if stored, ok := forwarded.summarise(g, window); ok && stored.fault == healthy && window <= forwarded.Current.Window {
		b := c.backlog
		inGap := window == b.joined || window > c.Current.Window || window > b.beforeGap.Window && window < b.gapEnd
		if inGap || live.fault != healthy {
			return revisedTag{stored, true, inGap}
		}
	}
	return revisedTag{live, liveKnown && live.fault != silent, live.fault == healthy || live.fault == flagged || live.fault == outOfRange}
}

// Revise rates a window again from its late samples and the stored row, which is nil when there is none. It reports
// whether the result should replace that row. It raises no alert.
func (m *Monitor) Revise(revision Revision, stored *result.Rating) (result.Rating, bool) {
	u := &m.units[revision.Unit]
	if stored == nil {
		stored = &result.Rating{}
	}
	in := u.joinInputs(revision, stored)
	late := m.lateWork(u)
	// A backlog comes in pieces, so its latest window may come again.
	if window := m.grid.window(revision.Time.UnixNano()); window != late.revisedThrough {
		if in.worst() == healthy {
			if window < late.revisedThrough {
				late.steadiness = steadiness{}
			}
			late.steady = late.steadiness.observe(u, &in, m.grid.start(window+1), m.grid.interval)
			late.revisedThrough = window
			u.followPhaseChange(&in)
		}
	}
	var out result.Rating
	counted := stored.Status == result.OK || stored.Status == result.Transient
	u.assess(&out, revision.Time, &in, late.steady, !counted)
	if !differs(&out, stored) {
		return out, false
	}
	if !counted && (out.Status == result.OK || out.Status == result.Transient) {
		if at := out.Time.UnixNano(); at < late.day.Start || at >= late.day.End {
			u.flushLateDay(m.grid.start(m.closed + 1))
			late.day.turnTo(at, u.location)
		}
		late.day.add(&out, u.interval)
		u.learnScale(&out, &in)
	}
	return out, true
}

// joinInputs takes each reading from the late samples where they are certain or the stored row lacks it.
func (u *unit) joinInputs(revision Revision, stored *result.Rating) inputs {
	var in inputs
	first := 0
	for r := range roles {
		tags := revision.tags[first : first+len(u.inputs[r].channels)]
		first += len(tags)
		value, isStored := stored.Get(roleFields[r])
		if isStored && slices.ContainsFunc(tags, func(t revisedTag) bool { return !t.known || !t.certain }) {
			in[r] = summary{mean: value}
			continue
		}
		for i, tag := range tags {
			c := &u.inputs[r].channels[i]
			if c.summary = tag.summary; !isStored && c.habits.Frozen && c.fault == healthy {
				c.summary = summary{fault: frozen}
			}
		}
		u.gatherRole(r, &in)
	}
	return in
}

// differs reports whether a revised window brings other readings than the stored one.
func differs(revised, stored *result.Rating) bool {
	for _, field := range roleFields {
		a, hasA := revised.Get(field)
		b, hasB := stored.Get(field)
		// A smaller change is the store's rounding.
		if hasA != hasB || math.Abs(a-b) > 1e-7*math.Abs(a) {
			return true
		}
	}
	return false
}

// flushLateDay adds the late windows to today, or makes a day of them if the trend has none that late.
func (u *unit) flushLateDay(now int64) {
	if u.late == nil || u.late.day.RunningHours == 0 {
		return
	}
	day := &u.late.day
	if u.Today.End <= day.Start && day.End > now {
		u.endDay(&u.Today, now)
		u.Today.turnTo(day.Start, u.location)
	}
	if day.Start == u.Today.Start {
		u.Today.absorb(day)
	} else if day.Start > u.Trend.LastDay.UnixNano() || u.Trend.LastDay.IsZero() {
		u.endDay(day, now)
	}
	*day = daySums{}
}

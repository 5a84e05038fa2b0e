package monitor

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/collect"
	"github.com/hxmon/hxmon/internal/core/rate"
	"github.com/hxmon/hxmon/internal/core/saved"
	"github.com/hxmon/hxmon/internal/core/trend"
	"github.com/hxmon/hxmon/internal/model/result"
)

func (x *exchanger) state(withOpenWindows bool) *saved.State {
	s := &saved.State{
		Interval: x.cfg.Interval, Tags: make([]saved.Tag, len(x.tags)),
		Screen: x.screen.Learned, Rate: x.rater.Learned, Today: x.today, Trend: x.trend, Conditions: x.watch.Conditions(),
		Member: x.savedMembership(), Provenance: x.Provenance,
	}
	for i := range x.tags {
		tag := &x.screen.Tags[i]
		s.Tags[i] = saved.Tag{Name: tag.Config.Name, Scale: tag.Reading.Scale, Offset: tag.Reading.Offset, Behaviour: tag.Behaviour}
		if withOpenWindows && x.tags[i].Started() {
			s.Tags[i].Series = &x.tags[i].Series
		}
	}
	return s
}

// adopt takes over a state, less whatever the config has made void.
func (x *exchanger) adopt(s *saved.State) {
	x.screen.Learned = s.Screen
	x.Provenance = s.Provenance
	x.today = s.Today
	x.trend = s.Trend
	x.watch.Restore(s.Conditions)
	x.adoptMembership(s.Member)
	x.rater.Adopt(s.Rate)
	for i := range x.tags {
		tag := &x.screen.Tags[i]
		for _, old := range s.Tags {
			if old.Name != tag.Config.Name || old.Scale != tag.Reading.Scale || old.Offset != tag.Reading.Offset {
				continue
			}
			tag.Behaviour = old.Behaviour
			if old.Series != nil && s.Interval == x.cfg.Interval {
				x.tags[i].Series = collect.Series{Past: slices.Clone(old.Series.Past), Current: old.Series.Current}
			}
		}
	}
	x.readTrend()
}

// Snapshot returns a unit's state, in a few kilobytes whatever the length of its history.
func (m *Monitor) Snapshot(unit int) ([]byte, error) { return m.units[unit].state(m.stopped).Encode() }

// Restore gives a unit the state of a snapshot.
func (m *Monitor) Restore(unit int, data []byte) error {
	x := &m.units[unit]
	s, err := saved.Decode(data)
	if err != nil {
		return fmt.Errorf("read the saved state of %s: %w", x.config.ID, err)
	}
	x.resume(s)
	for i := range x.tags {
		// No source has vouched for the value while hxmon was down.
		if x.tags[i].Started() {
			last := &x.tags[i].Current.Last
			last.Until = min(last.Until, last.At+int64(x.screen.Tags[i].Config.MaxAge))
		}
	}
	return nil
}

// Unsaved returns the units whose state has changed materially since the last call.
func (m *Monitor) Unsaved() []int {
	var units []int
	for i := range m.units {
		if m.units[i].unsaved {
			m.units[i].unsaved = false
			units = append(units, i)
		}
	}
	return units
}

// Reconfigure returns a monitor for a new config, with the state and open windows of the exchangers that keep their
// id. The old monitor must not be used again.
func (m *Monitor) Reconfigure(cfg *config.Config) *Monitor {
	next := New(cfg, m.sink)
	previous := make(map[string]*exchanger, len(m.units))
	for x := range m.watched {
		previous[x.config.ID] = x
	}
	now := m.grid.Time(m.closed + 1)
	if m.closed != collect.Never {
		// With another interval, the first new window starts after the last closed one, so no time is rated twice.
		next.closed = next.grid.Window(now.UnixNano() - 1)
	}
	for x := range next.watched {
		if old, ok := previous[x.config.ID]; ok {
			old.flushLateDay(now.UnixNano())
			x.resume(old.state(true))
			x.followSettings(now)
			x.report(x.watch.EndObsolete(now))
		}
		x.unsaved = true
	}
	return next
}

// Annotate tells a unit all that people have recorded about it. It holds from now on, and for Rebuild and Relearn.
func (m *Monitor) Annotate(unit int, all result.Annotations) { m.units[unit].annotations = all }

// Rebuild follows a unit's trend anew through all its days, oldest first, and the cleanings that people recorded.
// The sink gets every cleaning that the trend reveals, and the outlook.
func (m *Monitor) Rebuild(unit int, days []result.Day, recorded []result.Cleaning) {
	x := &m.units[unit]
	recorded = slices.SortedFunc(slices.Values(recorded), func(a, b result.Cleaning) int { return a.Time.Compare(b.Time) })
	x.trend = trend.Trend{}
	x.restarted = false
	if len(days) > 0 {
		x.OlderUntil = time.Time{}
	}
	var settings result.Settings
	for i := range days {
		settings = x.noteSettings(&days[i], settings)
		for len(recorded) > 0 && recorded[0].Time.Before(days[i].Time.Add(24*time.Hour)) {
			x.trend.Clean(recorded[0].Time)
			recorded = recorded[1:]
		}
		x.followDay(&days[i])
	}
	if settings != "" && settings != x.period.settings {
		x.restartTrend()
	}
	for _, cleaning := range recorded {
		x.trend.Clean(cleaning.Time)
	}
	x.reportTrend()
	m.valueNetworks()
}

// NeedsBaseline reports whether a unit has a baseline period and has learned nothing of it, as after the period was
// set or moved, or has learned it under other laws of the films.
func (m *Monitor) NeedsBaseline(unit int) bool { return m.units[unit].rater.NeedsBaseline() }

// Relearn learns a unit's baseline from the stored ratings of its period. What the unit had learned before stays if it
// covers more time, as when the store no longer holds those windows.
func (m *Monitor) Relearn(unit int, eachStored func(from, to time.Time, visit func(*result.Rating) error) error) error {
	x := &m.units[unit]
	known := x.rater.Baseline
	if known == nil {
		return nil
	}
	fresh := rate.New(x.config)
	var previous time.Time
	err := eachStored(known.From, known.To, func(r *result.Rating) error {
		// A backfill may have had another interval than the daemon, so a window counts for the time since the one before.
		length := min(r.Time.Sub(previous), max(m.cfg.Interval, time.Hour))
		if previous.IsZero() {
			length = m.cfg.Interval
		}
		previous = r.Time
		r = x.underPresentSettings(r)
		if r != nil && r.Status == result.OK && !x.annotations.Excludes(r.Time) {
			fresh.Learn(r, length)
		}
		return nil
	})
	// A better law is worth more than half of the hours.
	x.spare = nil
	if err == nil && (fresh.Baseline.Hours() > known.Hours() || x.rater.NeedsBaseline() && fresh.Baseline.Hours() > known.Hours()/2) {
		fresh.First = cmp.Or(x.rater.First, fresh.First)
		x.rater.Learned = fresh.Learned
		x.unsaved = true
	}
	return err
}

package monitor

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/fouling"
	"github.com/hxmon/hxmon/internal/model/result"
)

// stateVersion changes when an older hxmon could misread a snapshot. Adding a member does not need it.
const stateVersion = 1

// state is what a unit has learned. Its JSON is part of the store's format.
type state struct {
	Usual      usual               `json:"usual"`
	Steadiness steadiness          `json:"steadiness"`
	Watch      watch               `json:"watch"`
	Today      daySums             `json:"today"`
	Trend      fouling.Trend       `json:"trend"`
	Baseline   *fouling.Baseline   `json:"baseline,omitempty"`
	Friction   [2]fouling.Friction `json:"friction"`
}

type snapshot struct {
	Version int `json:"version"`
	state
	Interval time.Duration `json:"interval_ns"`
	Tags     []tagState    `json:"tags"`
}

type tagState struct {
	Name string `json:"name"`
	// Scale and Offset show whether the tag is still read in the same unit.
	Scale  float64 `json:"scale"`
	Offset float64 `json:"offset"`
	Habits habits  `json:"habits"`
	// Lane is kept only at a clean stop. From an older snapshot it would pass old values off as the latest.
	Lane *lane `json:"lane,omitempty"`
}

func (u *unit) snapshot(withLanes bool) snapshot {
	s := snapshot{Version: stateVersion, state: u.state, Interval: u.interval, Tags: make([]tagState, len(u.channels))}
	for i := range u.channels {
		c := &u.channels[i]
		s.Tags[i] = tagState{Name: c.tag.Name, Scale: c.reading.Scale, Offset: c.reading.Offset, Habits: c.habits}
		if withLanes && c.started() {
			s.Tags[i].Lane = &c.lane
		}
	}
	return s
}

// adopt takes over a snapshot, less whatever the config has made void.
func (u *unit) adopt(s *snapshot) {
	configured := u.Baseline
	u.state = s.state
	if configured == nil || s.Baseline == nil || !configured.SameSetup(s.Baseline) {
		if u.Baseline = configured; configured != nil {
			u.Friction = [2]fouling.Friction{}
		}
	}
	for i := range u.channels {
		c := &u.channels[i]
		for _, tag := range s.Tags {
			if tag.Name != c.tag.Name || tag.Scale != c.reading.Scale || tag.Offset != c.reading.Offset {
				continue
			}
			if c.habits = tag.Habits; tag.Lane != nil && s.Interval == u.interval {
				c.lane = lane{Past: slices.Clone(tag.Lane.Past), Current: tag.Lane.Current}
			}
		}
	}
	u.outlook = u.Trend.Outlook(u.config)
}

// Snapshot returns a unit's state, in a few kilobytes whatever the length of its history.
func (m *Monitor) Snapshot(unit int) ([]byte, error) {
	return json.Marshal(m.units[unit].snapshot(m.stopped))
}

// Restore gives a unit the state of a snapshot.
func (m *Monitor) Restore(unit int, data []byte) error {
	u := &m.units[unit]
	var s snapshot
	if err := json.Unmarshal(data, &s); err != nil {
		return fmt.Errorf("read the saved state of %s: %w", u.config.ID, err)
	}
	if s.Version != stateVersion {
		return fmt.Errorf("the saved state of %s has version %d, and this hxmon reads version %d", u.config.ID, s.Version, stateVersion)
	}
	u.adopt(&s)
	for i := range u.channels {
		// No source has vouched for the value while hxmon was down.
		if c := &u.channels[i]; c.started() {
			c.Current.Last.Until = min(c.Current.Last.Until, c.Current.Last.At+int64(c.tag.MaxAge))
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
	previous := make(map[string]*unit, len(m.units))
	for i := range m.units {
		previous[m.units[i].config.ID] = &m.units[i]
	}
	now := m.grid.time(m.closed + 1)
	if m.closed != notStarted {
		// With another interval, the first new window starts after the last closed one, so no time is rated twice.
		next.closed = next.grid.window(now.UnixNano() - 1)
	}
	for i := range next.units {
		u := &next.units[i]
		if old, ok := previous[u.config.ID]; ok {
			old.flushLateDay(now.UnixNano())
			u.adopt(new(old.snapshot(true)))
			u.dropObsoleteAlerts(now)
		}
		u.unsaved = true
	}
	return next
}

// dropObsoleteAlerts ends the alerts that the config no longer lets the unit judge.
func (u *unit) dropObsoleteAlerts(now time.Time) {
	const why = "the config no longer has this check"
	e, w := u.config, &u.Watch
	hasRf := e.FoulingLimit > 0 && e.Area > 0 && (u.datasheet != nil || u.Baseline != nil) && (e.Hot.Flow != nil || e.Cold.Flow != nil)
	for trigger, rule := range u.triggers {
		if !rule.Enabled || trigger == &w.Imbalance && (e.Hot.Flow == nil || e.Cold.Flow == nil) ||
			(trigger == &w.Fouling || trigger == &w.Forecast) && !hasRf {
			u.resolve(trigger, now, why)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(w.Sensors)) {
		if !e.Alerts.Sensor.Enabled || !slices.ContainsFunc(u.channels, func(c channel) bool { return c.tag.Name == name }) {
			u.resolve(w.Sensors[name], now, why)
			delete(w.Sensors, name)
		}
	}
}

// Firing returns a unit's standing alerts, oldest first.
func (m *Monitor) Firing(unit int) []alerts.Alert {
	u := &m.units[unit]
	var firing []alerts.Alert
	for trigger := range u.triggers {
		if trigger.Alert != nil {
			firing = append(firing, *trigger.Alert)
		}
	}
	for _, trigger := range u.Watch.Sensors {
		if trigger.Alert != nil {
			firing = append(firing, *trigger.Alert)
		}
	}
	slices.SortFunc(firing, func(a, b alerts.Alert) int { return cmp.Or(a.Raised.Compare(b.Raised), cmp.Compare(a.ID, b.ID)) })
	return firing
}

// Rebuild folds a unit's trend anew from all its days, oldest first, and the cleanings that people recorded.
// The sink gets every cleaning that the trend reveals, and the outlook.
func (m *Monitor) Rebuild(unit int, days []result.Day, recorded []result.Cleaning) {
	u := &m.units[unit]
	recorded = slices.SortedFunc(slices.Values(recorded), func(a, b result.Cleaning) int { return a.Time.Compare(b.Time) })
	u.Trend = fouling.Trend{}
	for i := range days {
		for len(recorded) > 0 && recorded[0].Time.Before(days[i].Time.Add(24*time.Hour)) {
			u.Trend.Clean(recorded[0].Time)
			recorded = recorded[1:]
		}
		if cleaning := u.Trend.Add(u.config, &days[i], u.resolution()); cleaning != nil {
			u.sink.Cleaning(unit, *cleaning)
		}
	}
	for _, cleaning := range recorded {
		u.Trend.Clean(cleaning.Time)
	}
	u.refreshOutlook()
}

// NeedsBaseline reports whether a unit has a baseline period and has learned nothing of it, as after the period was
// set or moved.
func (m *Monitor) NeedsBaseline(unit int) bool {
	b := m.units[unit].Baseline
	return b != nil && b.Hours() == 0
}

// Relearn learns a unit's baseline from the stored ratings of its period. What the unit had learned before stays if it
// covers more time, as when the store no longer holds those windows.
func (m *Monitor) Relearn(unit int, eachStored func(from, to time.Time, visit func(*result.Rating) error) error) error {
	u := &m.units[unit]
	known, friction := u.Baseline, u.Friction
	if known == nil {
		return nil
	}
	u.Baseline, u.Friction = fouling.NewBaseline(u.config), [2]fouling.Friction{}
	var previous time.Time
	err := eachStored(known.From, known.To, func(r *result.Rating) error {
		// A backfill may have had another interval than the daemon, so a window counts for the time since the one before.
		length := min(r.Time.Sub(previous), max(u.interval, time.Hour))
		if previous.IsZero() {
			length = u.interval
		}
		if previous = r.Time; r.Status == result.OK {
			u.learn(r, length)
		}
		return nil
	})
	if err != nil || u.Baseline.Hours() <= known.Hours() {
		u.Baseline, u.Friction = known, friction
	} else {
		u.unsaved = true
	}
	return err
}

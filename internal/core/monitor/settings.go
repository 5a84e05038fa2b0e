package monitor

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/complete"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/core/saved"
	"github.com/hxmon/hxmon/internal/core/settings"
	"github.com/hxmon/hxmon/internal/core/trend"
	"github.com/hxmon/hxmon/internal/model/result"
)

// Results from different settings must not meet in one baseline, trend or alert, because the step between them
// would pass for fouling or for a cleaning. Settings differ after an edit of the config, and across a dated change.

// period is a time in which one state of an exchanger's config holds: from and until, in Unix nanoseconds.
type period struct {
	config      *config.Exchanger
	settings    result.Settings
	from, until int64
}

func (p *period) holds(at time.Time) bool { return p.from <= at.UnixNano() && at.UnixNano() < p.until }

// periodsOf returns an exchanger's periods, oldest first. There is one unless it has dated changes.
func periodsOf(cfg *config.Config, e *config.Exchanger) []period {
	periods := make([]period, 0, len(e.Earlier)+1)
	from := int64(math.MinInt64)
	for i := range e.Earlier {
		earlier := &e.Earlier[i]
		periods = append(periods, period{&earlier.Exchanger, settings.Of(cfg, &earlier.Exchanger), from, earlier.Until.UnixNano()})
		from = earlier.Until.UnixNano()
	}
	return append(periods, period{e, settings.Of(cfg, e), from, math.MaxInt64})
}

// timeline is an exchanger's settings over time.
type timeline struct {
	periods []period
	// period is the one in use.
	period *period
	saved.Provenance
	// restarted says that the trend has started over since it was last built from the stored days.
	restarted bool
	// spare rates stored windows under one of the periods. It is nil between uses.
	spare *exchanger
}

func newTimeline(cfg *config.Config, e *config.Exchanger) timeline {
	periods := periodsOf(cfg, e)
	return timeline{periods: periods, period: &periods[len(periods)-1]}
}

func (t *timeline) periodAt(at time.Time) *period {
	return &t.periods[slices.IndexFunc(t.periods, func(p period) bool { return p.holds(at) })]
}

// periodWith returns nil for settings that the config does not have at any time.
func (t *timeline) periodWith(s result.Settings) *period {
	index := slices.IndexFunc(t.periods, func(p period) bool { return p.settings == s })
	if index < 0 {
		return nil
	}
	return &t.periods[index]
}

// use sets the exchanger up for a period. It keeps the open windows, and nothing that it has learned.
func (x *exchanger) use(p *period) {
	before := *x
	x.period = p
	x.init(x.cfg, x.index, x.sink)
	x.tags, x.late, x.annotations = before.tags, before.late, before.annotations
	x.screen.KeepTagsIn(before.screen.Tags)
}

// resume takes over the state of an earlier run or config. What it has learned of the clean unit is void after an edit.
func (x *exchanger) resume(s *saved.State) {
	p := x.periodWith(s.Provenance.Settings)
	if p == nil && s.Provenance.Settings != "" {
		s.Rate, s.Member = x.rater.Learned, nil
	} else if p != nil && p != x.period {
		x.use(p)
	}
	x.adopt(s)
}

// followSettings moves on to the settings that hold at a time, and starts over if those behind the state are others.
func (x *exchanger) followSettings(at time.Time) {
	if !x.period.holds(at) {
		s := x.state(false)
		x.use(x.periodAt(at))
		x.adopt(s)
	}
	if x.Settings == x.period.settings {
		return
	}
	before := x.Settings
	x.Settings = x.period.settings
	if before == "" {
		return
	}
	if x.periodWith(before) == nil {
		x.OlderUntil = at.UTC()
	}
	x.restarted = true
	x.today = trend.DaySums{}
	if x.late != nil {
		x.late.day = trend.DaySums{}
	}
	x.restartTrend()
	conditions := x.watch.Conditions()
	for _, condition := range conditions {
		if condition.Alert != nil && JudgesResults(condition.Alert) {
			end := slices.MaxFunc([]time.Time{at, condition.Alert.Raised}, time.Time.Compare)
			x.report([]alerts.Alert{condition.Alert.Resolve(end, "the exchanger's settings have changed")})
		}
	}
	x.watch.Restore(slices.DeleteFunc(conditions, followsResults))
	x.reportTrend()
}

// FollowSettings does for a unit that is restored late what Start does for all.
func (m *Monitor) FollowSettings(unit int, now time.Time) {
	m.units[unit].followSettings(now)
	m.valueNetworks()
}

// JudgesResults reports whether an alert judges results. The others judge the samples, which no setting of the
// exchanger changes and the store does not keep.
func JudgesResults(a *alerts.Alert) bool {
	// Screening names one tag. A network's balances, which depend on the fluids' data, list their suspects.
	byBalances := len(a.Tags) > 0 || a.Tag == ""
	return a.Kind != alerts.NoData && (a.Kind != alerts.Sensor || byBalances)
}

func followsResults(c alerts.Condition) bool {
	return JudgesResults(cmp.Or(c.Alert, &alerts.Alert{Kind: c.Kind, Tag: c.Tag}))
}

// restartTrend keeps only the date of the last cleaning.
func (x *exchanger) restartTrend() {
	x.trend = trend.Trend{LastCleaning: x.trend.LastCleaning}
	x.days = nil
}

// noteSettings starts the trend over at a stored day whose settings are not those of the day before. It returns the day's.
func (x *exchanger) noteSettings(day *result.Day, before result.Settings) result.Settings {
	if day.Settings == "" {
		return before
	}
	if before != "" && day.Settings != before {
		x.restartTrend()
	}
	end := day.Time.Add(24 * time.Hour)
	if day.Settings != x.periodAt(day.Time).settings && day.Settings != x.periodAt(end.Add(-time.Nanosecond)).settings && end.After(x.OlderUntil) {
		x.OlderUntil = end
	}
	return day.Settings
}

// underPresentSettings returns a stored window as the config rates it, or nil where its readings cannot tell.
func (x *exchanger) underPresentSettings(stored *result.Rating) *result.Rating {
	p := x.periodAt(stored.Time)
	switch {
	case stored.Settings == p.settings || stored.Settings == "":
		return stored
	case stored.Settings.Readings() != p.settings.Readings() || x.train != nil:
		return nil
	}
	return x.rateAlone(p, stored)
}

// rateAlone rates a stored window's readings, with nothing learned from any other.
func (x *exchanger) rateAlone(p *period, stored *result.Rating) *result.Rating {
	if x.spare == nil || x.spare.period != p {
		x.spare = &exchanger{timeline: timeline{periods: x.periods, period: p}}
		x.spare.init(x.cfg, x.index, nil)
	}
	var w reading.Window
	var rated result.Rating
	x.spare.screenStored(stored, &w)
	x.spare.rate(&w, new(complete.Inputs), 0, &rated)
	return &rated
}

// NeedsRebuild reports whether the stored days may say more about a unit's trend than its state does: after an edit
// that may have been taken back, or with dated changes that may have been entered late.
func (m *Monitor) NeedsRebuild(unit int) bool {
	x := &m.units[unit]
	return x.restarted || len(x.periods) > 1
}

// Settings returns the fingerprint of a unit's settings at a time.
func (m *Monitor) Settings(unit int, at time.Time) result.Settings {
	return m.units[unit].periodAt(at).settings
}

// sameResult is the relative difference up to which two ratings of the same readings count as made under the same
// settings. It is far above the store's rounding, and moves Rf by less than its uncertainty.
const sameResult = 0.005

// RatesAlike reports whether the config gives a stored window's readings the same values of some fields.
func (m *Monitor) RatesAlike(unit int, stored *result.Rating, fields ...result.Field) bool {
	x := &m.units[unit]
	if x.train != nil {
		return false
	}
	rated := x.rateAlone(x.periodAt(stored.Time), stored)
	x.spare = nil
	return !slices.ContainsFunc(fields, func(f result.Field) bool {
		return math.Abs(rated.Number(f)-stored.Number(f)) > sameResult*math.Abs(stored.Number(f))
	})
}

// Stamp returns a snapshot of the first release, which did not note its settings, as one under the given settings.
func Stamp(snapshot []byte, s result.Settings) ([]byte, error) {
	state, err := saved.Decode(snapshot)
	if err != nil {
		return nil, err
	}
	state.Provenance.Settings = s
	return state.Encode()
}

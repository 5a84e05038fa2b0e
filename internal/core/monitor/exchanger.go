package monitor

import (
	"slices"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/collect"
	"github.com/hxmon/hxmon/internal/core/complete"
	"github.com/hxmon/hxmon/internal/core/rate"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/core/screen"
	"github.com/hxmon/hxmon/internal/core/trend"
	"github.com/hxmon/hxmon/internal/model/observed"
	"github.com/hxmon/hxmon/internal/model/result"
)

// exchanger holds each phase's state for one exchanger.
type exchanger struct {
	index  int
	cfg    *config.Config
	config *config.Exchanger
	sink   Sink

	// tags has the order of screen.Tags.
	tags   []collect.Tag
	screen screen.Exchanger
	rater  rate.Exchanger
	watch  *alerts.Watch
	today  trend.DaySums
	trend  trend.Trend
	// annotations come from the store, and are no part of the saved state.
	annotations result.Annotations
	// observed and unexplained are what the trend says, as of its last change.
	observed    observed.Trend
	unexplained float64

	membership
	timeline

	// late is nil while no late samples are being worked in.
	late *lateWork
	// unsaved says that the state has changed in a way that a restart must not lose.
	unsaved    bool
	sinceSaved time.Duration
}

func (x *exchanger) init(cfg *config.Config, index int, sink Sink) {
	e := x.period.config
	*x = exchanger{
		membership: x.membership, timeline: x.timeline,
		index: index, cfg: cfg, config: e, sink: sink, screen: screen.New(cfg, e), rater: rate.New(e),
		sinceSaved: time.Duration(index) * cfg.Interval % time.Hour,
	}
	facts := observed.Exchanger{
		Site: cfg.Site, ID: e.ID, Interval: cfg.Interval, Location: cfg.Location, Geometry: e.Geometry, FoulingLimit: e.FoulingLimit,
		DesignFlows: [2]float64{e.Hot.DesignFlow, e.Cold.DesignFlow}, Units: cfg.Units,
		HasRf: x.rater.WhyNoRf() == "", HasImbalance: e.HasHeatBalance(),
	}
	for _, side := range reading.Sides {
		roles := side.Roles()
		facts.SideTags[side] = x.screen.AppendTagNames(nil, roles.Flow, roles.Inlet, roles.Outlet)
	}
	if x.train != nil {
		x.rater.InferredDuty = x.train.Rateable(x.position)
		facts.HasRf = x.rater.WhyNoRf() == ""
		facts.HasImbalance = false
		facts.Tags = x.train.AlertKeys(x.position)
	}
	x.tags = make([]collect.Tag, len(x.screen.Tags))
	for i := range x.tags {
		x.tags[i].Series = collect.NewSeries()
		facts.Tags = append(facts.Tags, x.screen.Tags[i].Config.Name)
	}
	x.watch = alerts.NewWatch(facts, e.Alerts.Settings())
	x.readTrend()
}

// collect fills in a window's tags.
func (x *exchanger) collect(grid collect.Grid, window int64, w *reading.Window) {
	w.Balances = nil
	w.Tags = slices.Grow(w.Tags[:0], len(x.tags))[:len(x.tags)]
	for i := range x.tags {
		tag := &x.tags[i]
		summary, _ := tag.Summarise(grid, window)
		w.Tags[i] = x.screen.Tags[i].UnlessFrozen(summary)
		if len(tag.Past) > 0 && x.late == nil {
			tag.Forget(window + 1)
		}
	}
}

// learnFor returns the time for which a window counts toward the baseline.
func (x *exchanger) learnFor(start time.Time) time.Duration {
	if x.annotations.Excludes(start) {
		return 0
	}
	return x.cfg.Interval
}

// rate completes a screened window and rates it. in is scratch space. A network has done its part before.
func (x *exchanger) rate(w *reading.Window, in *complete.Inputs, learnFor time.Duration, out *result.Rating) {
	complete.Exchanger(x.config, w, in)
	x.rater.Rate(w, in, learnFor, out)
	if x.train != nil {
		x.train.Annotate(x.position, w, out)
	}
	x.qualify(out)
	out.Settings = x.period.settings
}

// judge completes what has been seen of a rated window, and lets it move the alerts.
func (x *exchanger) judge(w *reading.Window, seen *observed.Window, end int64) {
	seen.End = time.Unix(0, end)
	seen.Number = end / int64(x.cfg.Interval)
	seen.Steady = w.Steady
	seen.Excluded = x.annotations.Excludes(w.Time)
	if x.screen.Review(w, &seen.Rating, end, &seen.Sensors) {
		x.unsaved = true
	}
	if x.train != nil {
		x.train.Review(x.position, &seen.Rating, &seen.Sensors)
	}
	x.report(x.watch.Window(seen, &x.observed))
}

func (x *exchanger) report(changes []alerts.Alert) {
	for i := range changes {
		x.sink.Alert(x.index, changes[i])
		x.unsaved = true
	}
	if len(changes) > 0 && x.watch.Doubted() != x.observed.Outlook.Doubted {
		x.reportTrend()
	}
}

// qualify applies to a rating what the exchanger's history says of it.
func (x *exchanger) qualify(r *result.Rating) {
	trend.Widen(r, x.unexplained)
	if x.observed.Outlook.Doubted {
		r.Clear(result.LossPerDay)
	}
}

// learn adds a window that has just closed to its day, and ends the day with its last window.
func (x *exchanger) learn(seen *observed.Window, end int64) {
	// It can take days to be sure that a sensor is frozen. Meanwhile the exchanger counts as running, but not as rated.
	if seen.MaybeFrozen && seen.Rating.Status == result.OK {
		seen.Rating.Status = result.Transient
	}
	at := seen.Rating.Time.UnixNano()
	if !x.today.Covers(at) {
		x.turnDay(at, end)
	}
	x.today.Add(&seen.Rating, x.cfg.Interval)
	// A crash costs the day's sums an hour at most. The exchangers take turns, so that a large plant is not saved at once.
	x.sinceSaved += x.cfg.Interval
	if x.sinceSaved >= time.Hour {
		x.sinceSaved = 0
		x.unsaved = true
	}
	if end >= x.today.End {
		x.flushLateDay(end)
		x.turnDay(end, end)
	}
}

// turnDay ends today at the time now, and starts the day that holds another time.
func (x *exchanger) turnDay(to, now int64) {
	x.endDay(now)
	x.today.StartDay(to, x.cfg.Location)
}

// endDay hands on what there is of today. Only a day that is over moves the daily rules.
func (x *exchanger) endDay(now int64) {
	if x.addDay(&x.today) && now >= x.today.End {
		x.report(x.watch.Day(time.Unix(0, now), &x.observed))
	}
}

// addDay hands a day to the sink and the trend, and reports whether it had enough running to count.
func (x *exchanger) addDay(sums *trend.DaySums) bool {
	day, counts := sums.Summarise(x.config.ID)
	if !counts {
		return false
	}
	if x.config.FoulingLimit > 0 {
		day.Set(result.FoulingLimit, x.config.FoulingLimit) // Exactly, not through float32.
	}
	day.Settings = x.period.settings
	x.sink.Day(x.index, &day)
	x.followDay(&day)
	x.reportTrend()
	return true
}

func (x *exchanger) followDay(day *result.Day) {
	if x.train != nil && !x.annotations.ExcludesDay(day.Time) {
		x.keepDay(day)
	}
	cleaning := x.trend.Add(x.config, day, x.screen.Resolution(), x.annotations)
	if cleaning != nil {
		x.sink.Cleaning(x.index, *cleaning)
	}
}

func (x *exchanger) readTrend() {
	x.observed = x.trend.Observed(x.config)
	x.unexplained = x.trend.Unexplained()
	if x.watch.Doubted() {
		x.observed.Outlook.Doubt()
	}
	x.observed.Outlook.OlderSettingsUntil = x.OlderUntil
	why := x.rater.WhyNoRf()
	if why != "" && x.observed.Outlook.Rf == nil {
		x.observed.Outlook.NoForecast = why
	}
	if x.train != nil {
		x.alone = x.observed.Outlook.Economics
		x.priceInNetwork()
	}
}

func (x *exchanger) reportTrend() {
	x.readTrend()
	x.unsaved = true
	if x.train != nil {
		x.train.outdated = true // It reports the outlook once it has priced it.
		return
	}
	x.sink.Outlook(x.index, x.observed.Outlook)
}

// forgetFuture drops what the exchanger holds from after a time.
func (x *exchanger) forgetFuture(now time.Time) {
	at := now.UnixNano()
	for i := range x.tags {
		if x.tags[i].Current.Last.At > at {
			x.tags[i] = collect.Tag{Series: collect.NewSeries()}
		}
	}
	x.screen.ForgetFuture(at)
	if x.today.Start > at {
		x.today = trend.DaySums{}
	}
	if x.trend.LastDay.After(now) {
		x.trend.Forget(now)
		x.reportTrend()
	}
}

// Package figure builds the charts of an exchanger, for its page, the calculator and reports.
package figure

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/chart"
	"github.com/hxmon/hxmon/internal/present/ranking"
)

const (
	// dailyFrom is the length of period from which charts show daily values instead of windows.
	dailyFrom = 15 * 24 * time.Hour
	// mostWindows is about one point for every two pixels of a half-width chart.
	mostWindows = 240
	// longestFill bounds the days in a row that are charted with no daily value, for a period far beyond the data.
	longestFill = 366
	day         = 24 * time.Hour
)

// Trends is one exchanger's history over a period, ready to be charted.
type Trends struct {
	// Daily says that the points are daily values and not windows.
	Daily bool
	// Thinned says that a point stands for several windows, whose range is drawn behind it.
	Thinned   bool
	Cleanings []result.Cleaning

	exchanger *plant.Exchanger
	system    display.System
	location  *time.Location
	from, to  time.Time
	rows      []row
	periods   []chart.Period
	// gap is the longest step between two points that a line may bridge.
	gap time.Duration
}

// row is a window or a day.
type row struct {
	time   time.Time
	rated  bool
	values *result.Values
	// extremes covers the windows from this row to the next. It is nil where every window has a row.
	extremes *result.Extremes
}

// LoadTrends reads what the charts of a period need. Its cost follows the points drawn, not the stored history.
func LoadTrends(ctx context.Context, history plant.History, e *plant.Exchanger, from, to time.Time, system display.System) (*Trends, error) {
	cfg := history.Config()
	t := &Trends{exchanger: e, system: system, location: cfg.Location, from: from, to: to}
	var err error
	if t.Cleanings, err = history.Cleanings(ctx, e.Config.ID); err != nil {
		return nil, err
	}
	if to.Sub(from) >= dailyFrom {
		err = t.loadDays(ctx, history)
	}
	if err == nil && !t.Daily {
		err = t.loadWindows(ctx, history)
	}
	if err == nil && t.Thinned && len(t.rows) > 0 {
		err = t.loadExtremes(ctx, history)
	}
	return t, err
}

// readWindows makes a row of each of at most limit windows, and returns them.
func (t *Trends) readWindows(ctx context.Context, history plant.History, limit int) ([]result.Rating, error) {
	ratings, err := history.Ratings(ctx, t.exchanger.Config.ID, t.from, t.to, limit)
	for i := range ratings {
		t.rows = append(t.rows, row{time: ratings[i].Time, rated: ratings[i].Status == result.OK, values: &ratings[i].Values})
	}
	return ratings, err
}

func (t *Trends) loadWindows(ctx context.Context, history plant.History) error {
	ratings, err := t.readWindows(ctx, history, mostWindows)
	interval := history.Config().Interval
	t.Thinned = t.to.Sub(t.from) > mostWindows*interval
	// Neighbours among thinned windows lie up to two of their slots apart; unthinned ones, exactly one window.
	t.gap = max(interval*3/2, t.to.Sub(t.from)/mostWindows*5/2)
	for i := 0; i < len(ratings) && !t.Thinned; i++ {
		t.markUnrated(ratings[i].Time, ratings[i].Time.Add(interval), ratings[i].Status)
	}
	return err
}

// loadDays also gives a row to each day that has no daily value, since its windows may show an event.
func (t *Trends) loadDays(ctx context.Context, history plant.History) error {
	days, err := history.Days(ctx, t.exchanger.Config.ID, t.from, t.to)
	if err != nil || len(days) == 0 {
		return err
	}
	t.Daily, t.Thinned, t.gap = true, true, day*3/2
	next := days[0].Time.In(t.location).AddDate(0, 0, -min(int(days[0].Time.Sub(t.from)/day), longestFill))
	fillUntil := func(end time.Time) {
		for count := 0; next.Before(end) && count < longestFill; count++ {
			t.rows = append(t.rows, row{time: next, values: &result.Values{}})
			next = next.AddDate(0, 0, 1)
		}
	}
	for i := range days {
		fillUntil(days[i].Time.Add(-day / 2))
		t.rows = append(t.rows, row{time: days[i].Time, rated: true, values: &days[i].Values})
		next = days[i].Time.In(t.location).AddDate(0, 0, 1)
	}
	fillUntil(t.to)
	return nil
}

// loadExtremes finds what happened between the rows, so that a brief event is not lost.
func (t *Trends) loadExtremes(ctx context.Context, history plant.History) error {
	bounds := make([]time.Time, 0, len(t.rows)+1)
	for _, r := range t.rows {
		bounds = append(bounds, r.time)
	}
	bounds = append(bounds, t.to)
	bounds[0] = t.from
	extremes, err := history.Extremes(ctx, t.exchanger.Config.ID, bounds)
	for i := range extremes {
		t.rows[i].extremes = &extremes[i]
		t.markUnrated(t.rows[i].time, bounds[i+1], extremes[i].Unrated...)
	}
	return err
}

// markUnrated adds to the strip at the foot of the charts. Transients are part of ordinary running and get no mark.
func (t *Trends) markUnrated(from, to time.Time, statuses ...result.Status) {
	strip := chart.Period{From: chart.Seconds(from), To: chart.Seconds(to), Color: chart.Muted, Strip: true}
	for _, status := range result.Statuses {
		if status != result.OK && status != result.Transient && slices.Contains(statuses, status) {
			strip.Label = strings.TrimPrefix(strip.Label+", "+strings.ToLower(display.Status(status)), ", ")
		}
	}
	if slices.ContainsFunc(statuses, ranking.Faulty) {
		strip.Color = chart.Alarm
	}
	last := len(t.periods) - 1
	if last >= 0 && t.periods[last].To == strip.From && t.periods[last].Label == strip.Label {
		t.periods[last].To = strip.To
	} else if strip.Label != "" {
		t.periods = append(t.periods, strip)
	}
}

// followsGap reports whether rows are missing before row i. History may be stored at a coarser step than the
// interval, so a long step is no gap where it is one of three equal ones in a row.
func (t *Trends) followsGap(i int) bool {
	step := func(i int) time.Duration { return t.rows[i].time.Sub(t.rows[i-1].time) }
	if i == 0 || step(i) <= t.gap {
		return false
	}
	for first := max(i-2, 1); first <= i && first+2 < len(t.rows) && !t.Daily; first++ {
		if step(first) == step(first+1) && step(first) == step(first+2) {
			return false
		}
	}
	return true
}

// points picks a point from each row, and leaves a gap where pick has none or rows are missing.
func (t *Trends) points(pick func(row) (chart.Point, bool)) []chart.Point {
	points := make([]chart.Point, 0, len(t.rows))
	for i, r := range t.rows {
		point, ok := pick(r)
		if !ok || t.followsGap(i) {
			points = append(points, chart.Gap())
		}
		if ok {
			point.X = chart.Seconds(r.time)
			points = append(points, point)
		}
	}
	return points
}

func (t *Trends) line(field result.Field, color chart.Color, style chart.Style) chart.Series {
	// Where a network's member has no reading, the balances' value takes its place.
	balanced, ok := field.FromBalances()
	if ok && t.exchanger.Config.Network != "" && !slices.ContainsFunc(t.rows, func(r row) bool { return r.values.Has(field) }) {
		field = balanced
	}
	unit, always := t.system.Unit(field.Quantity()), field.Measured()
	series := chart.Series{Name: field.Label(), Color: color, Style: style, Points: t.points(func(r row) (chart.Point, bool) {
		value, ok := r.values.Get(field)
		return chart.Point{Y: unit.FromSI(value)}, ok && (r.rated || always)
	})}
	if t.isInferred(field) {
		series.Name += ", inferred"
	}
	series.Range = t.points(func(r row) (chart.Point, bool) {
		if r.extremes == nil || !r.extremes.Low.Has(field) {
			return chart.Point{}, false
		}
		return chart.Point{Low: unit.FromSI(r.extremes.Low.Number(field)), High: unit.FromSI(r.extremes.High.Number(field))}, true
	})
	return series
}

// isInferred reports whether a field is the temperature that the heat balance gives.
func (t *Trends) isInferred(field result.Field) bool {
	return slices.ContainsFunc(t.rows, func(r row) bool { return r.values.IsInferred(field) })
}

func (t *Trends) band(field, uncertainty result.Field) chart.Series {
	unit := t.system.Unit(field.Quantity())
	return chart.Series{Name: "95% band", Color: chart.Secondary, Style: chart.Band, Points: t.points(func(r row) (chart.Point, bool) {
		value, ok := r.values.Get(field)
		margin, known := r.values.Get(uncertainty)
		return chart.Point{Low: unit.FromSI(value - margin), High: unit.FromSI(value + margin)}, ok && known && r.rated
	})}
}

// newChart gives a chart the period, the unit, the unrated periods, the cleanings and what people have recorded.
func (t *Trends) newChart(title string, quantity display.Quantity, series ...chart.Series) *chart.Chart {
	unit := t.system.Unit(quantity)
	c := &chart.Chart{
		Title: title, Series: series, Periods: slices.Clip(t.periods), Empty: "No rated window in this period.",
		X: chart.Axis{Min: chart.Seconds(t.from), Max: chart.Seconds(t.to), Location: t.location, Format: t.formatTime},
		Y: chart.Axis{Label: unit.Name, Format: unit.Round},
	}
	for _, cleaning := range t.Cleanings {
		c.Events = append(c.Events, chart.Rule{At: chart.Seconds(cleaning.Time), Label: "Cleaned", Color: chart.Muted})
	}
	for _, a := range t.exchanger.Annotations {
		t.markAnnotation(c, a)
	}
	return c
}

// markAnnotation draws a period as a shade and an instant as a line. The read-out at either gives the person's words.
func (t *Trends) markAnnotation(c *chart.Chart, a result.Annotation) {
	name := display.Annotation(a.Kind)
	period := chart.Period{From: chart.Seconds(a.From), To: chart.Seconds(a.To), Label: strings.TrimSuffix(name+": "+a.Note, ": "), Color: chart.Secondary}
	if a.Kind == result.Exclusion {
		period.Color = chart.Muted
	}
	if a.To.IsZero() {
		period.To = period.From + 1
	}
	c.Periods = append(c.Periods, period)
	if a.From.Before(t.from) && a.To.After(t.from) {
		a.From = t.from
	}
	c.Events = append(c.Events, chart.Rule{At: chart.Seconds(a.From), Label: name, Color: period.Color})
}

func (t *Trends) formatTime(seconds float64) string {
	at := time.Unix(int64(seconds), 0).In(t.location)
	switch {
	case t.Daily:
		return display.Date(at, t.location)
	case at.Second() != 0:
		return display.Time(at, t.location) + at.Format(":05")
	}
	return display.Time(at, t.location)
}

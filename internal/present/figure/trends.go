// Package figure builds the charts of an exchanger, for its page, the calculator and reports.
package figure

import (
	"context"
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/chart"
	"github.com/hxmon/hxmon/internal/present/display"
)

const (
	// dailyFrom is the length of period from which charts show daily values instead of windows.
	dailyFrom = 15 * 24 * time.Hour
	// mostWindows is about one point for every two pixels.
	mostWindows = 360
	day         = 24 * time.Hour
)

// Trends is one exchanger's history over a period, ready to be charted.
type Trends struct {
	// Daily says that the points are daily values and not windows.
	Daily     bool
	Cleanings []result.Cleaning

	exchanger *plant.Exchanger
	system    display.System
	location  *time.Location
	from, to  time.Time
	rows      []row
	// gap is the longest step between two points that a line may bridge.
	gap time.Duration
}

// row is a window or a day.
type row struct {
	time   time.Time
	rated  bool
	values *result.Values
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
		if err := t.loadDays(ctx, history); err != nil || t.Daily {
			return t, err
		}
	}
	ratings, err := history.Ratings(ctx, e.Config.ID, from, to, mostWindows)
	if err != nil {
		return nil, err
	}
	for i := range ratings {
		t.rows = append(t.rows, row{ratings[i].Time, ratings[i].Status == result.OK, &ratings[i].Values})
	}
	// Neighbours among thinned windows lie up to two of their slots apart; unthinned ones, exactly one window.
	t.gap = max(cfg.Interval*3/2, to.Sub(from)/mostWindows*5/2)
	return t, nil
}

func (t *Trends) loadDays(ctx context.Context, history plant.History) error {
	days, err := history.Days(ctx, t.exchanger.Config.ID, t.from, t.to)
	for i := range days {
		t.rows = append(t.rows, row{days[i].Time, true, &days[i].Values})
	}
	t.Daily, t.gap = len(days) > 0, day*3/2
	return err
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

// measured fields are drawn for every window. The others mean something only in a rated one.
var measured = []result.Field{
	result.HotIn, result.HotOut, result.ColdIn, result.ColdOut, result.HotFlow, result.ColdFlow, result.HotDuty, result.ColdDuty,
}

func (t *Trends) line(field result.Field, color chart.Color, style chart.Style) chart.Series {
	unit, always := t.system.Unit(field.Quantity()), slices.Contains(measured, field)
	return chart.Series{Name: field.Label(), Color: color, Style: style, Points: t.points(func(r row) (chart.Point, bool) {
		value, ok := r.values.Get(field)
		return chart.Point{Y: unit.FromSI(value)}, ok && (r.rated || always)
	})}
}

func (t *Trends) band(field, uncertainty result.Field) chart.Series {
	unit := t.system.Unit(field.Quantity())
	return chart.Series{Name: "95% band", Color: chart.Secondary, Style: chart.Band, Points: t.points(func(r row) (chart.Point, bool) {
		value, ok := r.values.Get(field)
		margin, known := r.values.Get(uncertainty)
		return chart.Point{Low: unit.FromSI(value - margin), High: unit.FromSI(value + margin)}, ok && known && r.rated
	})}
}

// newChart gives a chart the period, the unit and the cleanings.
func (t *Trends) newChart(title string, quantity display.Quantity, series ...chart.Series) *chart.Chart {
	unit := t.system.Unit(quantity)
	c := &chart.Chart{
		Title: title, Series: series, Empty: "No rated window in this period.",
		X: chart.Axis{Min: chart.Seconds(t.from), Max: chart.Seconds(t.to), Location: t.location, Format: t.formatTime},
		Y: chart.Axis{Label: unit.Name, Format: unit.Round},
	}
	for _, cleaning := range t.Cleanings {
		c.Events = append(c.Events, chart.Rule{At: chart.Seconds(cleaning.Time), Label: "Cleaned", Color: chart.Muted})
	}
	return c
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

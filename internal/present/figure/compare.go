package figure

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/chart"
)

// Compare charts one field of several exchangers, whose trends cover the same period. They are at most as many as
// the palette's colors.
func Compare(all []*Trends, field result.Field) *chart.Chart {
	c := all[0].newChart(field.Label(), field.Quantity())
	c.Events, c.Periods, c.Y.Tight = nil, nil, !field.Measured()
	for i, t := range all {
		series := t.line(field, chart.Palette[i], chart.Solid)
		series.Name = t.exchanger.Config.ID
		c.Series = append(c.Series, series)
	}
	return c
}

// CompareLimitUsed charts each exchanger's Rf over its own limit, which sets unlike services side by side.
func CompareLimitUsed(all []*Trends) *chart.Chart {
	c := Compare(all, result.Rf)
	percent := all[0].system.Unit(display.Share)
	c.Title = "Fouling limit used"
	c.Y = chart.Axis{Label: percent.Name, Format: percent.Round, Zero: true, Tight: true}
	c.Levels = []chart.Rule{{At: percent.FromSI(1), Label: "Limit", Color: chart.Alarm}}
	for i, t := range all {
		// With no limit the values become infinite, and are not drawn.
		scale := percent.FromSI(1) / t.system.Unit(display.Resistance).FromSI(t.exchanger.Config.FoulingLimit)
		for _, points := range [][]chart.Point{c.Series[i].Points, c.Series[i].Range} {
			for j, p := range points {
				points[j] = chart.Point{X: p.X, Y: p.Y * scale, Low: p.Low * scale, High: p.High * scale}
			}
		}
	}
	return c
}

// Cycles charts the daily Rf, U and lost duty of an exchanger's latest cycles, each from its cleaning.
func Cycles(ctx context.Context, history plant.History, e *plant.Exchanger, end time.Time, system display.System) ([]*chart.Chart, error) {
	t := &Trends{exchanger: e, system: system, location: history.Config().Location, from: time.Unix(0, 0), to: end}
	cleanings, err := history.Cleanings(ctx, e.Config.ID)
	if err != nil {
		return nil, err
	}
	if err := t.loadDays(ctx, history); err != nil || !t.Daily {
		return nil, err
	}
	first := t.rows[slices.IndexFunc(t.rows, func(r row) bool { return r.rated })].time
	starts := []time.Time{first}
	for _, cleaning := range cleanings {
		starts = append(starts, cleaning.Time)
	}
	for i := range t.rows {
		t.rows[i].rated = t.rows[i].rated && !e.Annotations.ExcludesDay(t.rows[i].time)
	}
	rf := t.cycles(result.Rf, starts)
	rf.Y.Zero = true
	if e.Config.FoulingLimit > 0 {
		rf.Levels = []chart.Rule{{At: system.Unit(display.Resistance).FromSI(e.Config.FoulingLimit), Label: "Limit", Color: chart.Alarm}}
	}
	return withData(rf, t.cycles(result.U, starts), t.cycles(result.LostDuty, starts)), nil
}

// cycles cuts a field's line at each start, and puts the newest piece first. The first start is that of the data.
func (t *Trends) cycles(field result.Field, starts []time.Time) *chart.Chart {
	c := t.newChart(field.Label(), field.Quantity())
	c.Events, c.Periods = nil, nil
	c.X = chart.Axis{Label: "Days since the cleaning", Zero: true, Format: func(days float64) string { return "Day " + display.Fixed(days, 0) }}
	points := t.line(field, "", chart.Solid).Points
	for i, start := range slices.Backward(starts) {
		series := chart.Series{Name: "Cleaned " + display.Date(start, t.location), Color: chart.Palette[len(c.Series)], Style: chart.Solid}
		if i == 0 {
			series.Name, series.Style = "From the data's start, "+display.Date(start, t.location), chart.Dashed
		}
		cut := slices.IndexFunc(points, func(p chart.Point) bool { return p.X >= chart.Seconds(start) })
		if cut < 0 {
			continue
		}
		for _, p := range points[cut:] {
			series.Points = append(series.Points, chart.Point{X: math.Round((p.X - chart.Seconds(start)) / day.Seconds()), Y: p.Y})
		}
		points = points[:cut]
		c.Series = append(c.Series, series)
		if len(c.Series) == len(chart.Palette) {
			break
		}
	}
	return c
}

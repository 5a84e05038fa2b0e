package figure

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/chart"
)

const (
	// mostDots fills a plot without hiding its shape.
	mostDots = 600
	// stretchRows is the length of the stretches within which fouling is taken to stand still: a twentieth of a full
	// plot, and enough rows for a mean. It is also the fewest rows that are judged.
	stretchRows = 30
	// Rf is said to follow a reading from this correlation on, where the reading explains a quarter of its variance,
	// and when that moves it by this share of the limit, which is about what a cleaning decision can bear.
	leastCorrelation, leastEffect = 0.5, 0.1
)

// Operation charts Rf against each flow and inlet temperature, colored by time. Fouling moves the dots up as time
// passes, while an error of the clean U lines them up along a slope.
func Operation(ctx context.Context, history plant.History, e *plant.Exchanger, from, to time.Time, system display.System) ([]*chart.Chart, error) {
	t := &Trends{exchanger: e, system: system, location: history.Config().Location, from: from, to: to}
	ratings, err := t.readWindows(ctx, history, mostDots)
	if err == nil && len(ratings) == 0 {
		err = t.loadDays(ctx, history) // Daily values outlast the windows.
	}
	if err != nil {
		return nil, err
	}
	cleanings, err := history.Cleanings(ctx, e.Config.ID)
	var charts []*chart.Chart
	for _, field := range []result.Field{result.HotFlow, result.ColdFlow, result.InferredFlow, result.HotIn, result.ColdIn} {
		rows := slices.DeleteFunc(slices.Clone(t.rows), func(r row) bool {
			return !r.rated || !r.values.Has(result.Rf) || !r.values.Has(field) || e.Annotations.Excludes(r.time)
		})
		if len(rows) > 0 {
			c := t.scatter(rows, field)
			c.Note = t.judge(rows, field, cleanings)
			charts = append(charts, c)
		}
	}
	return charts, err
}

func (t *Trends) scatter(rows []row, field result.Field) *chart.Chart {
	c := t.newChart("Rf against "+strings.ToLower(field.Label()), display.Resistance)
	c.Events, c.Periods = nil, nil
	x, y := t.system.Unit(field.Quantity()), t.system.Unit(display.Resistance)
	c.X = chart.Axis{Label: field.Label() + ", " + x.Name, Format: func(value float64) string { return x.Append(x.Round(value)) }}
	ages := []chart.Color{chart.Muted, chart.Secondary, chart.Primary}
	for part := range slices.Chunk(rows, (len(rows)+len(ages)-1)/len(ages)) {
		series := chart.Series{Name: "From " + display.Date(part[0].time, t.location), Color: ages[len(c.Series)], Style: chart.Dots}
		if t.to.Sub(t.from) < dailyFrom {
			series.Name = "From " + display.Time(part[0].time, t.location)
		}
		for _, r := range part {
			series.Points = append(series.Points, chart.Point{X: x.FromSI(r.values.Number(field)), Y: y.FromSI(r.values.Number(result.Rf))})
		}
		c.Series = append(c.Series, series)
	}
	return c
}

// judge says whether Rf follows a reading's changes within short stretches of time, in which fouling cannot be the cause.
func (t *Trends) judge(rows []row, field result.Field, cleanings []result.Cleaning) string {
	if len(rows) < stretchRows {
		return "Too few rated windows to judge."
	}
	readings, rfs := departures(rows, field, cleanings), departures(rows, result.Rf, cleanings)
	correlation := stat.Correlation(readings, rfs, nil)
	// Four standard deviations span 95% of the changes.
	change := 4 * stat.StdDev(readings, nil)
	effect := 4 * stat.StdDev(rfs, nil) * math.Abs(correlation)
	name := strings.ToLower(field.Label())
	if !(math.Abs(correlation) >= leastCorrelation && effect >= leastEffect*t.exchanger.Config.FoulingLimit) {
		return "Rf does not follow the short-term changes of the " + name + " to any degree that matters."
	}
	direction, quantity := "rises", field.Quantity()
	if correlation < 0 {
		direction = "falls"
	}
	if quantity == display.Temperature {
		quantity = display.TemperatureDifference
	}
	return fmt.Sprintf("Rf %s by %s when the %s rises by %s (correlation %s). That part is operation or instrument error, not fouling.",
		direction, t.system.Format(display.Resistance, effect), name, t.system.Format(quantity, change), display.Fixed(correlation, 2))
}

// departures returns each row's value less the mean of its stretch. No stretch spans a cleaning.
func departures(rows []row, field result.Field, cleanings []result.Cleaning) []float64 {
	values := make([]float64, len(rows))
	start := 0
	for i, r := range rows {
		values[i] = r.values.Number(field)
		cleanedNext := func(c result.Cleaning) bool { return c.Time.After(r.time) && !c.Time.After(rows[i+1].time) }
		if i+1 == len(rows) || i+1-start == stretchRows || slices.ContainsFunc(cleanings, cleanedNext) {
			floats.AddConst(-stat.Mean(values[start:i+1], nil), values[start:i+1])
			start = i + 1
		}
	}
	return values
}

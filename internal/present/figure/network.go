package figure

import (
	"time"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/quantity"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/chart"
)

// Network draws the final temperature of a network's priced stream.
type Network struct {
	*result.Network
	System   display.System
	Location *time.Location
	// From and To, where set, narrow the charts to a period.
	From, To time.Time
}

func (n Network) newChart(title string, series ...chart.Series) *chart.Chart {
	const leastSpan = 4 // Degrees. Less is the noise of the thermometers.
	unit := n.System.Unit(quantity.Temperature)
	return &chart.Chart{
		Title: title, X: chart.Axis{Location: n.Location, Format: n.formatDay}, Series: series, Empty: "No day in this period.",
		Y: chart.Axis{Label: unit.Name, MinSpan: leastSpan, Format: unit.Round},
	}
}

func (n Network) formatDay(seconds float64) string {
	return display.Date(time.Unix(int64(seconds), 0), n.Location)
}

func (n Network) point(at time.Time, celsius float64) chart.Point {
	if at.Before(n.From) || !n.To.IsZero() && at.After(n.To) {
		return chart.Gap()
	}
	return chart.Point{X: chart.Seconds(at), Y: n.System.Unit(quantity.Temperature).FromSI(celsius)}
}

// past leaves a gap for each day that has no value.
func (n Network) past(name string, color chart.Color, style chart.Style, value func(*result.NetworkDay) *float64) chart.Series {
	const longestDay = 25 * time.Hour
	series := chart.Series{Name: name, Color: color, Style: style}
	for i := range n.Days {
		day := &n.Days[i]
		if value(day) == nil || i > 0 && day.Time.Sub(n.Days[i-1].Time) > longestDay {
			series.Points = append(series.Points, chart.Gap())
		}
		if value(day) != nil {
			series.Points = append(series.Points, n.point(day.Time, *value(day)))
		}
	}
	return series
}

func (n Network) actual() chart.Series {
	return n.past("Actual", chart.Primary, chart.Solid, func(d *result.NetworkDay) *float64 { return &d.Final })
}

// Past is the final temperature beside the clean train's, and at fixed conditions.
func (n Network) Past() []*chart.Chart {
	return []*chart.Chart{
		n.newChart("Final temperature against the clean train's", n.actual(),
			n.past("Clean train", chart.Secondary, chart.Dashed, func(d *result.NetworkDay) *float64 { return d.CleanFinal })),
		n.newChart("Final temperature at fixed conditions",
			n.past("Fouling alone", chart.Primary, chart.Solid, func(d *result.NetworkDay) *float64 { return d.Normalised })),
	}
}

// Future is the final temperature's past and its forecast with and without the plan. tried and lowest may be nil.
func (n Network) Future(tried *result.Scenario, lowest *float64) *chart.Chart {
	forecast := func(name string, color chart.Color, style chart.Style, days []result.ForecastDay, with bool) chart.Series {
		series := chart.Series{Name: name, Color: color, Style: style}
		for _, day := range days {
			celsius := day.Without
			if with {
				celsius = day.With
			}
			series.Points = append(series.Points, n.point(day.Time, celsius))
		}
		return series
	}
	c := n.newChart("Final temperature until the turnaround", n.actual(),
		forecast("With the plan", chart.Secondary, chart.Solid, n.Forecast, true), forecast("With no cleaning", chart.Muted, chart.Dashed, n.Forecast, false))
	if tried != nil {
		c.Series = append(c.Series, forecast("What if", chart.Primary, chart.Dashed, tried.Forecast, true))
	}
	if lowest != nil {
		c.Levels = []chart.Rule{{At: n.System.Unit(quantity.Temperature).FromSI(*lowest), Label: "Lowest allowed", Color: chart.Alarm}}
	}
	return c
}

package figure

import (
	"math"
	"slices"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/chart"
	"github.com/hxmon/hxmon/rating"
)

// FtCurve is Ft against P at the R of an operating point, with that point on it. A shell-and-tube exchanger also
// gets the curves of the other shell counts given. Where Ft has no value, a vertical line shows how far P is out of reach.
func FtCurve(g rating.Geometry, values *result.Values, lowFt float64, otherShells ...int) *chart.Chart {
	ratio := display.SI.Unit(display.Ratio)
	c := &chart.Chart{Title: "Ft against P", Empty: "These temperatures give no R and P, so there is no curve."}
	r, hasR := values.Get(result.R)
	p, hasP := values.Get(result.P)
	ft, hasFt := values.Get(result.Ft)
	if hasFt && (!hasR || r == 0) {
		c.Empty = "One side keeps its temperature, so Ft is 1 at any P."
		return c
	}
	if !hasR || !hasP || !values.Has(result.LMTD) {
		return c
	}
	floor := 0.5 // The published Ft charts end here. The axis goes lower only to show the operating point.
	if hasFt {
		floor = max(min(floor, math.Floor(10*ft-0.3)/10), 0)
	}
	c.X = chart.Axis{Label: "P, at R = " + ratio.Round(r), Max: min(1, 1/r), Format: func(p float64) string { return "P " + ratio.Round(p) }}
	c.Y = chart.Axis{Min: floor, Max: 1.02, Format: ratio.Round}
	c.Levels = ftLevel(lowFt)

	// All curves share their values of P, so the read-out compares them.
	curves := []rating.Geometry{g}
	if g.Arrangement == rating.ShellAndTube {
		for _, shells := range otherShells {
			other := g
			other.Shells = shells
			if !slices.Contains(curves, other) {
				curves = append(curves, other)
			}
		}
	}
	grid := sharedGrid(curves, r, p, max(floor-0.02, 0.02))
	for i, geometry := range curves {
		series := chart.Series{Name: display.Arrangement(geometry.Arrangement), Color: chart.Primary, Style: chart.Solid}
		if geometry.Arrangement == rating.ShellAndTube {
			series.Name = display.Count(geometry.Shells, "shell")
		}
		if i > 0 {
			series.Color, series.Style = []chart.Color{chart.Muted, chart.Secondary}[i%2], chart.Dashed
		}
		for _, p := range grid {
			if ft, ok := ftAt(geometry, r, p); ok {
				series.Points = append(series.Points, chart.Point{X: p, Y: ft})
			}
		}
		c.Series = append(c.Series, series)
	}
	if !hasFt {
		c.Events = []chart.Rule{{At: p, Label: "Operating P", Color: chart.Alarm}}
		return c
	}
	marker := chart.Series{Name: "Operating point", Color: chart.Primary, Style: chart.Marker, Points: []chart.Point{{X: p, Y: ft}}}
	if ft < lowFt {
		marker.Color = chart.Alarm
	}
	c.Series = append(c.Series, marker)
	return c
}

func ftLevel(lowFt float64) []chart.Rule {
	return []chart.Rule{{At: lowFt, Label: "Low Ft, " + display.Fixed(lowFt, 2), Color: chart.Alarm}}
}

func ftAt(g rating.Geometry, r, p float64) (float64, bool) {
	ft, err := g.Ft(rating.Temperatures{HotIn: 1, HotOut: 1 - r*p, ColdIn: 0, ColdOut: p})
	return ft, err == nil
}

// sharedGrid returns values of P that crowd toward the end of each curve, where it falls steeply to the floor.
func sharedGrid(curves []rating.Geometry, r, operating, floor float64) []float64 {
	const steps = 40
	grid := []float64{operating}
	for _, geometry := range curves {
		reach, beyond := 0.0, min(1, 1/r)
		for range 40 {
			middle := (reach + beyond) / 2
			if ft, ok := ftAt(geometry, r, middle); ok && ft >= floor {
				reach = middle
			} else {
				beyond = middle
			}
		}
		for i := range steps + 1 {
			grid = append(grid, reach*(1-math.Pow(1-float64(i)/steps, 2.5)))
		}
	}
	slices.Sort(grid)
	return slices.Compact(grid)
}

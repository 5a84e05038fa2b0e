// Package chart lays out line charts for pages and PDFs.
//
// A layout is in shares of the plot area, not in pixels. So a page's chart stretches to any screen while its
// text keeps its size, which a plotting library's fixed canvas cannot do, and package pdf draws the same layout.
package chart

import (
	"math"
	"slices"
	"time"
)

// Color is the part that a series plays. Pages and PDFs each map it to a colour of their own.
type Color string

// The colors. Only Alarm is bright, and it is kept for limits.
const (
	Primary   Color = "primary"
	Secondary Color = "secondary"
	Muted     Color = "muted"
	Alarm     Color = "alarm"
)

// Style is how a series is drawn.
type Style string

// The styles. A Band fills the space between each point's Low and High.
const (
	Solid  Style = "solid"
	Dashed Style = "dashed"
	Band   Style = "band"
	Marker Style = "marker"
)

// Point is one point of a series, in the units that the chart shows.
type Point struct {
	X, Y      float64
	Low, High float64
}

// Gap breaks a series: nothing is drawn between the points on either side of it.
func Gap() Point { return Point{X: math.NaN()} }

// Series is one line, band or set of markers.
type Series struct {
	Name   string
	Color  Color
	Style  Style
	Points []Point
	// LegendOnly keeps a series whose Y values are only a drawing aid out of the read-out.
	LegendOnly bool
}

// Rule is a labelled straight line across the plot.
type Rule struct {
	At    float64
	Label string
	Color Color
}

// Axis is one axis of a chart.
type Axis struct {
	Label string
	// Min and Max fix the range when Min is below Max. Otherwise it follows the data.
	Min, Max float64
	// Zero makes the range include zero. MinSpan keeps the noise of a steady value from filling the plot.
	Zero    bool
	MinSpan float64
	// Location makes this a time axis, whose values come from Seconds.
	Location *time.Location
	// Format writes a value for the read-out. It is optional.
	Format func(float64) string
}

// Seconds is a time's value on a time axis.
func Seconds(t time.Time) float64 { return float64(t.Unix()) }

// Chart is what is to be drawn.
type Chart struct {
	Title string
	// Y's Label is the unit, shown beside the title.
	X, Y   Axis
	Series []Series
	// Levels are horizontal and Events vertical.
	Levels, Events []Rule
	// Empty is shown in place of a plot that has no points.
	Empty string
}

// HasData reports whether any series has a point.
func (c *Chart) HasData() bool {
	return slices.ContainsFunc(c.Series, func(s Series) bool { return s.hasData() })
}

func (s *Series) hasData() bool { return slices.ContainsFunc(s.Points, s.shows) }

func (s *Series) shows(p Point) bool {
	if s.Style == Band {
		return finite(p.X) && finite(p.Low) && finite(p.High)
	}
	return finite(p.X) && finite(p.Y)
}

// finite leaves room for the difference of any two values that pass.
func finite(value float64) bool { return math.Abs(value) <= 1e300 }

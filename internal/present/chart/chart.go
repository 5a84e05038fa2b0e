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

// Palette tells apart series that are of equal rank, such as several exchangers. Only pages know these colors.
var Palette = []Color{Primary, Secondary, "green", "purple", "brown", "teal", "pink", "olive"}

// Style is how a series is drawn.
type Style string

// The styles. A Band fills the space between each point's Low and High. A Marker is one point that stands out,
// and Dots are many. Range is the style in which a series' Range is drawn.
const (
	Solid  Style = "solid"
	Dashed Style = "dashed"
	Band   Style = "band"
	Marker Style = "marker"
	Dots   Style = "dots"
	Range  Style = "range"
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
	// Range holds the Low and High of all the values that each point stands for, where it stands for several.
	Range []Point
	// LegendOnly keeps a series whose Y values are only a drawing aid out of the read-out.
	LegendOnly bool
}

// Rule is a labelled straight line across the plot.
type Rule struct {
	At    float64
	Label string
	Color Color
}

// Period is a labelled stretch of the X axis. It shades the plot or, as a Strip, only the plot's foot.
type Period struct {
	From, To float64
	Label    string
	Color    Color
	Strip    bool
}

// Axis is one axis of a chart.
type Axis struct {
	Label string
	// Min and Max fix the range when Min is below Max. Otherwise it follows the data.
	Min, Max float64
	// Zero makes the range include zero. MinSpan keeps the noise of a steady value from filling the plot.
	Zero    bool
	MinSpan float64
	// Tight lets the series' ranges run off the plot, where they would flatten the lines.
	Tight bool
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
	Periods        []Period
	// Empty is shown in place of a plot that has no points, and Note below any other.
	Empty, Note string
}

// drawn returns the series that have points, and then their ranges.
func (c *Chart) drawn() []Series {
	all := slices.Clone(c.Series)
	for _, series := range c.Series {
		all = append(all, series.ranges())
	}
	return slices.DeleteFunc(all, func(s Series) bool { return !s.hasData() })
}

// HasData reports whether any series has a point.
func (c *Chart) HasData() bool {
	return len(c.drawn()) > 0
}

func (s *Series) hasData() bool { return slices.ContainsFunc(s.Points, s.shows) }

// ranges is the series' Range as a series of its own.
func (s *Series) ranges() Series {
	return Series{Name: s.Name, Color: s.Color, Style: Range, Points: s.Range}
}

// Filled reports whether the style covers the space between Low and High.
func (s Style) Filled() bool { return s == Band || s == Range }

func (s *Series) shows(p Point) bool {
	if s.Style.Filled() {
		return finite(p.X) && finite(p.Low) && finite(p.High)
	}
	return finite(p.X) && finite(p.Y)
}

// finite leaves room for the difference of any two values that pass.
func finite(value float64) bool { return math.Abs(value) <= 1e300 }

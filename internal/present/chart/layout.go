package chart

import (
	"cmp"
	"math"
	"slices"
)

// Position is a place in the plot area, from (0, 0) at the top left to (1, 1). What lies outside is clipped.
type Position struct{ X, Y float64 }

// Tick is a labelled place along an axis, or of a rule. Its At is a share, like those of a Position.
type Tick = Rule

// Shape is a series in positions. Each run is one unbroken line or, for a band, one closed outline.
// A run of one position is a dot.
type Shape struct {
	Name  string
	Color Color
	Style Style
	Runs  [][]Position
}

// Layout is a chart with every position worked out. Shapes are in the order of the series, and then of their ranges.
type Layout struct {
	XTicks, YTicks []Tick
	Levels, Events []Tick
	Shapes         []Shape
	// Periods are cut to the plot.
	Periods []Period
	// Empty is the text to show when there are no shapes.
	Empty string

	x, y span
}

// narrowestPeriod is the share of the plot that keeps a brief period visible, also on a phone.
const narrowestPeriod = 0.003

// span is a range of values. The empty one has low above high.
type span struct{ low, high float64 }

func emptySpan() span { return span{math.Inf(1), math.Inf(-1)} }

func (s *span) include(value float64) { s.low, s.high = min(s.low, value), max(s.high, value) }

func (s span) size() float64 { return s.high - s.low }

// share is bounded, so that a wild value far off the plot cannot overflow a renderer.
func (s span) share(value float64) float64 { return min(max((value-s.low)/s.size(), -10), 10) }

// Layout works out the chart's positions.
func (c *Chart) Layout() Layout {
	if !c.HasData() {
		return Layout{Empty: cmp.Or(c.Empty, "No data in this period.")}
	}
	var l Layout
	x, y := c.extent()
	l.x, l.XTicks = c.X.scale(x)
	l.y, l.YTicks = c.Y.scale(y)
	for i := range l.YTicks {
		l.YTicks[i].At = 1 - l.YTicks[i].At
	}
	for _, rule := range c.Levels {
		l.Levels = appendVisible(l.Levels, rule, 1-l.y.share(rule.At))
	}
	for _, rule := range c.Events {
		l.Events = appendVisible(l.Events, rule, l.x.share(rule.At))
	}
	thinLabels(l.Events)
	for _, period := range c.Periods {
		period.From, period.To = max(l.x.share(period.From), 0), min(l.x.share(period.To), 1)
		if period.From < period.To {
			period.To = max(period.To, period.From+narrowestPeriod)
			l.Periods = append(l.Periods, period)
		}
	}
	for _, series := range c.drawn() {
		l.Shapes = append(l.Shapes, Shape{series.Name, series.Color, series.Style, l.runs(&series)})
	}
	return l
}

func appendVisible(ticks []Tick, rule Rule, at float64) []Tick {
	if at >= 0 && at <= 1 {
		return append(ticks, Tick{at, rule.Label, rule.Color})
	}
	return ticks
}

// thinLabels drops the labels that would print over their neighbour's.
func thinLabels(events []Tick) {
	const room = 0.2 // The share of a phone's plot that a label takes.
	slices.SortStableFunc(events, func(a, b Tick) int { return cmp.Compare(a.At, b.At) })
	last := math.Inf(-1)
	for i := range events {
		if events[i].At-last < room {
			events[i].Label = ""
		} else {
			last = events[i].At
		}
	}
}

// extent is the range of the data. A band may widen it by its own size on each side and no more, so one
// very uncertain point does not flatten the lines.
func (c *Chart) extent() (x, y span) {
	x, y = emptySpan(), emptySpan()
	bands := emptySpan()
	for _, series := range c.drawn() {
		for _, point := range series.Points {
			if !series.shows(point) {
				continue
			}
			x.include(point.X)
			switch {
			case !series.Style.Filled():
				y.include(point.Y)
			case series.Style == Band || c.Y.Tight:
				bands.include(point.Low)
				bands.include(point.High)
			default:
				y.include(point.Low)
				y.include(point.High)
			}
		}
	}
	for _, level := range c.Levels {
		if finite(level.At) {
			y.include(level.At)
		}
	}
	if y.size() < 0 {
		return x, bands
	}
	if bands.size() >= 0 {
		reach := max(y.size(), c.Y.MinSpan)
		y = span{min(y.low, max(bands.low, y.low-reach)), max(y.high, min(bands.high, y.high+reach))}
	}
	return x, y
}

func (l *Layout) runs(series *Series) [][]Position {
	var runs [][]Position
	for points := series.Points; len(points) > 0; {
		length := 0
		for length < len(points) && series.shows(points[length]) && (length == 0 || series.Style != Marker && series.Style != Dots) {
			length++
		}
		if length > 0 {
			runs = append(runs, l.run(points[:length], series.Style))
		}
		points = points[max(length, 1):]
	}
	return runs
}

func (l *Layout) run(points []Point, style Style) []Position {
	place := func(x, y float64) Position { return Position{l.x.share(x), 1 - l.y.share(y)} }
	run := make([]Position, 0, len(points))
	if !style.Filled() {
		for _, point := range points {
			run = append(run, place(point.X, point.Y))
		}
		return run
	}
	for _, point := range points {
		run = append(run, place(point.X, point.High))
	}
	for _, point := range slices.Backward(points) {
		run = append(run, place(point.X, point.Low))
	}
	return run
}

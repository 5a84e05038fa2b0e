package pdf

import (
	"slices"

	"github.com/hxmon/hxmon/internal/present/chart"
)

var chartColors = map[chart.Color]rgb{chart.Primary: black, chart.Secondary: blue, chart.Muted: {135, 145, 156}, chart.Alarm: red}

// box is a rectangle of the page.
type box struct{ x, y, width, height float64 }

func (b box) at(p chart.Position) (x, y float64) { return b.x + p.X*b.width, b.y + p.Y*b.height }

// Chart adds a chart across the page.
func (d *Document) Chart(c *chart.Chart) { d.chartRows(1, 66, c) }

// Charts adds charts two abreast.
func (d *Document) Charts(charts ...*chart.Chart) { d.chartRows(2, 48, charts...) }

func (d *Document) chartRows(abreast int, height float64, charts ...*chart.Chart) {
	step := (d.width + gutter) / float64(abreast)
	for row := range slices.Chunk(charts, abreast) {
		d.reserve(height)
		for i, c := range row {
			d.drawChart(c, box{margin + float64(i)*step, d.y, step - gutter, height})
		}
		d.y += height
	}
}

func (d *Document) drawChart(c *chart.Chart, frame box) {
	layout := c.Layout()
	used := d.text(c.Title, textStyle{true, 9, black}, frame.x, frame.y+4, left)
	d.text(c.Y.Label, smallStyle, frame.x+used+2, frame.y+4, left)
	if len(layout.Shapes) == 0 {
		d.text(layout.Empty, noteStyle, frame.x, frame.y+12, left)
		return
	}
	if len(c.Series) > 1 {
		d.drawLegend(layout.Shapes, frame.x, frame.y+8)
	}
	labels, below := 9.0, 8.0
	for _, tick := range layout.YTicks {
		labels = max(labels, d.measure(tick.Label, smallStyle)+2)
	}
	if c.X.Label != "" {
		below += 3
	}
	plot := box{frame.x + labels, frame.y + 13, frame.width - labels - 2, frame.height - 13 - below}
	d.drawAxes(&layout, plot)
	d.text(c.X.Label, smallStyle, plot.x+plot.width/2, plot.y+plot.height+7.5, centre)
	d.drawRules(&layout, plot)

	const bleed = 0.3
	d.out.ClipRect(plot.x-bleed, plot.y-bleed, plot.width+2*bleed, plot.height+2*bleed, false)
	for _, bands := range []bool{true, false} {
		for _, shape := range layout.Shapes {
			if shape.Style.Filled() == bands {
				d.drawShape(shape, plot)
			}
		}
	}
	d.out.ClipEnd()
}

func (d *Document) drawLegend(shapes []chart.Shape, x, baseline float64) {
	for _, shape := range shapes {
		if shape.Style == chart.Range {
			continue
		}
		shape.Runs = [][]chart.Position{{{X: 0, Y: 0.5}, {X: 1, Y: 0.5}}}
		if shape.Style == chart.Band {
			shape.Runs = [][]chart.Position{{{X: 0, Y: 0}, {X: 1, Y: 0}, {X: 1, Y: 1}, {X: 0, Y: 1}}}
		} else if shape.Style == chart.Marker {
			shape.Runs = [][]chart.Position{{{X: 0.5, Y: 0.5}}}
		}
		d.drawShape(shape, box{x, baseline - 1.9, 4, 2})
		x += d.text(shape.Name, smallStyle, x+5, baseline, left) + 8
	}
}

func (d *Document) drawAxes(layout *chart.Layout, plot box) {
	d.stroke(faint, 0.12)
	for _, tick := range layout.YTicks {
		_, y := plot.at(chart.Position{Y: tick.At})
		d.out.Line(plot.x, y, plot.x+plot.width, y)
		d.text(tick.Label, smallStyle, plot.x-1.5, y+0.9, right)
	}
	free := 0.0
	for _, tick := range layout.XTicks {
		x, _ := plot.at(chart.Position{X: tick.At})
		d.out.Line(x, plot.y, x, plot.y+plot.height)
		half := d.measure(tick.Label, smallStyle) / 2
		if x-half > free {
			d.text(tick.Label, smallStyle, x, plot.y+plot.height+3.6, centre)
			free = x + half + 1.5
		}
	}
}

func (d *Document) drawRules(layout *chart.Layout, plot box) {
	for _, period := range layout.Periods {
		area, opacity := plot, 0.15
		if period.Strip {
			area, opacity = box{plot.x, plot.y + plot.height, plot.width, 0.8}, 1
		}
		d.fill(chartColors[period.Color])
		d.out.SetAlpha(opacity, "Normal")
		d.out.Rect(area.x+period.From*area.width, area.y, (period.To-period.From)*area.width, area.height, "F")
		d.out.SetAlpha(1, "Normal")
	}
	for _, level := range layout.Levels {
		_, y := plot.at(chart.Position{Y: level.At})
		d.stroke(chartColors[level.Color], 0.18, 1.2, 0.8)
		d.out.Line(plot.x, y, plot.x+plot.width, y)
		d.text(level.Label, textStyle{false, smallStyle.size, chartColors[level.Color]}, plot.x+1, y-1, left)
	}
	for _, event := range layout.Events {
		x, _ := plot.at(chart.Position{X: event.At})
		d.stroke(chartColors[event.Color], 0.2, 0.4, 0.6)
		d.out.Line(x, plot.y, x, plot.y+plot.height)
		d.text(event.Label, textStyle{false, smallStyle.size, chartColors[event.Color]}, x, plot.y-1, centre)
	}
}

func (d *Document) drawShape(shape chart.Shape, plot box) {
	color, operation := chartColors[shape.Color], "D"
	d.fill(color)
	d.out.SetLineJoinStyle("round")
	switch shape.Style {
	case chart.Band:
		operation = "F"
		d.out.SetAlpha(0.2, "Normal")
		defer d.out.SetAlpha(1, "Normal")
	case chart.Range:
		operation = "FD" // The outline shows a range that has no width.
		d.stroke(color, 0.15)
		d.out.SetAlpha(0.14, "Normal")
		defer d.out.SetAlpha(1, "Normal")
	case chart.Dashed:
		d.stroke(color, 0.3, 1.1, 0.7)
	case chart.Solid, chart.Marker, chart.Dots:
		d.stroke(color, 0.32)
	}
	for _, run := range shape.Runs {
		x, y := plot.at(run[0])
		if len(run) == 1 {
			radius := 0.35
			if shape.Style == chart.Marker {
				radius = 1.1
			}
			d.out.Circle(x, y, radius, "F")
			continue
		}
		d.out.MoveTo(x, y)
		for _, position := range run[1:] {
			d.out.LineTo(plot.at(position))
		}
		d.out.DrawPath(operation)
	}
}

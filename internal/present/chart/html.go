package chart

import (
	_ "embed"
	"encoding/json"
	"html/template"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/hxmon/hxmon/internal/model/display"
)

//go:embed chart.html
var markup string

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"percent": func(share float64) string { return strconv.FormatFloat(100*share, 'f', 2, 64) + "%" },
		"path":    pathData,
		"width":   func(p Period) float64 { return p.To - p.From },
		"odd":     func(i int) bool { return i%2 == 1 },
	}).Parse(markup))
})

// view is what the templates read.
type view struct {
	*Chart
	Plot    Layout
	Readout string
}

// HTML draws the chart as a figure with inline SVG. The page's style sheet gives it its colors and height.
func (c *Chart) HTML() (template.HTML, error) {
	v := view{Chart: c, Plot: c.Layout()}
	if len(v.Plot.Shapes) > 0 {
		readout, _ := json.Marshal(c.readout(&v.Plot)) // Its texts and finite numbers always encode.
		v.Readout = string(readout)
	}
	return render("figure", v)
}

// Sparkline draws the lines and levels alone, to stand in a table cell. It is empty when there are no points.
func (c *Chart) Sparkline() (template.HTML, error) {
	return render("sparkline", view{Chart: c, Plot: c.Layout()})
}

func render(name string, v view) (template.HTML, error) {
	var out strings.Builder
	err := templates().ExecuteTemplate(&out, name, v)
	return template.HTML(out.String()), err //nolint:gosec // html/template wrote it.
}

// pathData writes runs on a grid of 1000 by 1000.
func pathData(shape Shape) string {
	var data []byte
	for _, run := range shape.Runs {
		data = append(data, 'M')
		for i, position := range run {
			if i > 0 {
				data = append(data, ' ')
			}
			data = append(strconv.AppendInt(data, int64(math.Round(1000*position.X)), 10), ',')
			data = strconv.AppendInt(data, int64(math.Round(1000*position.Y)), 10)
		}
	}
	return string(data)
}

// readout is the values under the pointer, already written out, so the page's script needs no units or zones.
type readout struct {
	// From and To are the X values at the plot's edges. Timed says that they are seconds since 1970.
	From  float64  `json:"from"`
	To    float64  `json:"to"`
	Timed bool     `json:"timed"`
	Names []string `json:"names"`
	// Each row holds the X value, its label, the periods that cover it, and a value or "" for each name.
	Rows [][]string `json:"rows"`
}

func (c *Chart) readout(l *Layout) readout {
	const periods, firstValue = 2, 3
	out := readout{From: l.x.low, To: l.x.high, Timed: c.X.Location != nil}
	rows := map[float64][]string{}
	row := func(x float64) []string {
		if rows[x] == nil {
			rows[x] = make([]string, firstValue+len(c.Series))
			rows[x][0], rows[x][1] = strconv.FormatFloat(x, 'f', -1, 64), c.X.format(x)
		}
		return rows[x]
	}
	for column, line := range c.Series {
		out.Names = append(out.Names, line.Name)
		for _, series := range []Series{line, line.ranges()} {
			for _, point := range series.Points {
				if series.shows(point) && !line.LegendOnly {
					cell := &row(point.X)[firstValue+column]
					*cell = c.Y.describe(point, series.Style, *cell)
				}
			}
		}
	}
	for _, period := range c.Periods {
		if period.Strip {
			row(period.From) // Nothing else may be drawn there.
		}
	}
	xs := slices.Sorted(maps.Keys(rows))
	for i, x := range xs {
		// A row stands for the time until the next, so that a brief period is named too.
		next := xs[min(i+1, len(xs)-1)]
		for _, period := range c.Periods {
			if x < period.To && (x >= period.From || next > period.From) {
				rows[x][periods] = strings.TrimSpace(rows[x][periods] + " " + display.Sentence(period.Label))
			}
		}
		if x >= out.From && x <= out.To {
			out.Rows = append(out.Rows, rows[x])
		}
	}
	return out
}

// describe writes a point's value. A range is added to the text of its line.
func (a *Axis) describe(point Point, style Style, line string) string {
	if !style.Filled() {
		return a.format(point.Y)
	}
	between := a.format(point.Low) + " to " + a.format(point.High)
	if style == Range {
		return strings.TrimSpace(line + " (" + between + ")")
	}
	return between
}

func (a *Axis) format(value float64) string {
	switch {
	case a.Format != nil:
		return a.Format(value)
	case a.Location != nil:
		return display.Time(time.Unix(int64(value), 0), a.Location)
	}
	return display.Significant(value, 4)
}

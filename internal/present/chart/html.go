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

	"github.com/hxmon/hxmon/internal/present/display"
)

//go:embed chart.html
var markup string

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"percent": func(share float64) string { return strconv.FormatFloat(100*share, 'f', 2, 64) + "%" },
		"path":    pathData,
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
	Names []string `json:"names"`
	// Each row holds the position across the plot, the X value, and a value or "" for each name.
	Rows [][]string `json:"rows"`
}

func (c *Chart) readout(l *Layout) readout {
	named := slices.DeleteFunc(slices.Clone(c.Series), func(s Series) bool { return s.LegendOnly || !s.hasData() })
	var out readout
	rows := map[float64][]string{}
	for column, series := range named {
		out.Names = append(out.Names, series.Name)
		for _, point := range series.Points {
			at := l.x.share(point.X)
			if !series.shows(point) || at < 0 || at > 1 {
				continue
			}
			if rows[point.X] == nil {
				rows[point.X] = append([]string{strconv.FormatFloat(at, 'f', 4, 64), c.X.format(point.X)}, make([]string, len(named))...)
			}
			rows[point.X][2+column] = c.Y.format(point.Y)
			if series.Style == Band {
				rows[point.X][2+column] = c.Y.format(point.Low) + " to " + c.Y.format(point.High)
			}
		}
	}
	for _, x := range slices.Sorted(maps.Keys(rows)) {
		out.Rows = append(out.Rows, rows[x])
	}
	return out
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

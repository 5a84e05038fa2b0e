package chart

import (
	"flag"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func labels(ticks []Tick) (texts []string) {
	for _, tick := range ticks {
		texts = append(texts, tick.Label)
	}
	return texts
}

func TestPointsTicksAndRulesShareOneScale(t *testing.T) {
	c := Chart{
		X: Axis{Max: 10}, Y: Axis{Max: 200}, Levels: []Rule{{At: 150}, {At: 500}}, Events: []Rule{{At: 5, Label: "a"}, {At: 5.1, Label: "b"}, {At: -1}},
		Series: []Series{{Style: Solid, Points: []Point{{X: 0, Y: 0}, {X: 5, Y: 150}, Gap(), {X: 8, Y: 200}, {X: 9, Y: math.NaN()}}}, {Name: "empty"}},
	}
	l := c.Layout()
	want := [][]Position{{{0, 1}, {0.5, 0.25}}, {{0.8, 0}}}
	if len(l.Shapes) != 1 || !slices.EqualFunc(l.Shapes[0].Runs, want, slices.Equal) {
		t.Errorf("shapes: %+v", l.Shapes)
	}
	if !slices.Contains(l.YTicks, Tick{At: 0.25, Label: "150"}) || !slices.Equal(l.Levels, []Tick{{At: 0.25}}) || !slices.Equal(labels(l.Events), []string{"a", ""}) {
		t.Errorf("ticks %v, levels %v, events %v", l.YTicks, l.Levels, l.Events)
	}
}

func TestOneWideBandDoesNotFlattenTheLine(t *testing.T) {
	c := Chart{Series: []Series{
		{Style: Solid, Points: []Point{{X: 0, Y: 10}, {X: 1, Y: 20}}},
		{Style: Band, Points: []Point{{X: 0, Low: 9, High: 11}, {X: 1, Low: -1e6, High: 1e6}}},
	}}
	if line := c.Layout().Shapes[0].Runs[0]; line[0].Y-line[1].Y < 0.25 {
		t.Errorf("the line spans %v", line)
	}
}

func TestAnyDataFitsThePlotUnderDistinctLabels(t *testing.T) {
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		_ = flag.Set("rapid.seed", "1")
	}
	rapid.Check(t, func(t *rapid.T) {
		scale := math.Pow10(rapid.IntRange(-6, 9).Draw(t, "exponent"))
		series := Series{Style: Solid}
		for i, y := range rapid.SliceOfN(rapid.IntRange(-1000, 1000), 1, 5).Draw(t, "values") {
			series.Points = append(series.Points, Point{X: float64(i), Y: float64(y) / 1000 * scale})
		}
		l := (&Chart{Series: []Series{series}, Y: Axis{Zero: rapid.Bool().Draw(t, "zero")}}).Layout()
		for _, p := range l.Shapes[0].Runs[0] {
			if !(p.X >= 0 && p.X <= 1 && p.Y >= 0 && p.Y <= 1) {
				t.Fatalf("%v lies outside the plot", p)
			}
		}
		if texts := labels(l.YTicks); len(texts) < 2 || len(texts) > 8 || len(slices.Compact(slices.Clone(texts))) != len(texts) {
			t.Fatalf("labels: %q", texts)
		}
	})
}

func TestTimeTicksFollowTheLocalCalendar(t *testing.T) {
	berlin, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		t.Skip(err)
	}
	start := time.Date(2025, 3, 29, 22, 10, 0, 0, berlin)
	for length, want := range map[time.Duration]string{
		time.Hour:             "22:10|22:20|22:30|22:40|22:50|23:00|23:10",
		6 * time.Hour:         "23:00|30 Mar|01:00|03:00|04:00|05:00",
		5 * 24 * time.Hour:    "30 Mar|31 Mar|1 Apr|2 Apr|3 Apr",
		360 * 24 * time.Hour:  "May 2025|Jul 2025|Sep 2025|Nov 2025|Jan 2026|Mar 2026",
		1800 * 24 * time.Hour: "2026|2027|2028|2029|2030",
	} {
		if got := strings.Join(labels(timeTicks(span{Seconds(start), Seconds(start.Add(length))}, berlin)), "|"); got != want {
			t.Errorf("%v: got %s, want %s", length, got, want)
		}
	}
}

func TestHTMLKeepsTextAsTextAndReadsOutValues(t *testing.T) {
	const odd = `"><script>`
	c := Chart{Title: odd, Y: Axis{Label: odd}, Levels: []Rule{{At: 2, Label: odd}}, Series: []Series{
		{Name: odd, Style: Solid, Points: []Point{{X: 0, Y: 1}, {X: 1, Y: 3}}},
		{Name: "band", Style: Band, Points: []Point{{X: 1, Low: 2, High: 4}}},
	}}
	markup, err := c.HTML()
	if err != nil || strings.Contains(string(markup), "<script") {
		t.Errorf("%v: %s", err, markup)
	}
	layout := c.Layout()
	rows := c.readout(&layout).Rows
	if len(rows) != 2 || !slices.Equal(rows[0][3:], []string{"1.000", ""}) || !slices.Equal(rows[1][3:], []string{"3.000", "2.000 to 4.000"}) {
		t.Errorf("read-out: %q", rows)
	}
}

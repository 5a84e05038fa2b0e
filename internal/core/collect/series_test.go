package collect

import (
	"testing"

	"github.com/hxmon/hxmon/internal/core/reading"
)

func TestSummarise(t *testing.T) {
	grid := Grid{Interval: 100}
	good := func(at int64, value float64) reading.Sample {
		return reading.Sample{At: at, Until: at + 500, Value: value}
	}
	for name, c := range map[string]struct {
		samples []reading.Sample
		want    reading.Summary
	}{
		"a value from before":  {[]reading.Sample{good(50, 7)}, reading.Summary{Mean: 7}},
		"weighted by time":     {[]reading.Sample{good(50, 10), good(175, 30)}, reading.Summary{Mean: 15, Swing: 20}},
		"a later window began": {[]reading.Sample{good(100, 10), good(250, 99)}, reading.Summary{Mean: 10}},
		"too little cover":     {[]reading.Sample{good(130, 10)}, reading.Summary{Fault: reading.Silent}},
		"expired":              {[]reading.Sample{{At: 50, Until: 150, Value: 1}}, reading.Summary{Fault: reading.Silent}},
		"mostly flagged":       {[]reading.Sample{good(50, 1), {At: 140, Until: 600, Fault: reading.Flagged}}, reading.Summary{Fault: reading.Flagged}},
	} {
		series := NewSeries()
		for _, s := range c.samples {
			series.Add(grid, s, grid.Window(s.At), 1)
		}
		if got, _ := series.Summarise(grid, 1); got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}

func TestBacklogFillsAGap(t *testing.T) {
	grid, tag := Grid{Interval: 100}, Tag{Series: NewSeries()}
	tag.Add(grid, reading.Sample{At: 100, Until: 200, Value: 1}, 1, 1)
	tag.NoteGap(9)
	tag.Add(grid, reading.Sample{At: 900, Until: 1000, Value: 9}, 9, 9)
	tag.AddOutOfOrder(reading.Sample{At: 450, Until: 550, Value: 6})
	tag.AddOutOfOrder(reading.Sample{At: 400, Until: 500, Value: 4})
	forwarded, windows, waiting := tag.Forwarded(grid, 8)
	got := tag.SummariseLate(grid, 4, &forwarded)
	if len(windows) != 1 || windows[0] != 4 || waiting || got.Mean != 5 || !got.Certain {
		t.Errorf("the windows are %v (waiting: %v), and the fourth is %+v", windows, waiting, got)
	}
}

package alerts

import (
	"testing"
	"time"

	"github.com/hxmon/hxmon/internal/model/observed"
	"github.com/hxmon/hxmon/internal/model/result"
)

// bench is a watch with the default settings, and the window and trend that it is shown.
type bench struct {
	*Watch
	window  observed.Window
	trend   observed.Trend
	changes []Alert
}

func newBench() *bench {
	var settings []Setting
	for _, definition := range definitions {
		setting := Setting{Rule: definition.Defaults}
		for _, limit := range definition.Limits {
			setting.Limits = append(setting.Limits, limit.Default)
		}
		settings = append(settings, setting)
	}
	exchanger := observed.Exchanger{ID: "E-1", Interval: 5 * time.Minute, Location: time.UTC, FoulingLimit: 5e-4, HasRf: true, HasImbalance: true, Tags: []string{"T1"}}
	b := &bench{Watch: NewWatch(exchanger, settings), window: observed.Window{End: time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC), Steady: true}}
	b.window.Rating.Status = result.OK
	b.window.Rating.Set(result.Ft, 0.9)
	return b
}

// run shows the same window for some time, and returns the kinds that then fire.
func (b *bench) run(span time.Duration) (firing string) {
	for range span / b.exchanger.Interval {
		b.window.End = b.window.End.Add(b.exchanger.Interval)
		b.window.Number++
		b.changes = append(b.changes, b.Window(&b.window, &b.trend)...)
	}
	for _, alert := range b.Firing() {
		firing += string(alert.Kind) + alert.Tag + " "
	}
	return firing
}

func TestEveryKindIsWhollyDefined(t *testing.T) {
	seen := map[Kind]bool{}
	for _, d := range definitions {
		hasRule := d.eachWindow != nil || d.eachDay != nil || d.eachTag != nil
		if seen[d.Kind] || d.Name == "" || d.Headline == "" || d.Priority == 0 || hasRule != d.Defaults.Enabled || hasRule != (d.describe != nil && d.resolution != "") {
			t.Errorf("%+v", d)
		}
		seen[d.Kind] = true
	}
}

func TestLowFtWaitsForItsDelayAndHysteresis(t *testing.T) {
	b := newBench()
	for _, step := range []struct {
		ft   float64
		span time.Duration
		want string
	}{{0.7, 10 * time.Minute, ""}, {0.7, 5 * time.Minute, "low_ft "}, {0.76, 15 * time.Minute, "low_ft "}, {0.8, 15 * time.Minute, ""},
		// It has come back, so it must now stay away for a day.
		{0.7, 15 * time.Minute, "low_ft "}, {0.8, 23 * time.Hour, "low_ft "}, {0.8, 4 * day, ""},
		// So it must after lingering just inside the limit.
		{0.7, 15 * time.Minute, "low_ft "}, {0.76, time.Hour, "low_ft "}, {0.8, 23 * time.Hour, "low_ft "}, {0.8, time.Hour, ""}} {
		b.window.Rating.Set(result.Ft, step.ft)
		if got := b.run(step.span); got != step.want {
			t.Fatalf("after %v at %g: %q fire, want %q", step.span, step.ft, got, step.want)
		}
	}
}

func TestATagKeepsItsConditionOnlyWhileInTrouble(t *testing.T) {
	b := newBench()
	b.window.Troubles = []observed.Trouble{{Tag: "T1", Symptom: observed.Flagged}, {Tag: "gone", Symptom: observed.Flagged}}
	b.run(time.Hour)
	ended := b.EndObsolete(b.window.End)
	if len(b.changes) != 2 || len(ended) != 1 || ended[0].Tag != "gone" {
		t.Errorf("fired %+v, and ended %+v", b.changes, ended)
	}
	b.window.Troubles = nil
	if firing := b.run(time.Hour); firing != "" || b.run(longestRecurrence) != "" || len(b.Conditions()) != len(definitions) {
		t.Errorf("%q fire, with the conditions %+v", firing, b.Conditions())
	}
}

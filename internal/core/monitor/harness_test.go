package monitor_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/dev/simulate"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/sample"
)

var start = time.Date(2024, 9, 2, 0, 0, 0, 0, time.UTC)

// tagNames follows the order of simulate.Readings.
var tagNames = [simulate.Instruments]string{"THI", "THO", "TCI", "TCO", "FH", "FC"}

// recorder keeps all that the core produces.
type recorder struct {
	ratings   []result.Rating
	days      []result.Day
	cleanings []result.Cleaning
	outlooks  []result.Outlook
	changes   []alerts.Alert
}

func (r *recorder) Rating(_ int, rating *result.Rating) { r.ratings = append(r.ratings, *rating) }
func (r *recorder) Day(_ int, day *result.Day)          { r.days = append(r.days, *day) }
func (r *recorder) Cleaning(_ int, c result.Cleaning)   { r.cleanings = append(r.cleanings, c) }
func (r *recorder) Outlook(_ int, o result.Outlook)     { r.outlooks = append(r.outlooks, o) }
func (r *recorder) Alert(_ int, a alerts.Alert)         { r.changes = append(r.changes, a) }

// episodes returns the latest state of each alert of a kind, oldest first.
func (r *recorder) episodes(kind alerts.Kind) []alerts.Alert {
	var episodes []alerts.Alert
	for _, change := range r.changes {
		if at := slices.IndexFunc(episodes, func(a alerts.Alert) bool { return a.ID == change.ID }); at >= 0 {
			episodes[at] = change
		} else if change.Kind == kind {
			episodes = append(episodes, change)
		}
	}
	return episodes
}

func (r *recorder) last() *result.Rating { return &r.ratings[len(r.ratings)-1] }

func parse(t testing.TB, text string) *config.Config {
	t.Helper()
	cfg, err := config.Parse([]byte(text), "test.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

// row turns readings into the samples of the tags that the config uses. NaN is a bad sample.
func row(cfg *config.Config, at time.Time, readings simulate.Readings) []sample.Sample {
	samples := make([]sample.Sample, 0, len(cfg.Tags))
	for index, tag := range cfg.Tags {
		if instrument := slices.Index(tagNames[:], tag.Name); instrument >= 0 {
			samples = append(samples, one(index, at, readings[instrument]))
		}
	}
	return samples
}

func one(tag int, at time.Time, value float64) sample.Sample {
	if math.IsNaN(value) {
		return sample.Sample{Tag: int32(tag), Time: at.UnixNano(), Quality: sample.Bad}
	}
	return sample.Sample{Tag: int32(tag), Time: at.UnixNano(), Value: value}
}

func tagIndex(cfg *config.Config, name string) int {
	return slices.IndexFunc(cfg.Tags, func(tag config.Tag) bool { return tag.Name == name })
}

func get(t testing.TB, values *result.Values, field result.Field) float64 {
	t.Helper()
	value, ok := values.Get(field)
	if !ok {
		t.Fatalf("%s is absent", field.Name())
	}
	return value
}

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g ± %.3g", what, got, want, tolerance)
	}
}

func dayOf(t time.Time) float64 { return t.Sub(start).Hours() / 24 }

func onDay(day float64) time.Time { return start.Add(time.Duration(day * float64(simulate.Day))) }

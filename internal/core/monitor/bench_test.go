package monitor_test

import (
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/sample"
)

type discard struct{}

func (discard) Rating(int, *result.Rating)    {}
func (discard) Day(int, *result.Day)          {}
func (discard) Cleaning(int, result.Cleaning) {}
func (discard) Outlook(int, result.Outlook)   {}
func (discard) Alert(int, alerts.Alert)       {}

// BenchmarkWindow is the core's whole cost for one window of one exchanger, with its six samples and its share of the trend.
func BenchmarkWindow(b *testing.B) {
	h := ordinary(1)
	h.interval = time.Minute
	h.foulsBy(0, 100)
	cfg := h.config(b)
	var samples []sample.Sample
	windows := 0
	for at := start; at.Before(onDay(120)); at = at.Add(time.Minute) {
		samples, windows = append(samples, row(cfg, at, h.Read(at))...), windows+1
	}
	for b.Loop() {
		replay := monitor.NewReplay(cfg, discard{})
		replay.Add(samples)
		replay.Finish()
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*windows), "ns/window")
}

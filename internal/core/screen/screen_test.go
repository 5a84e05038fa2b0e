package screen

import (
	"math"
	"testing"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/reading"
)

func TestTagsBecomeReadings(t *testing.T) {
	cfg, err := config.Parse([]byte(`
exchangers:
  - id: heater
    hot: {condensing: {tag: P, unit: bara}}
    cold: {inlet: 20 degC, outlet: {mean: [T1, T2], unit: degC}, flow: {tag: F, unit: m3/h}, cp: 2 kJ/kgK, density: 800 kg/m3}
`), "test.yaml")
	if err != nil {
		t.Fatal(err)
	}
	s := New(cfg, &cfg.Exchangers[0])
	w := reading.Window{Tags: []reading.Summary{{Mean: 101325}, {Mean: 59}, {Mean: 61}, {Mean: 0.01}}}
	s.Screen(&w, int64(time.Minute))
	for role, want := range map[reading.Role]float64{reading.HotIn: 99.974, reading.HotOut: 99.974, reading.ColdIn: 20, reading.ColdOut: 60, reading.ColdFlow: 8} {
		if got := w.Values[role].Mean; math.Abs(got-want) > 1e-3 {
			t.Errorf("the %s is %g, want %g", role, got, want)
		}
	}
	if !w.Steady || w.Idle != "" || w.Fault != reading.Healthy || w.Values[reading.HotFlow].Origin != reading.Unmeasured || w.Values[reading.ColdFlow].Accuracy != 0.02 {
		t.Errorf("got %+v", w)
	}

	w.Tags[2] = reading.Summary{Fault: reading.Flagged}
	s.Screen(&w, int64(2*time.Minute))
	if w.Fault != reading.Flagged || w.FaultReason != "the source flags as bad: T2" {
		t.Errorf("got %+v", w)
	}
}

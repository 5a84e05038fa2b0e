package working

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/sample"
)

const (
	oil   = "inlet: {tag: T1, unit: degC}, outlet: {tag: T2, unit: degC}, flow: {tag: F1, unit: kg/s}, cp: 2.3 kJ/kgK, design_flow: 4 kg/s, film: 900 W/m2K"
	water = "inlet: {tag: T3, unit: degC}, outlet: {tag: T4, unit: degC}, flow: {tag: F2, unit: kg/s}, cp: 4.18 kJ/kgK, design_flow: 2 kg/s, film: 2000 W/m2K"
)

// explained rates one point with the core, and has the core explain it.
func explained(t *testing.T, hot, cold string) *plant.Explanation {
	t.Helper()
	cfg, err := config.Parse([]byte("exchangers: [{id: E, area: 15 m2, clean_u: 520 W/m2K, fouling_limit: 0.001 m2K/W, hot: {"+hot+"}, cold: {"+cold+"}}]"), "test.yaml")
	if err != nil {
		t.Fatal(err)
	}
	readings := map[string]float64{"T1": 180, "T2": 120, "T3": 40, "T4": 90, "F1": 3, "F2": 2, "S": 0.17, "IDLE": 0}
	var row []sample.Sample
	for i, tag := range cfg.Tags {
		row = append(row, sample.Sample{Tag: int32(i), Value: readings[tag.Name]})
	}
	stored := monitor.RatePoints(cfg, row)[0]
	stored.Time = time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)
	state, err := monitor.New(cfg, nil).Snapshot(0)
	if err != nil {
		t.Fatal(err)
	}
	e, err := monitor.Explain(cfg, 0, [][]byte{state}, []*result.Rating{&stored})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestAWindowsWorkingGivesItsStoredRfAndBand(t *testing.T) {
	const steam = "fluid: steam, flow: {tag: S, unit: kg/s}, condensing: 150 degC"
	for name, c := range map[string]struct{ hot, cold, step string }{
		"plain":     {oil, water, "Hot film, clean"},
		"one meter": {oil, strings.Replace(water, "flow: {tag: F2, unit: kg/s}, ", "", 1), "Inferred cold flow"},
		"no outlet": {oil, strings.Replace(water, "outlet: {tag: T4, unit: degC}, ", "", 1), "Inferred outlet"},
		"no inlet":  {strings.Replace(oil, "inlet: {tag: T1, unit: degC}, ", "", 1), water, "Inferred inlet"},
		"bypass":    {strings.Replace(oil, "cp: 2.3 kJ/kgK", "fluid: {type: petroleum, api: 34}", 1) + ", bypass: {share: 40%}", water, "Outlet of the bundle"},
		"steam":     {steam, water, "Hot latent heat"},
		"zones":     {steam + ", outlet: {tag: T2, unit: degC}", water, "Weighted mean difference"},
	} {
		e := explained(t, c.hot, c.cold)
		squares := 0.0
		for _, cause := range e.Band {
			squares += cause.Effect * cause.Effect
		}
		if math.Abs(e.Rating.Number(result.Rf)/e.Stored.Number(result.Rf)-1) > 1e-9 || !(math.Abs(math.Sqrt(squares)/e.Stored.Number(result.RfUncertainty)-1) < 0.02) {
			t.Errorf("%s: Rf %v with causes %v; stored %v ± %v", name, e.Rating.Number(result.Rf), e.Band, e.Stored.Number(result.Rf), e.Stored.Number(result.RfUncertainty))
		}
		for _, system := range []display.System{display.SI, display.US} {
			steps := Window(e, system)
			checkByHand(t, name, steps)
			if !slices.ContainsFunc(steps, func(s Step) bool { return s.Name == c.step }) {
				t.Errorf("%s: no step %q in %v", name, c.step, steps)
			}
		}
	}
}

func TestTheWorstInstrumentLeadsTheBand(t *testing.T) {
	for tag, accuracy := range map[string]string{"T2, unit: degC": "5 K", "F1, unit: kg/s": "15%"} {
		e := explained(t, strings.Replace(oil, tag, tag+", accuracy: "+accuracy, 1), "inlet: {tag: T3, unit: degC}, outlet: {tag: T4, unit: degC}")
		if first := e.Band[0]; len(first.Tags) != 1 || first.Tags[0] != tag[:2] {
			t.Errorf("with %s at ± %s, the band is %v", tag[:2], accuracy, e.Band)
		}
	}
}

func TestAnIdleWindowHasNoStepWithAGap(t *testing.T) {
	e := explained(t, strings.Replace(oil, "F1", "IDLE", 1), water)
	steps := Window(e, display.SI)
	if e.Rating.Status != result.Offline || len(steps) == 0 {
		t.Fatal(e.Rating.Status, steps)
	}
	checkByHand(t, "idle", steps)
}

package complete

import (
	"math"
	"testing"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/reading"
)

func TestReadingsBecomeAPoint(t *testing.T) {
	cfg, err := config.Parse([]byte(`
exchangers:
  - id: cooler
    hot: {inlet: {tag: A, unit: degC}, outlet: {tag: B, unit: degC}, cp: 2 kJ/kgK}
    cold: {inlet: {tag: C, unit: degC}, outlet: {tag: D, unit: degC}, flow: {tag: F, unit: kg/s}, fluid: water}
`), "test.yaml")
	if err != nil {
		t.Fatal(err)
	}
	var w reading.Window
	for role, mean := range map[reading.Role]float64{reading.HotIn: 90, reading.ColdIn: 20, reading.ColdOut: 40, reading.ColdFlow: 3} {
		w.Values[role] = reading.Value{Summary: reading.Summary{Mean: mean}, Origin: reading.Measured}
	}
	w.Values[reading.HotOut] = reading.Value{Summary: reading.Summary{Fault: reading.Silent}, Origin: reading.Measured}
	var in Inputs
	Exchanger(&cfg.Exchangers[0], &w, &in)
	if in.HotIn != 90 || !math.IsNaN(in.HotOut) || in.Hot.Flow != 0 || in.Cold.Flow != 3 || math.Abs(in.Cold.Cp-4180) > 3 || in.BeyondFluidData {
		t.Errorf("got %+v", in)
	}
}

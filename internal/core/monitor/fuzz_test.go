package monitor_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/internal/dev/simulate"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/sample"
	"github.com/hxmon/hxmon/rating"
)

// FuzzWildPlant sends weeks of any values at any times. Whatever comes, the state can be saved, every result can be
// written, and no window is ok unless its temperatures are possible.
func FuzzWildPlant(f *testing.F) {
	for seed := range uint64(12) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, seed uint64) {
		random := rand.New(rand.NewPCG(seed, 0))
		arrangement := rating.Arrangements()[random.IntN(len(rating.Arrangements()))]
		extra := []string{"", "baseline: {from: 2024-09-02, to: 2024-09-06}"}[random.IntN(2)]
		if arrangement == rating.AirCooler {
			extra += "\n    rows: 4"
		}
		r := newRig(t, strings.NewReplacer("1m", "1h", "hot: {", "hot: {side: tube, ", "area:", "arrangement: "+string(arrangement)+"\n    "+extra+"\n    area:").Replace(textbook)+
			"economics: {energy_price: 30 /MWh, cleaning_cost: 100, co2: 1 kg/kWh}\n")
		odd := []float64{0, -1, 1e-300, 1e-9, 1e14, -1e14, 40, 90, 120, 180, math.NaN()}
		readings, wildness := balanced, math.Pow(10, -3*random.Float64())
		for range 30 * 24 {
			if random.Float64() < 0.02 {
				readings = balanced
			}
			if i := random.IntN(simulate.Instruments); random.Float64() < wildness {
				readings[i] = odd[random.IntN(len(odd))]
			} else if seed%2 == 0 {
				readings[i] *= 1 + 0.01*random.NormFloat64()
			}
			if random.Float64() < wildness {
				stray := one(random.IntN(len(r.cfg.Tags)), r.now.Add(-time.Duration(random.Int64N(int64(3*simulate.Day)))), 200*random.Float64())
				stray.Historical = random.IntN(2) == 0
				r.Add([]sample.Sample{stray})
			}
			r.run(1, readings)
			if r.revise(); random.Float64() < 0.01 {
				r.restart(r.snapshot())
			}
		}
		r.snapshot()
		if _, err := json.Marshal([]any{r.outlooks, r.changes, r.cleanings, r.days}); err != nil {
			t.Fatal(err)
		}
		for i := range r.ratings {
			row := &r.ratings[i]
			if row.Status != result.OK && row.Reason == "" {
				t.Fatalf("no reason for %+v", row)
			}
			// A cross within the thermometers' accuracy is ok, but has no Ft and says why.
			tight := !row.Has(result.Ft) && strings.Contains(row.Reason, "accuracy") && row.Temperatures().ColdOut < row.Temperatures().HotIn+2
			if row.Status == result.OK && !tight && !(get(t, &row.Values, result.ColdOut) < get(t, &row.Values, result.HotIn) && get(t, &row.Values, result.Ft) > 0) {
				t.Fatalf("ok, yet impossible: %+v", row)
			}
		}
	})
}

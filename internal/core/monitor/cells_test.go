package monitor_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/dev/cellsim"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/sample"
)

func cellConfig(t testing.TB, u *cellsim.Unit) *config.Config {
	return parse(t, "interval: 3h\nexchangers:\n"+u.Config())
}

func replayCells(u *cellsim.Unit, cfg *config.Config, days float64) *recorder {
	out := &recorder{}
	replay := monitor.NewReplay(cfg, out)
	var samples []sample.Sample
	for at := start; at.Before(onDay(days)); at = at.Add(cfg.Interval) {
		samples = u.AppendSamples(samples[:0], cfg, at)
		replay.Add(samples)
	}
	replay.Finish()
	return out
}

// accuracy returns the root mean square error of the daily Rf and its median band, as shares of the limit, and the share
// of days on which the band holds the truth.
func accuracy(u *cellsim.Unit, out *recorder) (rms, band, held float64, days int) {
	var bands []float64
	for _, day := range out.days {
		if !day.Has(result.Rf) {
			continue
		}
		miss := day.Number(result.Rf) - u.Rf(day.Time.Add(12*time.Hour))
		rms += miss * miss
		bands = append(bands, day.Number(result.RfUncertainty))
		if math.Abs(miss) <= day.Number(result.RfUncertainty) {
			held++
		}
	}
	days = len(bands)
	if days == 0 {
		return 0, 0, 0, 0
	}
	slices.Sort(bands)
	return math.Sqrt(rms/float64(days)) / u.Limit, bands[days/2] / u.Limit, held / float64(days), days
}

// A year of each kind of equipment, solved cell by cell with other correlations than hxmon's. None reaches its limit or is cleaned.
func TestEquipmentSolvedInCells(t *testing.T) {
	type build = func(id string, seed uint64, start time.Time) *cellsim.Unit
	changed := func(kind build, change func(*cellsim.Unit) *cellsim.Unit) build {
		return func(id string, seed uint64, start time.Time) *cellsim.Unit { return change(kind(id, seed, start)) }
	}
	without := func(kind build, instrument int) build {
		return changed(kind, func(u *cellsim.Unit) *cellsim.Unit { return u.Without(instrument) })
	}
	bypassed := func(instrument int) build {
		return func(id string, seed uint64, start time.Time) *cellsim.Unit {
			return cellsim.BypassedPreheater(id, seed, start, instrument)
		}
	}
	baselineOnly := func(u *cellsim.Unit) *cellsim.Unit {
		u.NoDatasheet = true
		return u.WithBaseline()
	}
	for _, kind := range []struct {
		name     string
		build    build
		mostMiss float64
	}{
		{"plates in winter", cellsim.PlateCooler, 0.1},
		{"condenser", cellsim.RiverCondenser, 0.1},
		{"condenser from a baseline", changed(cellsim.RiverCondenser, baselineOnly), 0.1},
		{"lube oil", cellsim.LubeOilCooler, 0.4},
		{"lube oil from a baseline", changed(cellsim.LubeOilCooler, baselineOnly), 0.4},
		{"residue", cellsim.ResidueCooler, 0.1},
		{"crude", cellsim.CrudePreheater, 0.1},
		{"no cold flow", without(cellsim.CrudePreheater, cellsim.ColdFlow), 0.1},
		{"no cold outlet", without(cellsim.CrudePreheater, cellsim.ColdOut), 0.1},
		{"no hot inlet", without(cellsim.CrudePreheater, cellsim.HotIn), 0.1},
		{"metered bypass", bypassed(cellsim.BypassFlow), 0.25},
		{"bypass with a thermometer", bypassed(cellsim.BundleOutlet), 0.15},
		{"bypass valve", changed(bypassed(cellsim.Valve), (*cellsim.Unit).WithBaseline), 0.15},
		{"air cooler", cellsim.FinFanCooler, 0.15},
	} {
		t.Run(kind.name, func(t *testing.T) {
			t.Parallel()
			// Correlations differ most on a viscous oil's wall. The band holds where the truth is near hxmon's, or the oil
			// near its design point, and a quick change in temperature can pass for fast fouling.
			leastHeld, viscous := 0.9, strings.HasPrefix(kind.name, "lube oil")
			if viscous {
				leastHeld = 0.5
			}
			var sum, worst, bands, covered, upsets float64
			for seed := range uint64(*plants) {
				u := kind.build("E-1", seed+1, start)
				out := replayCells(u, cellConfig(t, u), 365)
				rms, band, held, days := accuracy(u, out)
				if rms > kind.mostMiss || held < leastHeld || band > 0.6 || days < 360 {
					t.Errorf("seed %d: on %d days the error is %.3f and the band %.2f of the limit, which holds on %.2f", u.Seed, days, rms, band, held)
				}
				for _, alert := range out.changes {
					switch {
					case alert.State != alerts.Firing || alert.Kind == alerts.FoulingForecast || alert.Kind == alerts.LowFt:
					case viscous && alert.Kind == alerts.FoulingRate:
						upsets++
					default:
						t.Errorf("seed %d, day %.0f: %s", u.Seed, dayOf(alert.Raised), alert.Message)
					}
				}
				if len(out.cleanings) > 0 {
					t.Errorf("seed %d: %d cleanings were found", u.Seed, len(out.cleanings))
				}
				sum, worst, bands, covered = sum+rms, max(worst, rms), bands+band, covered+held
			}
			n := float64(*plants) / 100
			t.Logf("%s: mean error %.1f%%, worst %.1f%%, band %.0f%%, holding on %.1f%% of days, %g false upsets", kind.name, sum/n, 100*worst, bands/n, covered/n, upsets)
		})
	}
}

package monitor_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/dev/cellsim"
	"github.com/hxmon/hxmon/internal/model/result"
)

// rateConstants rates an exchanger whose readings are all constants.
func rateConstants(t *testing.T, exchanger string) *result.Rating {
	t.Helper()
	return &monitor.RatePoints(parse(t, "exchangers:\n- {id: E-1, "+exchanger+"}"), nil)[0]
}

func TestEveryWayToKnowABypassRatesTheBundle(t *testing.T) {
	const cold = "area: 15 m2, cold: {inlet: 40 degC, outlet: 90 degC, cp: 4.14 kJ/kgK}, "
	bundle := rateConstants(t, cold+"hot: {inlet: 180 degC, outlet: 120 degC, flow: 3 kg/s, cp: 2.3 kJ/kgK}")
	for _, bypass := range []string{"share: 25%", "flow: 1 kg/s", "bundle_outlet: 120 degC"} {
		r := rateConstants(t, cold+"hot: {inlet: 180 degC, outlet: 135 degC, flow: 4 kg/s, cp: 2.3 kJ/kgK, bypass: {"+bypass+"}}")
		for field, want := range map[result.Field]float64{
			result.U: bundle.Number(result.U), result.BypassShare: 0.25, result.BundleOutlet: 120, result.HotOut: 135, result.HotFlow: 4, result.InferredFlow: 2,
		} {
			near(t, bypass+": "+field.Name(), get(t, &r.Values, field), want, 1e-9)
		}
		if r.Number(result.UUncertainty) <= bundle.Number(result.UUncertainty) {
			t.Errorf("%s leaves U as certain as no bypass does", bypass)
		}
	}
	shut := rateConstants(t, cold+"hot: {inlet: 180 degC, outlet: 177 degC, flow: 4 kg/s, cp: 2.3 kJ/kgK, bypass: {flow: 3.8 kg/s}}")
	if shut.Status != result.Offline {
		t.Errorf("with 95%% bypassed the status is %s", shut.Status)
	}
}

func TestAnyOneTemperatureIsInferredAndMarked(t *testing.T) {
	const whole = "area: 15 m2, hot: {inlet: 180 degC, outlet: 120 degC, flow: 3 kg/s, cp: 2.3 kJ/kgK}, cold: {inlet: 40 degC, outlet: 90 degC, flow: 2 kg/s, cp: 4.14 kJ/kgK}"
	measured := rateConstants(t, whole)
	for field, reading := range map[result.Field]string{
		result.HotIn: "inlet: 180 degC,", result.HotOut: "outlet: 120 degC,", result.ColdIn: "inlet: 40 degC,", result.ColdOut: "outlet: 90 degC,",
	} {
		r := rateConstants(t, strings.Replace(whole, reading, "", 1))
		near(t, field.Name(), get(t, &r.Values, result.InferredTemperature), measured.Number(field), 1e-9)
		near(t, "U", get(t, &r.Values, result.U), measured.Number(result.U), 1e-9)
		if !r.IsInferred(field) || r.Has(result.Imbalance) || r.Number(result.UUncertainty) <= measured.Number(result.UUncertainty) {
			t.Errorf("without %s: %+v", reading, r)
		}
	}
}

// The band by perturbation must agree with the one by derivatives where both apply.
func TestAShutBypassLeavesTheBandAsItIs(t *testing.T) {
	const text = "area: 15 m2, clean_u: 420 W/m2K, cold: {inlet: 40 degC, outlet: 90 degC, flow: 2 kg/s, fluid: water}, " +
		"hot: {inlet: 180 degC, outlet: 120 degC, flow: 3 kg/s, cp: 2.3 kJ/kgK%s}"
	plain, shut := rateConstants(t, fmt.Sprintf(text, "")), rateConstants(t, fmt.Sprintf(text, ", bypass: {share: 1e-9}"))
	for _, field := range []result.Field{result.DutyUncertainty, result.ImbalanceUncertainty, result.UUncertainty, result.RfUncertainty} {
		near(t, field.Name(), get(t, &shut.Values, field), plain.Number(field), 0.01*plain.Number(field))
	}
}

func TestSteamIsRatedByZones(t *testing.T) {
	const heater = "area: 100 m2, clean_u: 3000 W/m2K, cold: {inlet: 80 degC, outlet: %g degC, cp: 4.2 kJ/kgK}, " +
		"hot: {condensing: 10 bara, inlet: 250 degC, outlet: 120 degC, flow: 5 kg/s, vapour_zone_u: 400 W/m2K, liquid_zone_u: 1500 W/m2K}"
	r := rateConstants(t, fmt.Sprintf(heater, 150.0))
	near(t, "the weighted mean difference", get(t, &r.Values, result.CorrectedLMTD), 59.46, 0.02)
	near(t, "the duty", get(t, &r.Values, result.Duty), 5*(2943.2e3-504.3e3), 5e3)
	// At this Rf, the zones' areas add up to the exchanger's.
	area, duty := 0.0, r.Number(result.Duty)
	for _, zone := range [][3]float64{{0.068, 61.7, 400}, {0.826, 58.9, 3000}, {0.106, 62.6, 1500}} {
		area += zone[0] * duty * (1/zone[2] + get(t, &r.Values, result.Rf)) / zone[1]
	}
	near(t, "the area", area, 100, 0.5)

	// Superheat can lift the coolant a little above saturation, but no more.
	if above := rateConstants(t, fmt.Sprintf(heater, 182.0)); above.Status != result.OK || get(t, &above.Values, result.TerminalDifference) > 0 {
		t.Errorf("just above saturation: %+v", above)
	}
	if crossed := rateConstants(t, fmt.Sprintf(heater, 200.0)); crossed.Status != result.Infeasible || crossed.Has(result.U) {
		t.Errorf("a cross at the dew point: %+v", crossed)
	}

	boiler := rateConstants(t, "area: 100 m2, hot: {inlet: 400 degC, outlet: 220 degC, cp: 2.5 kJ/kgK}, cold: {boiling: 10 bara, inlet: 120 degC, outlet: 250 degC, flow: 5 kg/s}")
	near(t, "the boiler's mean difference", get(t, &boiler.Values, result.CorrectedLMTD), 1/(0.068/177.3+0.826/118.3+0.106/77.7), 0.3)
}

func TestCondenserAgainstACleanOne(t *testing.T) {
	// The clean unit warms water from 20 to 30 °C with a terminal difference of 4 K. This one has 5.54 K.
	const flow, area = 2500.0, 3734.0
	cleanU := flow * 4180 / area * math.Log(14.0/4)
	r := rateConstants(t, fmt.Sprintf("clean_u: %g W/m2K, hot: {condensing: 35.54 degC, fluid: steam}, cold: {side: tube, inlet: 20 degC, outlet: 30 degC, flow: %g kg/s, fluid: water, cp: 4180 J/kgK}, "+
		"tubes: {count: 5200, passes: 2, outer_diameter: 25.4 mm, wall: 0.7112 mm, length: 9 m, conductivity: 22 W/mK}", cleanU, flow))
	near(t, "the terminal difference", get(t, &r.Values, result.TerminalDifference), 5.54, 1e-9)
	near(t, "the back-pressure", get(t, &r.Values, result.BackPressure), 5800, 10)
	near(t, "its excess", get(t, &r.Values, result.ExcessBackPressure), 5800-5320, 10)
	near(t, "the velocity", get(t, &r.Values, result.TubeVelocity), 2.135, 0.002)
	near(t, "the cleanliness", get(t, &r.Values, result.Cleanliness), cleanU*0.70/0.85/(3950.9*0.987*0.915), 0.003)
}

func TestCoolingWaterThatInvitesFoulingIsSaidTo(t *testing.T) {
	const cooler = "tubes: {count: 220, passes: 4, outer_diameter: 19.05 mm, wall: 2.11 mm, length: 4.9 m, conductivity: 45 W/mK}, " +
		"hot: {inlet: %g degC, outlet: 70 degC, cp: 2 kJ/kgK}, cold: {side: tube, inlet: 30 degC, outlet: %g degC, flow: %g kg/s, fluid: water}"
	for want, point := range map[string][3]float64{"": {90, 40, 12}, "slower than 0.9 m/s": {90, 40, 6}, "wall above 60": {170, 58, 12}} {
		r := rateConstants(t, fmt.Sprintf(cooler, point[0], point[1], point[2]))
		if r.Status != result.OK || !strings.Contains(r.Reason, want) || want == "" && r.Reason != "" {
			t.Errorf("%v is %s, %q; want %q", point, r.Status, r.Reason, want)
		}
	}
}

func TestAirFollowsItsFans(t *testing.T) {
	const cooler = "arrangement: air-cooler, rows: 4, area: 150 m2, hot: {inlet: 140 degC, outlet: 70 degC, flow: 20 kg/s, cp: 2.3 kJ/kgK}, " +
		"cold: {inlet: 0 degC, fluid: air, design_flow: 100 kg/s, design_inlet: 30 degC, design_outlet: 65 degC, fan_speed: %s}"
	near(t, "the forced air", rateConstants(t, fmt.Sprintf(cooler, "60%")).Number(result.InferredFlow), 60*303.15/273.15, 1e-9)
	induced := rateConstants(t, fmt.Sprintf(cooler, "60%, draft: induced"))
	near(t, "the induced air", induced.Number(result.InferredFlow), 60*338.15/(273.15+induced.Number(result.ColdOut)), 0.02)
	if stopped := rateConstants(t, fmt.Sprintf(cooler, "2%")); stopped.Status != result.Offline {
		t.Errorf("with stopped fans the status is %s", stopped.Status)
	}
}

func TestAnUnknownViscosityWidensTheBandAndSaysSo(t *testing.T) {
	u := cellsim.LubeOilCooler("E-1", 2, start)
	cfg := cellConfig(t, u)
	cfg.Exchangers[0].Hot.Transport = nil
	out := replayCells(u, cfg, 200)
	rms, _, held, _ := accuracy(u, out)
	if rms < 0.3 || held < 0.9 {
		t.Errorf("the error is %.2f of the limit, and the band holds on %.2f of days", rms, held)
	}
	said := 0
	for i := range out.ratings {
		if strings.Contains(out.ratings[i].Reason, "hot stream's temperature has moved far") {
			said++
		}
	}
	if said == 0 || out.ratings[1].Reason != "" {
		t.Errorf("%d windows say so, and the second has %q", said, out.ratings[1].Reason)
	}
}

// FuzzWildEquipment gives each kind of equipment any values. Whatever comes, the state can be saved and read again, and
// an Rf has a band.
func FuzzWildEquipment(f *testing.F) {
	for seed := range uint64(16) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, seed uint64) {
		random := rand.New(rand.NewPCG(seed, 0))
		units := []*cellsim.Unit{
			cellsim.PlateCooler("E-1", 1, start), cellsim.RiverCondenser("E-1", 1, start), cellsim.FinFanCooler("E-1", 1, start),
			cellsim.ResidueCooler("E-1", 1, start).WithBaseline(), cellsim.CrudePreheater("E-1", 1, start).Without(cellsim.HotIn),
			cellsim.BypassedPreheater("E-1", 1, start, cellsim.Valve).WithBaseline(),
			cellsim.BypassedPreheater("E-1", 1, start, cellsim.BypassFlow), cellsim.BypassedPreheater("E-1", 1, start, cellsim.BundleOutlet),
		}
		u := units[seed%uint64(len(units))]
		cfg, out := cellConfig(t, u), &recorder{}
		replay, odd := monitor.NewReplay(cfg, out), []float64{0, -1, 1e-9, 1e-3, 0.5, 2, 100, 1e9}
		factors := slices.Repeat([]float64{1}, len(cfg.Tags))
		for at := start; at.Before(onDay(40)); at = at.Add(cfg.Interval) {
			if random.IntN(10) == 0 {
				factors = slices.Repeat([]float64{1}, len(cfg.Tags))
				factors[random.IntN(len(factors))] = odd[random.IntN(len(odd))]
			}
			samples := u.AppendSamples(nil, cfg, at)
			for i := range samples {
				samples[i].Value *= factors[i]
			}
			replay.Add(samples)
		}
		replay.Finish()
		for i := range out.ratings {
			if r := &out.ratings[i]; r.Status == result.OK && r.Has(result.Rf) && !(r.Number(result.RfUncertainty) > 0) {
				t.Fatalf("an Rf has no band: %+v", r)
			}
		}
		state, err := replay.Monitor().Snapshot(0)
		if err == nil {
			err = monitor.New(cfg, out).Restore(0, state)
		}
		if err != nil {
			t.Fatal(err)
		}
	})
}

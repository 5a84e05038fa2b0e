package monitor_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/dev/simulate"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/sample"
)

const textbook = `
interval: 1m
exchangers:
  - id: E-1
    area: 15 m2
    clean_u: 420 W/m2K
    fouling_limit: 0.001 m2K/W
    hot: {inlet: {tag: THI, unit: degC}, outlet: {tag: THO, unit: degC}, flow: {tag: FH, unit: kg/s}, cp: 2.3 kJ/kgK}
    cold: {inlet: {tag: TCI, unit: degC}, outlet: {tag: TCO, unit: degC}, flow: {tag: FC, unit: kg/s}, cp: 4.14 kJ/kgK}
`

// balanced has 414 kW on both sides of the textbook exchanger.
var balanced = simulate.Readings{180, 120, 40, 90, 3, 2}

func with(instrument int, value float64) simulate.Readings {
	readings := balanced
	readings[instrument] = value
	return readings
}

// rig drives a live monitor, and keeps its rows as a store would.
type rig struct {
	*recorder
	*monitor.Monitor
	t   *testing.T
	cfg *config.Config
	now time.Time
}

func newRig(t *testing.T, text string) *rig {
	r := &rig{recorder: &recorder{}, t: t, cfg: parse(t, text), now: start}
	r.Monitor = monitor.New(r.cfg, r.recorder)
	r.Start(start)
	return r
}

// run sends the same readings once a window for some windows.
func (r *rig) run(windows int, readings simulate.Readings) {
	for range windows {
		r.Add(row(r.cfg, r.now, readings))
		r.wait(r.cfg.Interval)
	}
}

func (r *rig) wait(d time.Duration) {
	r.now = r.now.Add(d)
	r.Advance(r.now)
}

func (r *rig) send(tag string, after time.Duration, value float64) {
	r.Add([]sample.Sample{one(tagIndex(r.cfg, tag), r.now.Add(after), value)})
}

func (r *rig) want(status result.Status, reason string) {
	r.t.Helper()
	if last := r.last(); last.Status != status || !strings.Contains(last.Reason, reason) {
		r.t.Errorf("at %s the window is %s (%s), want %s (%s)", last.Time.Format(time.TimeOnly), last.Status, last.Reason, status, reason)
	}
}

func (r *rig) wantFiring(kinds ...alerts.Kind) []alerts.Alert {
	r.t.Helper()
	firing := r.Firing(0)
	same := len(firing) == len(kinds)
	for i := 0; same && i < len(kinds); i++ {
		same = firing[i].Kind == kinds[i]
	}
	if !same {
		r.t.Fatalf("firing: %+v, want %v", firing, kinds)
	}
	return firing
}

func TestFirstFullWindowIsRated(t *testing.T) {
	r := newRig(t, textbook)
	r.run(1, balanced)
	r.want(result.OK, "")
	u := 414e3 / 15 / (84.9018701570376 * 0.926242921198627)
	near(t, "U", get(t, &r.last().Values, result.U), u, 1e-9)
	near(t, "Rf", get(t, &r.last().Values, result.Rf), 1/u-1.0/420, 1e-15)
	if last := r.last(); !last.Time.Equal(start) || last.Basis != result.Fixed || last.Reason != "" {
		t.Errorf("got %+v", last)
	}
}

func TestMeanIsWeightedByTime(t *testing.T) {
	r := newRig(t, textbook)
	r.run(1, balanced)
	r.send("THI", 15*time.Second, 181)
	r.send("THI", 20*time.Second, 999) // A repeated stamp: the later value counts.
	r.send("THI", 20*time.Second, 182)
	r.send("THI", 70*time.Second, 179) // The next window's, before this one closes.
	r.wait(time.Minute)
	near(t, "the mean", get(t, &r.last().Values, result.HotIn), (15*180+5*181+40*182)/60.0, 1e-12)
	r.wait(time.Minute)
	near(t, "the next mean", get(t, &r.last().Values, result.HotIn), (10*182+50*179)/60.0, 1e-12)
}

func TestSilenceGoesStaleAndNamesTheTags(t *testing.T) {
	r := newRig(t, textbook)
	r.run(1, balanced)
	for minute := 1; minute < 25; minute++ {
		r.Add(row(r.cfg, r.now, balanced)[:3]) // The hot side's tags.
		if r.wait(time.Minute); minute < 5 {
			r.want(result.OK, "")
		} else {
			r.want(result.Stale, "no fresh value of TCI, TCO, FC")
		}
	}
	if last := r.last(); last.Has(result.U) || get(t, &last.Values, result.HotDuty) != 414e3 {
		t.Errorf("want the hot duty and no U, got %+v", last)
	}
	if alert := r.wantFiring(alerts.NoData)[0]; strings.Join(alert.Tags, " ") != "TCI TCO FC" {
		t.Errorf("the alert names %v", alert.Tags)
	}
	r.run(5, balanced)
	r.wantFiring()
}

func TestHeldValueLastsUntilItsSourceDies(t *testing.T) {
	r := newRig(t, textbook)
	samples := row(r.cfg, start, balanced)
	for i := range samples {
		samples[i].Hold = sample.Forever
	}
	r.Add(samples)
	for range 60 {
		r.wait(time.Minute)
	}
	r.want(result.OK, "")
	r.Add([]sample.Sample{{Tag: samples[0].Tag, Time: r.now.UnixNano(), Quality: sample.Gone}})
	r.wait(time.Minute)
	r.want(result.Stale, r.cfg.Tags[0].Name)
}

func TestScreening(t *testing.T) {
	for name, c := range map[string]struct {
		readings simulate.Readings
		status   result.Status
		reason   string
	}{
		"sentinel":         {with(simulate.ColdIn, -9999), result.BadData, "out of range: TCI"},
		"flow sentinel":    {with(simulate.HotFlow, 32767), result.BadData, "out of range: FH"},
		"burnout":          {with(simulate.HotIn, 850), result.BadData, "out of range: THI"},
		"flagged":          {with(simulate.HotOut, math.NaN()), result.BadData, "flags as bad: THO"},
		"spike to zero":    {with(simulate.ColdIn, 0), result.BadData, "a spike in TCI"},
		"flow spike":       {with(simulate.ColdFlow, 40), result.BadData, "a spike in FC"},
		"stopped":          {with(simulate.HotFlow, -0.01), result.Offline, "the hot stream has stopped"},
		"cooled down":      {simulate.Readings{21, 20.5, 20, 20.2, 3, 2}, result.Offline, "about the same temperature"},
		"load step":        {simulate.Readings{180, 110, 40, 88, 2.4, 2}, result.Transient, "changing too fast"},
		"swapped hot tags": {simulate.Readings{120, 180, 40, 90, 3, 2}, result.Infeasible, "leaves warmer"},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, textbook)
			r.run(10, balanced)
			r.run(1, c.readings)
			r.want(c.status, c.reason)
			r.run(4, balanced)
			r.want(result.OK, "")
			r.wantFiring()
		})
	}
}

func TestZeroDegreesIsATemperature(t *testing.T) {
	r := newRig(t, textbook)
	r.run(3, simulate.Readings{30, 0, -20, -10, 2.4, 4})
	r.want(result.OK, "")
}

func TestSpikeInsideAWindowIsLeftOut(t *testing.T) {
	r := newRig(t, textbook)
	for second := range 60 {
		r.Add(row(r.cfg, start.Add(time.Duration(second)*time.Second), map[bool]simulate.Readings{false: balanced, true: with(simulate.HotOut, 400)}[second == 30]))
	}
	r.wait(time.Minute)
	r.want(result.OK, "")
	near(t, "the hot outlet", get(t, &r.last().Values, result.HotOut), 120, 0)
}

func TestBadDataNeitherRaiseNorClear(t *testing.T) {
	lowFt := simulate.Readings{180, 92, 40, 112, 3, 3 * 2.3 * 88 / 4.14 / 72}
	broken := lowFt
	broken[simulate.HotFlow] = math.NaN()
	r := newRig(t, textbook)
	r.run(10, lowFt)
	r.run(50, broken)
	r.wantFiring()
	r.run(8, lowFt)
	if alert := r.wantFiring(alerts.LowFt)[0]; *alert.Value >= 0.75 || !strings.Contains(alert.Message, "need 2 shells") {
		t.Errorf("got %+v", alert)
	}
	r.run(24*60, with(simulate.HotFlow, math.NaN()))
	if alert := r.wantFiring(alerts.LowFt, alerts.Sensor)[1]; alert.Tag != "FH" {
		t.Errorf("the sensor alert names %q", alert.Tag)
	}
	r.run(24*60+10, balanced)
	r.wantFiring()
}

func TestLastingFaultsAlert(t *testing.T) {
	allBad := simulate.Readings{math.NaN(), math.NaN(), math.NaN(), math.NaN(), math.NaN(), math.NaN()}
	for name, c := range map[string]struct {
		readings simulate.Readings
		kind     alerts.Kind
		text     string
	}{
		"a deep cross":       {simulate.Readings{180, 70, 40, 150, 3, 2}, alerts.Infeasible, "need 4 shells"},
		"a meter reads low":  {with(simulate.ColdFlow, 1.5), alerts.Imbalance, "beyond the limit of 10.0%"},
		"a meter reads zero": {with(simulate.ColdFlow, 0), alerts.Sensor, "FC (cold flow) shows no flow"},
		"every tag is bad":   {allBad, alerts.NoData, "Only bad or frozen values"},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, textbook)
			r.run(10, balanced)
			r.run(100, c.readings)
			if alert := r.wantFiring(c.kind)[0]; !strings.Contains(alert.Message, c.text) {
				t.Errorf("the message is %q", alert.Message)
			}
		})
	}
}

func TestASmoothSignalThatComesToRestIsNotFrozen(t *testing.T) {
	r := newRig(t, textbook)
	for step := range 120 {
		r.run(1, with(simulate.ColdFlow, 2-0.001*float64(step)-0.05*float64(max(0, step-110))))
	}
	r.run(90, with(simulate.ColdFlow, 1.4))
	r.wantFiring(alerts.Imbalance)
	r.run(24*60, with(simulate.ColdFlow, 1.4))
	r.wantFiring(alerts.Imbalance)
}

func TestAWrongMeterIsNotFouling(t *testing.T) {
	r := newRig(t, textbook)
	r.run(3*24*60, with(simulate.ColdFlow, 1))
	if rf := get(t, &r.last().Values, result.Rf); rf < 0.001 {
		t.Fatalf("Rf is %g, so this test shows nothing", rf)
	}
	r.wantFiring(alerts.Imbalance)
}

func TestRoundingIsAllowedForBeforeAThermometerHasMoved(t *testing.T) {
	// The true temperatures, 35.3 → 30.6 and 24.4 → 27.6, are in balance. Rounded, the duties differ by 38%.
	rounded := simulate.Readings{35, 31, 24, 28, 3, 2.45}
	r := newRig(t, textbook)
	r.run(3*60, rounded)
	imbalance, band := get(t, &r.last().Values, result.Imbalance), get(t, &r.last().Values, result.ImbalanceUncertainty)
	if math.Abs(imbalance) < 1.5*band {
		t.Fatalf("the imbalance is %g ± %g, so this test shows nothing", imbalance, band)
	}
	r.wantFiring()

	rounded[simulate.ColdFlow] *= 1.5
	r.run(3*60, rounded)
	r.wantFiring(alerts.Imbalance)
}

func TestSteamHeater(t *testing.T) {
	r := newRig(t, `
exchangers:
  - id: heater
    area: 10 m2
    hot: {condensing: {tag: THI, unit: barg}, flow: {tag: FH, unit: kg/h}}
    cold: {inlet: 20 degC, outlet: {mean: [TCI, TCO], unit: degC}, flow: {sum: [FC, THO], unit: m3/h}, fluid: water}
`)
	// Steam tables: 4 barg is 151.9 °C, with a latent heat of 2107.6 kJ/kg.
	r.run(1, simulate.Readings{4, 6, 79, 81, 1190, 4})
	r.want(result.OK, "")
	values := &r.last().Values
	near(t, "the steam temperature", get(t, values, result.HotIn), 151.94, 0.02)
	near(t, "the hot duty", get(t, values, result.HotDuty), 1190.0/3600*2107.6e3, 200)
	near(t, "the cold duty", get(t, values, result.ColdDuty), 10.0/3600*998.3*4183*60, 700)
	near(t, "Ft", get(t, values, result.Ft), 1, 0)
}

func TestPressureDropIsNormalisedByFlow(t *testing.T) {
	r := newRig(t, strings.Replace(textbook, "cp: 2.3", "pressure_drop: {tag: DP, unit: kPa}, design_flow: 6 kg/s, clean_pressure_drop: 50 kPa, cp: 2.3", 1))
	r.run(1, balanced)
	r.want(result.OK, "") // A silent pressure drop spoils nothing.
	r.send("DP", 0, 1.3*50*math.Pow(0.5, 1.8))
	r.run(1, balanced)
	near(t, "the ratio", get(t, &r.last().Values, result.HotDPRatio), 1.3, 1e-12)
}

func TestReplayBoundsEmptyStretches(t *testing.T) {
	cfg, out := parse(t, strings.Replace(textbook, "1m", "1h", 1)), &recorder{}
	replay := monitor.NewReplay(cfg, out)
	for _, day := range []float64{0, 2, 20000} {
		replay.Add(row(cfg, onDay(day), balanced))
	}
	replay.Finish()
	if want := (2 + 31) * 24; len(out.ratings) < want || len(out.ratings) > want+3 || !out.last().Time.Equal(onDay(20000)) || out.last().Status != result.OK {
		t.Errorf("%d rows, want about %d; the last is %+v", len(out.ratings), want, out.last())
	}
}

func TestPointHasNoTimeOrHistory(t *testing.T) {
	cfg := parse(t, textbook)
	point := monitor.RatePoints(cfg, row(cfg, start, balanced))[0]
	short := monitor.RatePoints(cfg, row(cfg, start, balanced)[1:])[0]
	if point.Status != result.OK || !point.Time.IsZero() || !point.Has(result.Rf) || short.Status != result.Stale {
		t.Errorf("got %+v and %+v", point, short)
	}
}

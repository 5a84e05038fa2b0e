package monitor_test

import (
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/core/network"
	"github.com/hxmon/hxmon/internal/dev/trainsim"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/sample"
)

func sparseTrain(seed uint64, units int) *trainsim.Train {
	train := trainsim.Random(seed, units)
	train.Economise()
	return train
}

// feedTrain runs a live monitor through some hours of a train.
func feedTrain(m *monitor.Monitor, cfg *config.Config, train *trainsim.Train, fromHour, toHour int) {
	for hour := fromHour; hour < toHour; hour++ {
		at := start.Add(time.Duration(hour) * time.Hour)
		m.Advance(at)
		m.Add(train.AppendSamples(nil, cfg, at, dayOf(at)))
		m.Advance(at.Add(time.Hour))
	}
}

func watchTrain(t *testing.T, train *trainsim.Train, days int) (*recorder, *monitor.Monitor) {
	t.Helper()
	cfg, seen := parse(t, train.Config()), &recorder{}
	m := monitor.New(cfg, seen)
	feedTrain(m, cfg, train, 0, 24*days)
	return seen, m
}

// windowsOn returns each exchanger's window at noon of a day.
func (r *recorder) windowsOn(day float64) []result.Rating {
	return slices.DeleteFunc(slices.Clone(r.ratings), func(w result.Rating) bool { return !w.Time.Equal(onDay(day + 0.5)) })
}

func TestWhatCheckCallsRateableIsRatedRight(t *testing.T) {
	rateable, rated, covered, tight := 0, 0, 0, 0
	for seed := range uint64(150) {
		train := trainsim.Random(seed, 2+int(seed%9))
		train.Thin(0.2 + 0.1*float64(seed%4))
		cfg := parse(t, train.Config())
		const day = 200
		ratings := monitor.RatePoints(cfg, train.AppendSamples(nil, cfg, start, day))
		for unit, coverage := range network.NewLayout(cfg, &cfg.Networks[0]).Coverage() {
			rf, known := ratings[unit].Get(result.Rf)
			if len(coverage.Unknown) > 0 {
				if known || ratings[unit].Status != result.OK && !strings.Contains(ratings[unit].Reason, "cannot be inferred") {
					t.Errorf("seed %d: %s is not rateable, but has %+v", seed, train.Units[unit].ID, ratings[unit])
				}
				continue
			}
			rateable++
			if !known || ratings[unit].Status != result.OK {
				continue
			}
			rated++
			miss := math.Abs(rf - train.Units[unit].FoulingOn(day))
			if miss <= ratings[unit].Number(result.RfUncertainty) {
				covered++
			}
			if miss < 0.05*cfg.Exchangers[unit].FoulingLimit {
				tight++
			}
		}
	}
	if rateable < 400 || rated < rateable*95/100 || covered < rated*98/100 || tight < rated*90/100 {
		t.Errorf("of %d rateable exchangers, %d are rated, %d within their band and %d within 5%% of the limit", rateable, rated, covered, tight)
	}
}

// A's outlet, the water's flow and B's steam flow have no instrument, and the oil's meter gives a volume where there is no
// thermometer. 10 kg/s of oil at 2 kJ/kgK take 1 MW in A and 0.6 MW in B, of which half is given to water in C.
func TestANetworkWithUtilitiesAndVolumes(t *testing.T) {
	cfg := parse(t, `
networks:
  - id: n
    priced_stream: oil
    streams:
      - id: oil
        side: cold
        fluid: {table: [{temperature: 0 degC, cp: 2 kJ/kgK, density: 900 kg/m3}, {temperature: 200 degC, cp: 2 kJ/kgK, density: 700 kg/m3}]}
        path: [A, B, {parallel: [[D], []]}]
        outlet: {tag: out, unit: degC}
      - {id: product, side: hot, cp: 2.5 kJ/kgK, flow: {tag: product, unit: kg/s}, path: [A, C]}
exchangers:
  - {id: A, area: 50 m2, hot: {inlet: 200 degC, outlet: 150 degC}, cold: {inlet: 50 degC}}
  - {id: B, area: 50 m2, hot: {condensing: 180 degC}, cold: {outlet: 130 degC, flow: {tag: oil, unit: m3/h}}}
  - {id: C, area: 50 m2, hot: {outlet: 135 degC}, cold: {inlet: 20 degC, outlet: 30 degC, cp: 4 kJ/kgK}}
  - {id: D, area: 50 m2, hot: {condensing: 180 degC}, cold: {outlet: 150 degC}}`)
	var row []sample.Sample
	for name, value := range map[string]float64{"out": 135, "product": 8, "oil": 45} {
		row = append(row, one(tagIndex(cfg, name), start, value))
	}
	ratings := monitor.RatePoints(cfg, row)
	for _, want := range []struct {
		unit   int
		field  result.Field
		value  float64
		origin result.Origin
	}{
		{0, result.ColdOut, 100, result.Inferred}, {0, result.HotIn, 200, result.Measured}, {1, result.ColdFlow, 10, result.Reconciled},
		{1, result.Duty, 6e5, result.Measured}, {2, result.ColdFlow, 7.5, result.Inferred}, {3, result.ColdFlow, 2.5, result.Inferred},
		{3, result.FinalTemperature, 135, result.Measured},
	} {
		r := &ratings[want.unit]
		if got, origin := r.Used(want.field); math.Abs(got/want.value-1) > 2e-3 || origin != want.origin || r.Status != result.OK {
			t.Errorf("%s of %s is %g, %s, in a window that is %s %s; want %g, %s", want.field.Name(), r.Exchanger, got, origin, r.Status, r.Reason, want.value, want.origin)
		}
	}
}

// A bypass that is shut changes nothing, but has the band worked out by another method.
func TestBandsCarryTheCorrelationsWithABypassToo(t *testing.T) {
	train := sparseTrain(2, 6)
	plain := strings.ReplaceAll(train.Config(), "    cold:\n", "    cold:\n      cp_accuracy: 5%\n")
	var ratings [2][]result.Rating
	for i, text := range []string{plain, strings.ReplaceAll(plain, "    cold:\n", "    cold:\n      bypass: {share: 0.001%}\n")} {
		cfg := parse(t, text)
		ratings[i] = monitor.RatePoints(cfg, train.AppendSamples(nil, cfg, start, 100))
	}
	for unit, want := range ratings[0] {
		for _, field := range []result.Field{result.Duty, result.Rf, result.DutyUncertainty, result.RfUncertainty} {
			near(t, want.Exchanger+" "+field.Name(), get(t, &ratings[1][unit].Values, field)/get(t, &want.Values, field), 1, 0.03)
		}
	}
}

func TestAnAirCoolerAtAStreamsEndIsRated(t *testing.T) {
	cfg := parse(t, `
networks: [{id: n, streams: [{id: product, side: hot, cp: 2.5 kJ/kgK, path: [A, B]}]}]
exchangers:
  - {id: A, hot: {inlet: 200 degC, flow: 8 kg/s}, cold: {inlet: 50 degC, outlet: 100 degC, flow: 10 kg/s, cp: 2 kJ/kgK}}
  - id: B
    arrangement: air-cooler
    area: 60 m2
    tubes: {count: 126, passes: 2, rows: 4, outer_diameter: 25.4 mm, wall: 2.1 mm, length: 6 m, conductivity: 45 W/mK}
    hot: {outlet: 70 degC}
    cold: {fluid: air, inlet: 20 degC, fan_speed: {tag: fan, unit: "%"}, design_flow: 60 kg/s, design_inlet: 20 degC, design_outlet: 46 degC}`)
	cooler := monitor.RatePoints(cfg, []sample.Sample{one(0, start, 100)})[1]
	near(t, "the duty "+cooler.Reason, get(t, &cooler.Values, result.Duty), 1.6e6, 1e3)
	if cooler.Status != result.OK || !cooler.Has(result.U) {
		t.Errorf("got %+v", cooler)
	}
}

func TestATrainIsRatedThroughACleaningAndASilentTag(t *testing.T) {
	train := sparseTrain(2, 6)
	train.Units[2].Cleanings, train.Units[2].Rf = []float64{12}, 1e-3
	silent := trainsim.Instrument{Unit: 0, Side: trainsim.Cold, Kind: trainsim.Outlet}
	train.Spoil = func(i trainsim.Instrument, day, shown float64) float64 {
		if i == silent && day > 5 && day < 8 {
			return math.NaN()
		}
		return shown
	}
	seen, _ := watchTrain(t, train, 24)
	for _, day := range []float64{6, 13, 20} {
		for unit, w := range seen.windowsOn(day) {
			truth := train.Units[unit].FoulingOn(day + 0.5)
			if math.IsInf(truth, 1) != (w.Status == result.Offline) || w.Status != result.Offline && !(math.Abs(w.Number(result.Rf)-truth) < w.Number(result.RfUncertainty)) {
				t.Errorf("on day %g %s is %s (%s) with Rf %g, want %g", day, w.Exchanger, w.Status, w.Reason, w.Number(result.Rf), truth)
			}
		}
	}
	if _, origin := seen.windowsOn(6)[0].Used(result.ColdOut); origin != result.Inferred {
		t.Errorf("the silent thermometer's value is %q", origin)
	}
	if len(seen.changes) != 2 || seen.changes[0].Kind != alerts.Sensor || seen.changes[0].Tag != train.Tag(silent) || len(seen.cleanings) != 1 {
		t.Errorf("the alerts are %+v and the cleanings %v", seen.changes, seen.cleanings)
	}
}

func TestADeadMeterIsNamedAndNotTakenForAStop(t *testing.T) {
	train := sparseTrain(2, 6)
	dead := trainsim.Instrument{Unit: 2, Side: trainsim.Hot, Kind: trainsim.Flow}
	train.Units[2].Measured = [2][3]bool{{true, true, true}, {true, true, false}}
	train.Spoil = func(i trainsim.Instrument, day, shown float64) float64 {
		if i == dead && day > 4 {
			return 0
		}
		return shown
	}
	seen, _ := watchTrain(t, train, 8)
	for unit, w := range seen.windowsOn(7) {
		near(t, w.Exchanger+" "+w.Reason, get(t, &w.Values, result.Rf), train.Units[unit].FoulingOn(7.5), w.Number(result.RfUncertainty))
	}
	if len(seen.changes) != 1 || seen.changes[0].Tag != train.Tag(dead) {
		t.Errorf("the alerts are %+v", seen.changes)
	}
}

func TestAShutdownOfTheTrainBlamesNoInstrument(t *testing.T) {
	train := sparseTrain(3, 6)
	train.Spoil = func(i trainsim.Instrument, day, shown float64) float64 {
		switch {
		case day < 5 || day >= 12:
			return shown
		case i.Kind == trainsim.Flow:
			return math.Mod(shown, 0.05)
		}
		return 15 + shown*math.Exp((5-day)*float64(1+i.Unit))
	}
	seen, _ := watchTrain(t, train, 16)
	for _, w := range seen.windowsOn(8) {
		if w.Status != result.Offline {
			t.Errorf("%s is %s: %s", w.Exchanger, w.Status, w.Reason)
		}
	}
	if len(seen.changes) > 0 {
		t.Errorf("the alerts are %+v", seen.changes)
	}
}

func driftingTrain() (*trainsim.Train, string) {
	train := trainsim.Random(2, 5)
	drifting := trainsim.Instrument{Unit: 2, Side: trainsim.Cold, Kind: trainsim.Outlet}
	train.Spoil = func(i trainsim.Instrument, day, shown float64) float64 {
		if i == drifting && day > 6 && day < 20 {
			return shown + 0.8*(day-6)
		}
		return shown
	}
	return train, train.Tag(drifting)
}

func TestADriftIsOneAlertThatOutlastsARestartAndClears(t *testing.T) {
	train, tag := driftingTrain()
	whole, _ := watchTrain(t, train, 26)
	if len(whole.changes) != 2 || whole.changes[0].Tag != tag || *whole.changes[0].Value < 1 || dayOf(whole.changes[1].Cleared.UTC()) < 20 {
		t.Fatalf("the alerts are %+v", whole.changes)
	}
	now := whole.changes[0].Figures(&whole.windowsOn(19)[2], nil, &result.Outlook{}, "si")
	if now == nil || math.Abs(*now.Value-10.8) > 1 || !strings.Contains(now.Text, "cold outlet reads") {
		t.Errorf("the alert's present figures are %+v", now)
	}
	for unit, w := range whole.windowsOn(19) {
		near(t, "Rf of "+w.Exchanger, w.Number(result.Rf), train.Units[unit].FoulingOn(19.5), 6e-5)
	}

	seen, before := watchTrain(t, train, 15)
	cfg := parse(t, train.Config())
	after := monitor.New(cfg, seen)
	for unit := range cfg.Exchangers {
		state, err := before.Snapshot(unit)
		if err == nil {
			err = after.Restore(unit, state)
		}
		if err != nil || !reflect.DeepEqual(after.Outlook(unit), before.Outlook(unit)) || after.Outlook(unit).Economics.NetworkLoss.LostDuty == nil {
			t.Fatalf("the outlook after the restart is %+v, and was %+v: %v", after.Outlook(unit), before.Outlook(unit), err)
		}
	}
	feedTrain(after, cfg, train, 24*15, 24*26)
	if !reflect.DeepEqual(seen, whole) {
		t.Errorf("a restart changes the results; the alerts are %+v", seen.changes)
	}
}

func TestADriftIsNotTakenForFastFoulingNorFastFoulingForADrift(t *testing.T) {
	for _, c := range []struct {
		drift, upset float64
		want         alerts.Kind
	}{{drift: -0.25, want: alerts.Sensor}, {upset: 3e-5, want: alerts.FoulingRate}} {
		train := trainsim.Random(1, 1)
		train.Units[0].Rate = 1e-6
		train.Spoil = func(i trainsim.Instrument, day, shown float64) float64 {
			since := max(0, day-60)
			if i.Side == trainsim.Cold && i.Kind == trainsim.Outlet {
				shown += c.drift * since
			}
			upset, usual := train.Solve(day, []float64{1e-6*day + c.upset*since}), train.On(day)
			return shown + upset.Units[0][i.Side][i.Kind] - usual.Units[0][i.Side][i.Kind]
		}
		if seen, _ := watchTrain(t, train, 85); len(seen.changes) != 1 || seen.changes[0].Kind != c.want {
			t.Errorf("want one %s alert, got %+v", c.want, seen.changes)
		}
	}
}

// At first only one exchanger's instruments are on line, and its balance alone cannot tell them apart.
func TestSuspectsThatNarrowGiveWayToTheOneThatIsLeft(t *testing.T) {
	train := trainsim.Random(2, 5)
	wrong := trainsim.Instrument{Unit: 2, Side: trainsim.Cold, Kind: trainsim.Outlet}
	train.Spoil = func(i trainsim.Instrument, day, shown float64) float64 {
		if i == wrong {
			return shown + 8
		}
		if i.Unit != wrong.Unit && day < 6 {
			return math.NaN()
		}
		return shown
	}
	seen, _ := watchTrain(t, train, 14)
	got := seen.episodes(alerts.Sensor)
	if len(got) != 2 || len(got[0].Tags) != 6 || got[0].Tag != "" || !strings.Contains(got[0].Resolution, "singled out") || got[1].Tag != train.Tag(wrong) {
		t.Errorf("the alerts are %+v", got)
	}
}

func TestNetworksReplayAlikeOnAnyNumberOfCores(t *testing.T) {
	first, _ := driftingTrain()
	second := sparseTrain(4, 4)
	second.ID = "second"
	rename := strings.NewReplacer("E-", "F-")
	cfg := parse(t, trainsim.Prices+"interval: 1h\nnetworks:\n"+first.NetworkConfig()+rename.Replace(second.NetworkConfig())+
		"exchangers:\n"+first.ExchangersConfig(false)+strings.ReplaceAll(second.ExchangersConfig(false), "id: E-", "id: F-"))
	var samples []sample.Sample
	for hour := range 24 * 15 {
		at := start.Add(time.Duration(hour) * time.Hour)
		samples = first.AppendSamples(samples, cfg, at, dayOf(at))
	}
	var seen [2]recorder
	for i, cores := range []int{1, 4} {
		before := runtime.GOMAXPROCS(cores)
		replay := monitor.NewReplay(cfg, &seen[i])
		runtime.GOMAXPROCS(before)
		replay.Add(samples)
		replay.Finish()
	}
	if len(seen[0].ratings) != 9*24*15 || !reflect.DeepEqual(seen[0], seen[1]) {
		t.Errorf("one core gives %d ratings and %d outlooks, and four give %d and %d", len(seen[0].ratings), len(seen[0].outlooks), len(seen[1].ratings), len(seen[1].outlooks))
	}
}

func TestLateSamplesOfOneMemberRateTheOthersAgain(t *testing.T) {
	train := sparseTrain(2, 6)
	onTime, _ := watchTrain(t, train, 2)
	cfg, seen := parse(t, train.Config()), &recorder{}
	m := monitor.New(cfg, seen)
	const cut, back = 30, 40
	feedTrain(m, cfg, train, 0, cut)
	var late []sample.Sample
	for hour := cut; hour < back; hour++ {
		at := start.Add(time.Duration(hour) * time.Hour)
		for _, s := range train.AppendSamples(nil, cfg, at, dayOf(at)) {
			if strings.HasPrefix(cfg.Tags[s.Tag].Name, "E-1.") || strings.HasPrefix(cfg.Tags[s.Tag].Name, "E-2.") {
				late = append(late, s)
			} else {
				m.Add([]sample.Sample{s})
			}
		}
		m.Advance(at.Add(time.Hour))
	}
	m.Add(late)
	alone, revisions := m.ByNetwork(m.Revisions())
	if len(alone) > 0 || len(revisions) != back-cut {
		t.Fatalf("%d windows are revised alone and %d together", len(alone), len(revisions))
	}
	for i, revision := range revisions {
		first := 6 * (cut + i)
		var stored []*result.Rating
		for unit := range 6 {
			stored = append(stored, &seen.ratings[first+unit])
		}
		revised := m.ReviseNetwork(revision, stored)
		if len(revised) != 6 || i > 2 && stored[0].Status != result.Stale {
			t.Fatalf("hour %d: %d rows replace those of which the first is %s", cut+i, len(revised), stored[0].Status)
		}
		for unit, got := range revised {
			near(t, got.Exchanger+" "+string(got.Status), got.Number(result.Rf), onTime.ratings[first+unit].Number(result.Rf), 1e-7)
		}
	}
}

package monitor_test

import (
	"compress/gzip"
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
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

// replayCase replays a folder of testdata. The data are made up, and the top of each plant.yaml says what happens in them.
func replayCase(t *testing.T, name string, annotations ...result.Annotation) *recorder {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	cfg, err := config.Load(filepath.Join("testdata", name, "plant.yaml"))
	must(err)
	file, err := os.Open(filepath.Join("testdata", name, "data.csv.gz"))
	must(err)
	defer func() { _ = file.Close() }()
	text, err := gzip.NewReader(file)
	must(err)
	rows, err := csv.NewReader(text).ReadAll()
	must(err)
	out := &recorder{}
	replay := monitor.NewReplay(cfg, out)
	replay.Monitor().Annotate(0, annotations)
	for _, cells := range rows[1:] {
		at, err := time.Parse(time.DateTime[:len(cells[0])], cells[0])
		must(err)
		var samples []sample.Sample
		for column := 1; column < len(cells); column++ {
			value, err := strconv.ParseFloat(cells[column], 64)
			must(err)
			samples = append(samples, one(tagIndex(cfg, rows[0][column]), at, value))
		}
		replay.Add(samples)
	}
	replay.Finish()
	return out
}

// share returns the share of the chosen windows that have a status.
func (r *recorder) share(status result.Status, chosen func(*result.Rating) bool) float64 {
	var all, matching float64
	for i := range r.ratings {
		if chosen(&r.ratings[i]) {
			all++
			if r.ratings[i].Status == status {
				matching++
			}
		}
	}
	return matching / all
}

// only returns the one alert that has fired, which must be of a kind.
func (r *recorder) only(t *testing.T, kind alerts.Kind) alerts.Alert {
	t.Helper()
	for _, other := range alerts.Kinds() {
		if episodes := r.episodes(other); other != kind && len(episodes) > 0 || other == kind && len(episodes) != 1 {
			t.Fatalf("want one %s alert and no other, got %d of %s: %+v", kind, len(episodes), other, r.changes)
		}
	}
	return r.episodes(kind)[0]
}

func TestAChillerThatStopsEachNightIsOffline(t *testing.T) {
	out := replayCase(t, "idle-chiller")
	running := func(r *result.Rating) bool {
		return r.Time.Weekday() >= time.Monday && r.Time.Weekday() <= time.Friday && r.Time.Hour() >= 7 && r.Time.Hour() < 19
	}
	offline, ok := out.share(result.Offline, func(r *result.Rating) bool { return !running(r) }), out.share(result.OK, running)
	if offline < 0.99 || ok < 0.9 || len(out.changes) > 0 {
		t.Errorf("%.0f%% of idle hours are offline and %.0f%% of running hours ok, with the alerts %+v", 100*offline, 100*ok, out.changes)
	}
}

func TestABaselineThatWasNotCleanIsDoubted(t *testing.T) {
	out := replayCase(t, "baseline-not-clean")
	alert, outlook := out.only(t, alerts.Setup), out.outlooks[len(out.outlooks)-1]
	if alert.Raised.Month() != time.May || alert.Raised.Day() > 7 || !strings.Contains(alert.Message, "the baseline was not clean") {
		t.Errorf("got %+v", alert)
	}
	if !outlook.Doubted || outlook.Forecast != nil || outlook.Economics != nil {
		t.Errorf("the outlook is %+v", outlook)
	}
}

func TestACrossWithinTheAccuracyIsNotInfeasible(t *testing.T) {
	out := replayCase(t, "tight-approach")
	ok := out.share(result.OK, func(r *result.Rating) bool { return r.Exchanger == "E-1" })
	if alert := out.only(t, alerts.Infeasible); alert.Exchanger != "E-2" || ok != 1 {
		t.Errorf("%.0f%% of E-1's windows are ok, and the alert is %+v", 100*ok, alert)
	}
}

func TestAHotterFeedIsNoCleaning(t *testing.T) {
	july14 := time.Date(2024, 7, 14, 0, 0, 0, 0, time.UTC)
	if cleanings := replayCase(t, "step-is-not-cleaning").cleanings; len(cleanings) != 1 || !cleanings[0].Time.Equal(july14) {
		t.Errorf("the cleanings are %+v", cleanings)
	}
	rejected := replayCase(t, "step-is-not-cleaning", result.Annotation{Kind: result.RejectedCleaning, From: july14})
	if len(rejected.cleanings) > 0 || !rejected.outlooks[len(rejected.outlooks)-1].LastCleaning.IsZero() {
		t.Errorf("with the cleaning rejected, there are %+v", rejected.cleanings)
	}
}

func TestANoisyMeterIsNoTransient(t *testing.T) {
	out, step := replayCase(t, "noisy-flow-transient"), time.Date(2024, 4, 1, 0, 45, 0, 0, time.UTC)
	before := out.share(result.OK, func(r *result.Rating) bool { return r.Time.Before(step) })
	during := out.share(result.OK, func(r *result.Rating) bool { return r.Time.Equal(step) })
	if before < 0.95 || during != 0 {
		t.Errorf("%.0f%% of the steady windows are ok, and %.0f%% at the step", 100*before, 100*during)
	}
}

func TestAnImbalanceThatHoversIsOneAlert(t *testing.T) {
	replayCase(t, "imbalance-chatter").only(t, alerts.Imbalance)
}

func TestAReadingThatTheOthersContradictIsASensorFault(t *testing.T) {
	for name, readings := range map[string]simulate.Readings{
		"TCI": with(simulate.ColdIn, -127), "THI": with(simulate.HotIn, 400), "THO": with(simulate.HotOut, 60),
	} {
		r := newRig(t, textbook)
		r.run(10, balanced)
		r.run(5*60, readings)
		r.want(result.BadData, "contradict "+name)
		if alert := r.wantFiring(alerts.Sensor)[0]; alert.Tag != name {
			t.Errorf("got %+v", alert)
		}
		r.run(70, balanced)
		r.want(result.OK, "")
		r.wantFiring()
	}
}

func TestARealStepIsBorneOutOnceTheOutletsFollow(t *testing.T) {
	r := newRig(t, textbook)
	r.run(10, balanced)
	r.run(4, with(simulate.HotIn, 250))
	r.run(10, simulate.Readings{250, 160, 40, 115, 3, 2})
	r.want(result.OK, "")
}

func TestASensorThatWasWrongFromTheStartMayBeRepaired(t *testing.T) {
	for _, text := range []string{textbook, strings.Replace(textbook, "flow: {tag: FC, unit: kg/s}, ", "", 1)} {
		r := newRig(t, text)
		r.run(10, with(simulate.ColdIn, -60))
		r.run(10, balanced)
		r.want(result.OK, "")
	}
}

func TestAHistoryThatBeginsInAShutdown(t *testing.T) {
	r := newRig(t, textbook)
	r.run(5, simulate.Readings{80, 30, 20, 20.1, 0.01, 2})
	r.want(result.Offline, "the hot stream has stopped")
	r.run(10, balanced)
	r.want(result.OK, "")
}

func TestSwappedSidesAreNotTakenForRest(t *testing.T) {
	r := newRig(t, textbook)
	r.run(90, simulate.Readings{20, 21.5, 28, 26.5, 3, 2})
	r.wantFiring(alerts.Infeasible)
}

func TestConfigMistakesRaiseSetupAndNoFouling(t *testing.T) {
	for cause, mistake := range map[string]func(*config.Exchanger){
		"the hot stream is an oil":  func(e *config.Exchanger) { e.Hot.Fluid = waterCp{} },
		"the cold stream is an oil": func(e *config.Exchanger) { e.Cold.Fluid = waterCp{} },
		"one shell of 2":            func(e *config.Exchanger) { e.Area /= 2 },
		"area is in ft²":            func(e *config.Exchanger) { e.Area *= 10.764 },
		"clean_u is in Btu":         func(e *config.Exchanger) { e.CleanU /= 5.678 },
		"The hot flow reads":        func(e *config.Exchanger) { e.Hot.Flow.Scale *= 1000 },
		"A factor of 1000":          func(e *config.Exchanger) { e.Hot.Flow.Scale, e.Cold.Flow.Scale = 0.001, 0.001 },
		"a factor of 1,000": func(e *config.Exchanger) {
			e.Hot.Flow.Scale, e.Cold.Flow.Scale = 0.001, 0.001
			e.Hot.DesignFlow, e.Cold.DesignFlow = e.Hot.DesignFlow/1000, e.Cold.DesignFlow/1000
		},
	} {
		t.Run(cause, func(t *testing.T) {
			h := ordinary(5)
			h.foulsBy(0, 10)
			h.every, h.interval, h.days = time.Hour, time.Hour, 30
			cfg := h.config(t)
			mistake(&cfg.Exchangers[0])
			out := h.replayUnder(cfg)
			setup := out.episodes(alerts.Setup)
			if len(setup) != 1 || setup[0].Cleared != nil || dayOf(setup[0].Raised) > 3 || !strings.Contains(setup[0].Message, cause) {
				t.Errorf("the setup alerts are %+v", setup)
			}
			if fouling := append(out.episodes(alerts.Fouling), out.episodes(alerts.FoulingForecast)...); len(fouling) > 0 {
				t.Errorf("got %+v", fouling)
			}
		})
	}
}

type waterCp struct{ config.Fluid }

func (waterCp) Cp(float64, float64) (float64, bool) { return 4180, true }

func TestFoulingThatWasSeenToGrowIsNeverDoubted(t *testing.T) {
	h := ordinary(5)
	h.foulsBy(0, 10)
	h.every, h.interval, h.days = time.Hour, time.Hour, 90
	if out := h.replay(t); len(out.episodes(alerts.Setup)) > 0 || len(out.episodes(alerts.Fouling)) != 1 {
		t.Errorf("got %+v", out.changes)
	}
}

func TestAnExcludedPeriodRaisesNoFoulingAlert(t *testing.T) {
	h := ordinary(5)
	h.Fouling = func(day float64) float64 { return 2 * limit * math.Max(0, math.Copysign(1, (day-20)*(30-day))) }
	h.every, h.interval, h.days = time.Hour, time.Hour, 45
	if out := h.replay(t); len(out.episodes(alerts.Fouling)) != 1 {
		t.Fatalf("the period raises %+v, so this test shows nothing", out.changes)
	}
	out := h.replayUnder(h.config(t), result.Annotation{Kind: result.Exclusion, From: onDay(20), To: onDay(30.5)})
	if len(out.changes) > 0 || len(out.cleanings) > 0 {
		t.Errorf("got %+v, and the cleanings %+v", out.changes, out.cleanings)
	}
}

func TestARunningTagSettlesIt(t *testing.T) {
	r := newRig(t, textbook+"    running: RUN\n")
	r.send("RUN", 0, 0)
	r.run(30, balanced)
	r.want(result.Offline, "the running tag")
	r.send("RUN", 10*time.Second, 1450)
	r.run(1, balanced)
	r.want(result.Transient, "")
	r.run(3*60, balanced)
	r.want(result.OK, "")
	r.wantFiring()
	r.run(90, simulate.Readings{180, 180, 40, 40, 3, 2})
	r.wantFiring(alerts.Infeasible)
	// With no usable state, the temperatures decide.
	r.send("RUN", 0, math.NaN())
	r.run(1, simulate.Readings{180, 180, 40, 40, 3, 2})
	r.want(result.Offline, "neither stream changes")
}

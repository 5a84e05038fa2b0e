package monitor_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/dev/simulate"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

var plants = flag.Int("plants", 1, "the number of simulated plants for each kind of history")

const limit = 5e-4

// history is a simulated exchanger, the way it is monitored, and what hxmon should make of it.
type history struct {
	simulate.Exchanger
	days            float64
	every, interval time.Duration
	// baselineDays, if set, replaces the datasheet. oneMeter leaves out the cold flow.
	baselineDays float64
	oneMeter     bool
	// apparent, if set, is a resistance that is no fouling.
	apparent func(day float64) float64

	// raised gives, for each kind of alert that must fire, the days within which it must. Other kinds must not fire.
	raised    map[alerts.Kind]simulate.Span
	cleanings []simulate.Span
	// The daily Rf must be within rfError of the truth, as a share of the limit, until the day rfUntil.
	rfError, rfUntil float64
	check            func(*testing.T, *recorder)
}

// ordinary draws a clean oil-to-oil exchanger whose true film exponents are not quite the textbook's.
func ordinary(seed uint64) *history {
	random := rand.New(rand.NewPCG(seed, 1))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	h := &history{days: 120, every: 15 * time.Minute, interval: 15 * time.Minute, rfError: 0.08, rfUntil: math.Inf(1)}
	flow := between(5, 40)
	h.Exchanger = simulate.Exchanger{
		Seed: seed, Start: start, Geometry: rating.Geometry{Arrangement: rating.ShellAndTube, Shells: 1}, Wall: 5e-5,
		Hot:  simulate.Stream{Inlet: between(160, 230), Flow: flow, Cp: between(2200, 2700), Film: between(900, 1400), Exponent: between(0.58, 0.62), InletSwing: 6, FlowSwing: 0.3},
		Cold: simulate.Stream{Inlet: between(40, 70), Flow: flow * between(1.4, 2), Cp: between(1900, 2200), Film: between(900, 1500), Exponent: between(0.78, 0.82), InletSwing: 6, FlowSwing: 0.3},

		Sensors: simulate.OrdinarySensors(seed),
	}
	h.Area = between(0.6, 0.9) * flow * h.Hot.Cp / h.CleanU()
	return h
}

func (h *history) config(t testing.TB) *config.Config {
	var text strings.Builder
	fmt.Fprintf(&text, "interval: %s\nexchangers:\n- id: E-1\n  area: %g m2\n  fouling_limit: %g m2K/W\n", h.interval, h.Area, limit)
	if h.baselineDays > 0 {
		fmt.Fprintf(&text, "  baseline: {from: %s, to: %s}\n", start.Format(time.RFC3339), onDay(h.baselineDays).Format(time.RFC3339))
	} else {
		fmt.Fprintf(&text, "  clean_u: %g W/m2K\n", h.CleanU())
	}
	for i, stream := range []simulate.Stream{h.Hot, h.Cold} {
		fmt.Fprintf(&text, "  %s:\n    side: %s\n    cp: %g J/kgK\n    inlet: {tag: %s, unit: degC}\n    outlet: {tag: %s, unit: degC}\n",
			[]string{"hot", "cold"}[i], []string{"shell", "tube"}[i], stream.Cp, tagNames[2*i], tagNames[2*i+1])
		if i == 0 || !h.oneMeter {
			fmt.Fprintf(&text, "    flow: {tag: %s, unit: kg/s}\n", tagNames[simulate.HotFlow+i])
		}
		if h.baselineDays == 0 {
			fmt.Fprintf(&text, "    design_flow: %g kg/s\n    film: %g W/m2K\n", stream.Flow, stream.Film)
		}
	}
	return parse(t, text.String())
}

func (h *history) replay(t testing.TB) *recorder { return h.replayUnder(h.config(t)) }

func (h *history) replayUnder(cfg *config.Config, annotations ...result.Annotation) *recorder {
	out := &recorder{}
	replay := monitor.NewReplay(cfg, out)
	replay.Monitor().Annotate(0, annotations)
	plant := h.Exchanger
	if h.apparent != nil {
		plant.Fouling = func(day float64) float64 { return h.Fouling(day) + h.apparent(day) }
	}
	for at := start; at.Before(onDay(h.days)); at = at.Add(h.every) {
		replay.Add(row(cfg, at, plant.Read(at)))
	}
	replay.Finish()
	return out
}

// foulsBy makes Rf grow in a line that meets the limit on a day.
func (h *history) foulsBy(from, day float64) {
	h.Fouling = simulate.Linear(from, limit/(day-from))
	slack := 0.12*(day-from) + 1
	h.raised = map[alerts.Kind]simulate.Span{
		alerts.Fouling: {From: day - slack, To: day + slack + 2}, alerts.FoulingForecast: {From: day - 30 - 2*slack, To: day + slack},
	}
}

func (h *history) wholeDegrees() {
	for i := range simulate.HotFlow {
		h.Sensors[i].Step = 1
	}
}

func (h *history) tenSeconds(days float64) {
	h.every, h.interval, h.days = 10*time.Second, time.Minute, days
}

// forecastOn returns the forecast as it stood at the end of a day.
func forecastOn(t *testing.T, out *recorder, day float64) *result.Forecast {
	t.Helper()
	for _, outlook := range out.outlooks {
		if outlook.Time.Equal(onDay(day)) {
			if outlook.Forecast == nil {
				t.Fatalf("no forecast on day %g: %s", day, outlook.NoForecast)
			}
			return outlook.Forecast
		}
	}
	t.Fatalf("no outlook on day %g", day)
	return nil
}

func wantLimitOn(day, want float64) func(*testing.T, *recorder) {
	return func(t *testing.T, out *recorder) {
		f := forecastOn(t, out, day)
		if f.LimitAt == nil || f.Earliest == nil {
			t.Fatalf("the forecast never reaches the limit: %+v", f)
		}
		near(t, "the forecast day", dayOf(*f.LimitAt), want, 0.18*want)
		if dayOf(*f.Earliest) > want || f.Latest != nil && dayOf(*f.Latest) < want {
			t.Errorf("the range %v to %v misses day %g", f.Earliest, f.Latest, want)
		}
	}
}

func freezes(h *history, instrument int, span simulate.Span, within float64) {
	h.Sensors[instrument].Frozen = span
	h.raised = map[alerts.Kind]simulate.Span{alerts.Sensor: {From: span.From, To: span.From + within}}
	h.check = func(t *testing.T, out *recorder) {
		for _, alert := range out.episodes(alerts.Sensor) {
			if alert.Tag != tagNames[instrument] || alert.Cleared == nil || dayOf(*alert.Cleared) > span.To+0.5 {
				t.Errorf("want an alert on %s that clears on day %g, got %+v", tagNames[instrument], span.To, alert)
			}
		}
	}
}

func drifts(h *history, instrument int, by float64, side string) {
	h.days, h.rfUntil, h.Fouling = 100, 40, func(float64) float64 { return 0.6 * limit }
	h.Sensors[instrument].Drift = simulate.Ramp(simulate.Span{From: 40, To: 90}, 0, by)
	h.raised = map[alerts.Kind]simulate.Span{alerts.Imbalance: {From: 45, To: 62}}
	h.check = func(t *testing.T, out *recorder) {
		for _, alert := range out.episodes(alerts.Imbalance) {
			if !strings.Contains(alert.Message, "The "+side+" side's instruments look suspect") {
				t.Errorf("the %s side is not named: %s", side, alert.Message)
			}
		}
	}
}

var histories = map[string]func(*history){
	"clean with turndown and a shutdown": func(h *history) {
		h.Hot.Load = simulate.During(simulate.Span{From: 30, To: 60}, 0.55)
		h.Cold.Load, h.Shutdowns, h.rfError = h.Hot.Load, []simulate.Span{{From: 80.3, To: 83.6}}, 0.1
	},
	"linear":         func(h *history) { h.foulsBy(0, 100); h.check = wantLimitOn(60, 100) },
	"one meter":      func(h *history) { h.foulsBy(0, 100); h.oneMeter = true },
	"no datasheet":   func(h *history) { h.foulsBy(25, 100); h.baselineDays, h.check = 25, wantLimitOn(65, 100) },
	"whole degrees":  func(h *history) { h.foulsBy(0, 100); h.wholeDegrees() },
	"hourly samples": func(h *history) { h.foulsBy(0, 100); h.every, h.interval = time.Hour, time.Hour },
	"plateau": func(h *history) {
		h.Fouling = simulate.Levelling(0.65*limit, 25)
		h.check = func(t *testing.T, out *recorder) {
			if f := forecastOn(t, out, 100); f.Model != result.Asymptotic || f.LimitAt != nil {
				t.Errorf("want a plateau below the limit, got %+v", f)
			}
		}
	},
	"partial cleaning in a shutdown": func(h *history) {
		h.foulsBy(0, 60)
		h.Fouling, h.Shutdowns = simulate.Cleaned(h.Fouling, 82, 0.7), []simulate.Span{{From: 80.4, To: 83.2}}
		h.days, h.cleanings = 92, []simulate.Span{{From: 80, To: 84}}
		h.check = func(t *testing.T, out *recorder) {
			for _, alert := range out.episodes(alerts.Fouling) {
				if alert.Cleared == nil || dayOf(*alert.Cleared) < 83 || dayOf(*alert.Cleared) > 86 {
					t.Errorf("the alert cleared at %v, want just after the cleaning", alert.Cleared)
				}
			}
		}
	},
	"small cleaning while running": func(h *history) {
		h.Fouling = simulate.Cleaned(simulate.Linear(0, limit/150), 70.5, 0.5)
		h.days, h.cleanings = 100, []simulate.Span{{From: 69.9, To: 71.1}}
	},
	"an upset that passes": func(h *history) {
		h.Fouling = func(day float64) float64 { return limit * (day/700 + 6*(min(max(day, 60), 90)-60)/700) }
		h.raised = map[alerts.Kind]simulate.Span{alerts.FoulingRate: {From: 60, To: 80}}
		h.check = func(t *testing.T, out *recorder) {
			for _, alert := range out.episodes(alerts.FoulingRate) {
				if alert.Cleared == nil || dayOf(*alert.Cleared) < 90 {
					t.Errorf("the alert cleared at %v, want after day 90", alert.Cleared)
				}
			}
		}
	},
	"a feed that changes every week or two": func(h *history) {
		random := rand.New(rand.NewPCG(h.Seed, 2))
		var feeds [400]float64
		for day := 0; day < len(feeds); {
			feed := 0.12 * limit * (2*random.Float64() - 1)
			for end := day + 7 + random.IntN(8); day < min(end, len(feeds)); day++ {
				feeds[day] = feed
			}
		}
		h.Fouling = simulate.Linear(0, limit/600)
		h.apparent = func(day float64) float64 { return feeds[int(day)] }
		h.every, h.interval, h.days, h.rfError = time.Hour, time.Hour, 300, 0.12
	},
	"a thermometer that drifts and is put right": func(h *history) {
		h.Fouling = simulate.Linear(0, limit/250)
		h.Sensors[simulate.HotOut].Drift = func(day float64) float64 {
			return simulate.Ramp(simulate.Span{From: 40, To: 100}, 0, 8)(day) * max(0, math.Copysign(1, 110-day))
		}
		h.every, h.interval, h.days, h.rfUntil = time.Hour, time.Hour, 140, 40
		h.raised = map[alerts.Kind]simulate.Span{alerts.Imbalance: {From: 45, To: 105}}
	},
	"frozen outlet": func(h *history) { h.days = 40; freezes(h, simulate.HotOut, simulate.Span{From: 20.2, To: 26}, 0.5) },
	"frozen outlet in whole degrees": func(h *history) {
		h.days = 40
		h.wholeDegrees()
		// Only the heat balance can show it, so the process must move, and until then Rf is off.
		h.Hot.Load, h.rfUntil = simulate.Ramp(simulate.Span{From: 20.5, To: 22}, 1, 0.6), 20
		freezes(h, simulate.HotOut, simulate.Span{From: 20.2, To: 30}, 5)
	},
	"frozen meter":           func(h *history) { h.days = 40; freezes(h, simulate.ColdFlow, simulate.Span{From: 20.2, To: 26}, 0.5) },
	"hot meter drifts low":   func(h *history) { drifts(h, simulate.HotFlow, -0.25, "hot") },
	"cold meter drifts high": func(h *history) { drifts(h, simulate.ColdFlow, 0.25, "cold") },
	"low Ft": func(h *history) {
		h.Hot.FlowSwing, h.Cold.FlowSwing, h.Cold.Flow = 0.15, 0.15, 4*h.Hot.Flow*h.Hot.Cp/h.Cold.Cp
		h.Hot.Film, h.Cold.Film = 700, 5000
		h.Area = 1.8 * h.Hot.Flow * h.Hot.Cp / h.CleanU()
		h.Cold.Load = func(day float64) float64 {
			return simulate.Ramp(simulate.Span{From: 20, To: 35}, 1, 0.2)(day) + simulate.Ramp(simulate.Span{From: 60, To: 75}, 0, 0.8)(day)
		}
		h.days, h.rfUntil, h.raised = 90, 20, map[alerts.Kind]simulate.Span{alerts.LowFt: {From: 20, To: 40}}
	},
	"narrow temperature changes":                  narrow,
	"narrow temperature changes in whole degrees": func(h *history) { narrow(h); h.wholeDegrees(); h.rfError = 0.3 },
	"controlled outlet":                           controlled,
	"controlled outlet in whole degrees":          func(h *history) { controlled(h); h.wholeDegrees() },
	"10 s: clean with turndown": func(h *history) {
		h.tenSeconds(5)
		h.Hot.Load = simulate.During(simulate.Span{From: 1.5, To: 3.5}, 0.55)
		h.Cold.Load, h.Shutdowns, h.rfError = h.Hot.Load, []simulate.Span{{From: 4.1, To: 4.4}}, 0.1
	},
	"10 s: fouling and a cleaning": func(h *history) {
		h.tenSeconds(15)
		h.Fouling = simulate.Cleaned(simulate.Linear(0, limit/6), 9.1, 0.9)
		h.raised, h.cleanings = map[alerts.Kind]simulate.Span{alerts.Fouling: {From: 6, To: 8.5}}, []simulate.Span{{From: 8.9, To: 10.1}}
		h.days = 13
	},
	"10 s: frozen inlet":                       func(h *history) { h.tenSeconds(3); freezes(h, simulate.ColdIn, simulate.Span{From: 1.2, To: 1.5}, 0.1) },
	"10 s: controlled outlet in whole degrees": func(h *history) { controlled(h); h.wholeDegrees(); h.tenSeconds(4) },
}

func narrow(h *history) {
	h.Hot.Inlet, h.Cold.Inlet, h.Hot.InletSwing, h.Cold.InletSwing = 35, 24, 1, 1
	h.Hot.Cp, h.Cold.Cp, h.Hot.Film, h.Cold.Film = 4180, 4180, 5000, 6000
	h.Area, h.rfError = 0.7*h.Hot.Flow*h.Hot.Cp/h.CleanU(), 0.15
}

func controlled(h *history) {
	steady := h.Exchanger
	steady.Hot.FlowSwing, steady.Cold.FlowSwing, steady.Hot.InletSwing, steady.Cold.InletSwing = 0, 0, 0, 0
	h.HotOutlet, h.Hot.FlowSwing, h.days = math.Round(steady.Truth(start)[simulate.HotOut]), 0.12, 40
	h.Sensors[simulate.HotOut].Noise = 0.01
}

// TestHistories runs each kind of history. Give -plants to try more plants of each kind.
func TestHistories(t *testing.T) {
	for name, describe := range histories {
		for plant := range *plants {
			t.Run(fmt.Sprint(name, "/", plant), func(t *testing.T) {
				t.Parallel()
				h := ordinary(uint64(1000*len(name) + plant))
				describe(h)
				out := h.replay(t)
				h.checkEvents(t, out)
				h.checkRf(t, out)
				if h.check != nil {
					h.check(t, out)
				}
			})
		}
	}
}

func (h *history) checkEvents(t *testing.T, out *recorder) {
	for _, kind := range alerts.Kinds() {
		episodes := out.episodes(kind)
		span, wanted := h.raised[kind]
		switch {
		case !wanted && len(episodes) > 0:
			t.Errorf("false %s alert on day %.1f: %s", kind, dayOf(episodes[0].Raised), episodes[0].Message)
		case wanted && len(episodes) != 1:
			t.Errorf("%d %s alerts, want 1", len(episodes), kind)
		case wanted && (dayOf(episodes[0].Raised) < span.From || dayOf(episodes[0].Raised) > span.To):
			t.Errorf("%s alert on day %.1f, want within %v", kind, dayOf(episodes[0].Raised), span)
		}
	}
	if len(out.cleanings) != len(h.cleanings) {
		t.Fatalf("cleanings %v, want within %v", out.cleanings, h.cleanings)
	}
	for i, cleaning := range out.cleanings {
		if day := dayOf(cleaning.Time); day < h.cleanings[i].From || day > h.cleanings[i].To {
			t.Errorf("cleaning on day %.1f, want within %v", day, h.cleanings[i])
		}
	}
}

func (h *history) checkRf(t *testing.T, out *recorder) {
	var squares, days, covered float64
	for i := range out.days {
		day := &out.days[i]
		// The truth of a day on which the unit was cleaned or stopped is not that of its noon.
		if dayOf(day.Time) >= h.rfUntil || day.Hours < 20 || h.Rf(day.Time.Add(simulate.Day)) < h.Rf(day.Time) {
			continue
		}
		miss := get(t, &day.Values, result.Rf) - h.Rf(day.Time.Add(12*time.Hour))
		squares, days = squares+miss*miss, days+1
		if math.Abs(miss) <= get(t, &day.Values, result.RfUncertainty) {
			covered++
		}
	}
	miss := math.Sqrt(squares/days) / limit
	t.Logf("Rf error %.1f%% of the limit, within the band on %.0f of %.0f days", 100*miss, covered, days)
	if days < 0.6*min(h.days, h.rfUntil) || miss > h.rfError || covered < 0.9*days {
		t.Errorf("want an Rf error under %.0f%%, within the band on 90%% of the days", 100*h.rfError)
	}
}

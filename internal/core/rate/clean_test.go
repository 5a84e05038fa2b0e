package rate

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/fluid"
	"github.com/hxmon/hxmon/internal/model/result"
)

var start = time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.6g, want %.6g ± %.2g", what, got, want, tolerance)
	}
}

func exchanger() *config.Exchanger {
	meter := &config.Reading{}
	return &config.Exchanger{
		Area: 100, CleanU: 1000, FoulingLimit: 5e-4, Baseline: &config.Period{From: start, To: start.AddDate(0, 1, 0)},
		Hot:  config.Side{Flow: meter, DesignFlow: 10, Film: 2000, FlowExponent: 0.6},
		Cold: config.Side{Flow: meter, DesignFlow: 20, Film: 2500, FlowExponent: 0.8},
	}
}

func trueResistance(flows result.Flows) float64 {
	return math.Pow(10/flows[0], 0.6)/2000 + math.Pow(20/flows[1], 0.8)/2500 + 1e-4
}

func cleanAt(e *config.Exchanger, flows result.Flows) Clean {
	x := New(e)
	clean, _ := x.CleanAt(start, Conditions{Flows: flows})
	return clean
}

func TestDatasheetFollowsTheFlows(t *testing.T) {
	e, turndown := exchanger(), result.Flows{7, 14}
	clean := cleanAt(e, turndown)
	near(t, "the resistance", clean.Resistance, trueResistance(turndown), 1e-15)

	e.Hot.Film, e.Cold.Film = 0, 0
	guess := cleanAt(e, turndown)
	near(t, "the guess", guess.Resistance, trueResistance(turndown), guess.Doubt)

	e.Hot.DesignFlow, e.Cold.DesignFlow = 0, 0
	fixed := cleanAt(e, turndown)
	near(t, "the fixed resistance", fixed.Resistance, 1e-3, 0)
	if clean.Basis != result.Datasheet || guess.Basis != result.Estimated || fixed.Basis != result.Fixed {
		t.Errorf("the bases are %s, %s and %s", clean.Basis, guess.Basis, fixed.Basis)
	}
}

func TestBaselineLearnsTheFlowDependence(t *testing.T) {
	for name, swing := range map[string]float64{"flows that swing": 0.25, "steady flows": 0} {
		random, x := rand.New(rand.NewPCG(1, 1)), New(exchanger())
		for range 720 {
			flows := result.Flows{10 * (1 + swing*(2*random.Float64()-1)), 20 * (1 + swing*(2*random.Float64()-1))}
			x.Baseline.learn(x.config, &Conditions{Flows: flows}, 100/trueResistance(flows)*(1+0.005*random.NormFloat64()), 1)
		}
		design, _ := x.CleanAt(start, Conditions{Flows: result.Flows{10, 20}})
		low, _ := x.CleanAt(start.AddDate(0, 2, 0), Conditions{Flows: result.Flows{5, 20}})
		near(t, name+" at design", design.Resistance, 1e-3, 2e-6)
		near(t, name+" at half flow", low.Resistance, trueResistance(result.Flows{5, 20}), low.Doubt)
		if design.Outside || !low.Outside || design.Basis != result.Learning || low.Basis != result.Baseline || (low.Doubt < 2e-5) != (swing > 0) {
			t.Errorf("%s: %+v at design and %+v at half flow", name, design, low)
		}
	}
}

// The first release learned on flows alone. That must hold, with no step, until the baseline is learned again.
func TestABaselineOfFlowsAloneServesUntilItIsLearnedAgain(t *testing.T) {
	old := New(exchanger())
	for i := range 100 {
		flows := result.Flows{10, 15 + float64(i)/10}
		old.Baseline.learn(old.config, &Conditions{Flows: flows}, 100/trueResistance(flows), 1)
	}
	old.Baseline.First, old.Baseline.Usual = Usual{}, Usual{}
	winter := Conditions{Flows: result.Flows{10, 18}, Means: [2]float64{60, 8}, Flux: 2e4}
	before, _ := old.CleanAt(start, winter)

	e := exchanger()
	e.Cold.Fluid, e.Cold.Transport = fluid.Water(0), fluid.Water(0).Transport
	upgraded := New(e)
	upgraded.Adopt(old.Learned)
	after, _ := upgraded.CleanAt(start, winter)
	if after != before || old.NeedsBaseline() || !upgraded.NeedsBaseline() {
		t.Errorf("%+v has become %+v, and needs learning: %t", before, after, upgraded.NeedsBaseline())
	}
}

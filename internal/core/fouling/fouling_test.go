package fouling

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/config"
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
		Hot:       config.Side{Flow: meter, DesignFlow: 10, Film: 2000, FlowExponent: 0.6},
		Cold:      config.Side{Flow: meter, DesignFlow: 20, Film: 2500, FlowExponent: 0.8},
		Economics: config.Economics{EnergyPrice: 1e-8, CO2: 5e-8, Efficiency: 1, CleaningCost: 20000},
	}
}

func trueResistance(flows Flows) float64 {
	return math.Pow(10/flows[0], 0.6)/2000 + math.Pow(20/flows[1], 0.8)/2500 + 1e-4
}

func TestDatasheetFollowsTheFlows(t *testing.T) {
	e, turndown := exchanger(), Flows{7, 14}
	clean := NewDatasheet(e).At(turndown)
	near(t, "the resistance", clean.Resistance, trueResistance(turndown), 1e-15)

	e.Hot.Film, e.Cold.Film = 0, 0
	guess := NewDatasheet(e).At(turndown)
	near(t, "the guess", guess.Resistance, trueResistance(turndown), guess.Doubt)

	e.Hot.DesignFlow, e.Cold.DesignFlow = 0, 0
	fixed := NewDatasheet(e).At(turndown)
	near(t, "the fixed resistance", fixed.Resistance, 1e-3, 0)
	if clean.Basis != result.Datasheet || guess.Basis != result.Estimated || fixed.Basis != result.Fixed {
		t.Errorf("the bases are %s, %s and %s", clean.Basis, guess.Basis, fixed.Basis)
	}
}

func TestBaselineLearnsTheFlowDependence(t *testing.T) {
	for name, swing := range map[string]float64{"flows that swing": 0.25, "steady flows": 0} {
		random, b := rand.New(rand.NewPCG(1, 1)), NewBaseline(exchanger())
		for range 720 {
			flows := Flows{10 * (1 + swing*(2*random.Float64()-1)), 20 * (1 + swing*(2*random.Float64()-1))}
			b.Learn(flows, 100/trueResistance(flows)*(1+0.005*random.NormFloat64()), 1)
		}
		design, _ := b.At(start, Flows{10, 20}, 100)
		low, _ := b.At(start.AddDate(0, 2, 0), Flows{5, 20}, 100)
		near(t, name+" at design", design.Resistance, 1e-3, 2e-6)
		near(t, name+" at half flow", low.Resistance, trueResistance(Flows{5, 20}), low.Doubt)
		if design.Outside || !low.Outside || design.Basis != result.Learning || low.Basis != result.Baseline || (low.Doubt < 2e-5) != (swing > 0) {
			t.Errorf("%s: %+v at design and %+v at half flow", name, design, low)
		}
	}
}

func TestBestRunMatchesTheClosedForm(t *testing.T) {
	for _, downtime := range []float64{0, 3} {
		run, _ := BestRun(func(age float64) float64 { return 5 * age }, 20000, downtime)
		near(t, "the run", run, math.Sqrt(downtime*downtime+2*20000/5)-downtime, 0.04)
	}
	if run, ok := BestRun(func(age float64) float64 { return min(age, 10) }, 20000, 0); ok {
		t.Errorf("a loss that levels off at 10 a day is worth cleaning every %g days", run)
	}
}

// follow gives a trend some days of Rf at noon, on a unit so large that its loss is nearly proportional to Rf.
func follow(e *config.Exchanger, days int, rf func(day float64) float64, lostPerRf float64) (*Trend, []result.Cleaning) {
	var trend Trend
	var cleanings []result.Cleaning
	random := rand.New(rand.NewPCG(2, 2))
	for i := range days {
		d, value := result.Day{Time: start.AddDate(0, 0, i), Hours: 24, Basis: result.Datasheet}, rf(float64(i)+0.5)+5e-7*random.NormFloat64()
		d.Set(result.Rf, value)
		d.Set(result.RfUncertainty, 2e-5)
		d.Set(result.U, 1/(1e-3+value))
		d.Set(result.Duty, 1e9)
		d.Set(result.LostDuty, lostPerRf*value)
		if cleaning := trend.Add(e, &d, 0); cleaning != nil {
			cleanings = append(cleanings, *cleaning)
		}
	}
	return &trend, cleanings
}

func daysTo(t *testing.T, when *time.Time) float64 {
	t.Helper()
	if when == nil {
		t.Fatal("there is no date")
	}
	return when.Sub(start).Hours() / 24
}

func TestMoney(t *testing.T) {
	// The loss rate grows by 5 a day each day, so with a cost of 20,000 the best run is 89.4 days.
	const rate = 4e-6
	e := exchanger()
	trend, _ := follow(e, 60, func(day float64) float64 { return rate * day }, 5/(rate*secondsPerDay*e.Economics.EnergyPrice))
	money := trend.Outlook(e).Economics
	near(t, "the best day", daysTo(t, money.BestCleaning), 89.4, 0.5)
	near(t, "the loss per day", *money.LossPerDay, 5*58.5, 2)
	near(t, "the loss so far", *money.LossSinceCleaning, 5*60*60/2, 30)
	near(t, "the CO2 so far", *money.CO2SinceCleaning, 5**money.LossSinceCleaning, 1e-6)
	near(t, "the gain", *money.CleaningGain, 5*59.5*365-20000, 1000)
}

func TestForecasts(t *testing.T) {
	const never = -1
	for name, c := range map[string]struct {
		days    int
		rf      func(float64) float64
		model   string
		limitOn float64
	}{
		"a line":                   {50, func(d float64) float64 { return 1e-4 + 2e-6*d }, result.Linear, 200},
		"years of a line":          {900, func(d float64) float64 { return 5e-7 * d }, result.Linear, 1000},
		"a line with wild days":    {50, func(d float64) float64 { return 2e-6*d + map[bool]float64{true: 4e-4}[int(d)%17 == 11] }, result.Linear, 250},
		"a late start":             {81, func(d float64) float64 { return 4e-6 * max(0, d-40.5) }, result.Linear, 165.5},
		"a limit already passed":   {50, func(d float64) float64 { return 2e-5 * d }, result.Linear, 25},
		"a plateau below":          {60, func(d float64) float64 { return 4e-4 * (1 - math.Exp(-d/30)) }, result.Asymptotic, never},
		"a plateau above":          {50, func(d float64) float64 { return 6e-4 * (1 - math.Exp(-d/50)) }, result.Asymptotic, 50 * math.Log(6)},
		"no growth":                {50, func(float64) float64 { return 2e-4 }, result.Linear, never},
		"a negative Rf that stays": {50, func(float64) float64 { return -1e-4 }, result.Linear, never},
	} {
		t.Run(name, func(t *testing.T) {
			trend, cleanings := follow(exchanger(), c.days, c.rf, 1)
			f := trend.Outlook(exchanger()).Forecast
			if f == nil || f.Model != c.model || (f.LimitAt == nil) != (c.limitOn == never) || f.Days != c.days || len(cleanings) > 0 || len(trend.Points) > maxPoints {
				t.Fatalf("got %+v, and the cleanings %v", f, cleanings)
			}
			if c.limitOn != never {
				near(t, "the day", daysTo(t, f.LimitAt), c.limitOn, 0.02*c.limitOn)
				if daysTo(t, f.Earliest) >= c.limitOn || daysTo(t, f.Latest) <= c.limitOn {
					t.Errorf("the range is %v to %v", f.Earliest, f.Latest)
				}
			}
		})
	}
}

func TestTooLittleDataSaysSo(t *testing.T) {
	trend, _ := follow(exchanger(), 9, func(d float64) float64 { return 1e-5 * d }, 1)
	if outlook := trend.Outlook(exchanger()); outlook.Forecast != nil || !strings.Contains(outlook.NoForecast, "needs Rf on 10 days, and has it on 9") {
		t.Errorf("got %+v", outlook)
	}
}

func TestPartialCleaningRestartsTheFitAtItsLevel(t *testing.T) {
	trend, cleanings := follow(exchanger(), 70, func(d float64) float64 { return 1e-5*d - map[bool]float64{true: 2.5e-4}[d > 40] }, 1)
	if len(cleanings) != 1 || !cleanings[0].Time.Equal(start.AddDate(0, 0, 40)) {
		t.Fatalf("the cleanings are %v", cleanings)
	}
	near(t, "the day", daysTo(t, trend.Outlook(exchanger()).Forecast.LimitAt), 75, 0.5)
}

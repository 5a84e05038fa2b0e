package trend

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
	return &config.Exchanger{FoulingLimit: 5e-4, Economics: config.Economics{EnergyPrice: 1e-8, CO2: 5e-8, Efficiency: 1, CleaningCost: 20000}}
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
		if cleaning := trend.Add(e, &d, 0, nil); cleaning != nil {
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

package figure

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/chart"
	"github.com/hxmon/hxmon/rating"
)

var start = time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)

type storedRows struct {
	plant.History
	ratings []result.Rating
	days    []result.Day
	// between holds windows that thinning passes over.
	between []result.Rating
}

func (storedRows) Config() *config.Config {
	return &config.Config{Interval: time.Minute, Location: time.UTC}
}

func (storedRows) Cleanings(context.Context, string) ([]result.Cleaning, error) {
	return []result.Cleaning{{Time: start.Add(10 * day)}}, nil
}

func (s storedRows) Ratings(context.Context, string, time.Time, time.Time, int) ([]result.Rating, error) {
	return s.ratings, nil
}

func (s storedRows) Days(context.Context, string, time.Time, time.Time) ([]result.Day, error) {
	return s.days, nil
}

func (s storedRows) Extremes(_ context.Context, _ string, bounds []time.Time) ([]result.Extremes, error) {
	slots := result.NewSlots(bounds)
	for _, r := range slices.Concat(s.ratings, s.between) {
		slots.Add(&r)
	}
	return slots.Extremes, nil
}

func values() (v result.Values) {
	v.Set(result.Rf, 1.7611e-4)
	v.Set(result.HotIn, 100)
	return v
}

func load(t *testing.T, history storedRows, outlook result.Outlook, length time.Duration) *Trends {
	t.Helper()
	e := &plant.Exchanger{Config: &config.Exchanger{FoulingLimit: 3.5222e-4}, Outlook: outlook}
	trends, err := LoadTrends(t.Context(), history, e, start, start.Add(length), display.US)
	if err != nil {
		t.Fatal(err)
	}
	return trends
}

func runLengths(c *chart.Chart) (lengths []int) {
	for _, run := range c.Layout().Shapes[0].Runs {
		lengths = append(lengths, len(run))
	}
	return lengths
}

func TestGapsAreDrawnAsGaps(t *testing.T) {
	// History may be stored at a coarser step than the interval. Either way, row 20 is missing and row 5 is not rated.
	for _, step := range []time.Duration{time.Minute, 15 * time.Minute} {
		var history storedRows
		for i := range 30 {
			r := result.Rating{Time: start.Add(time.Duration(i) * step), Status: result.OK, Values: values()}
			if i == 5 {
				r.Status = result.Transient
			}
			if i != 20 {
				history.ratings = append(history.ratings, r)
			}
		}
		trends := load(t, history, result.Outlook{}, 30*step)
		if got := runLengths(trends.Fouling()); !slices.Equal(got, []int{5, 14, 9}) {
			t.Errorf("step %v: Rf has runs of %v", step, got)
		}
		if got := runLengths(trends.Temperatures()); !slices.Equal(got, []int{20, 9}) {
			t.Errorf("step %v: the hot inlet has runs of %v", step, got)
		}
		if charts := trends.All(); len(charts) != 2 || math.Abs(charts[1].Series[0].Points[0].Y-212) > 1e-9 {
			t.Errorf("step %v: charts %+v", step, charts)
		}
	}
}

func TestCoarseHistoryStaysALineBesideLiveWindows(t *testing.T) {
	var history storedRows
	for i := range 50 {
		at := start.Add(time.Duration(min(i, 10))*time.Hour + time.Duration(max(i-10, 0))*time.Minute)
		history.ratings = append(history.ratings, result.Rating{Time: at, Status: result.OK, Values: values()})
	}
	if got := runLengths(load(t, history, result.Outlook{}, 12*time.Hour).Fouling()); !slices.Equal(got, []int{50}) {
		t.Errorf("runs of %v", got)
	}
}

func TestForecastReachesTheLimitDateWithoutSqueezingTheHistory(t *testing.T) {
	var history storedRows
	for i := range 100 {
		history.days = append(history.days, result.Day{Time: start.Add(time.Duration(i) * day), Values: values()})
	}
	for limitDay, wantEnd := range map[int]int{150: 155, 4000: 120} {
		limitAt := start.AddDate(0, 0, limitDay)
		forecast := &result.Forecast{Origin: start, RatePerDay: 3.5222e-4 / float64(limitDay), LimitAt: &limitAt}
		c := load(t, history, result.Outlook{Time: start.Add(99 * day), Forecast: forecast}, 100*day).Fouling()
		curve := c.Series[2].Points
		if len(curve) != wantEnd+1 || c.X.Max != chart.Seconds(start.AddDate(0, 0, wantEnd)) || len(c.Events) != 1 {
			t.Fatalf("limit on day %d: %d points to %v, events %v", limitDay, len(curve), c.X.Max, c.Events)
		}
		if limitDay < wantEnd && (math.Abs(curve[limitDay].Y-0.002) > 1e-7 || math.Abs(c.Levels[0].At-0.002) > 1e-7) {
			t.Errorf("the forecast is at %v on the limit date, and the limit at %v; want 0.002", curve[limitDay].Y, c.Levels[0].At)
		}
	}
	later := result.Outlook{Time: start.Add(300 * day), Forecast: &result.Forecast{Origin: start}}
	if c := load(t, history, later, 100*day).Fouling(); len(c.Series) != 2 {
		t.Error("today's forecast is drawn over a period of the past")
	}
}

func TestFtCurvePassesThroughTheOperatingPoint(t *testing.T) {
	for _, arrangement := range rating.Arrangements() {
		point := rating.Point{Geometry: rating.Geometry{Arrangement: arrangement, Shells: 1}, Temperatures: rating.Temperatures{HotIn: 180, HotOut: 120, ColdIn: 40, ColdOut: 90}}
		rated, _ := rating.Rate(&point)
		var v result.Values
		for field, number := range map[result.Field]rating.Optional{result.R: rated.R, result.P: rated.P, result.LMTD: rated.LMTD, result.Ft: rated.Ft} {
			v.Set(field, number.Value)
		}
		c := FtCurve(point.Geometry, &v, 0.75, 2)
		marker := c.Series[len(c.Series)-1].Points[0]
		if marker.Y != rated.Ft.Value || !slices.ContainsFunc(c.Series[0].Points, func(p chart.Point) bool { return p.X == marker.X && math.Abs(p.Y-marker.Y) < 1e-9 }) {
			t.Errorf("%s: the curve misses %+v", arrangement, marker)
		}
	}
}

func TestABriefEventShowsBetweenDailyValues(t *testing.T) {
	var history storedRows
	for i := range 100 {
		if i != 60 {
			history.days = append(history.days, result.Day{Time: start.Add(time.Duration(i) * day), Values: values()})
		}
	}
	spike := result.Rating{Time: start.Add(30*day + time.Hour), Status: result.Transient}
	spike.Set(result.HotIn, 150)
	spike.Set(result.Rf, 1)
	history.between = []result.Rating{spike, {Time: start.Add(60*day + time.Hour), Status: result.Offline}}
	trends := load(t, history, result.Outlook{}, 100*day)
	markup, _ := trends.Temperatures().HTML()
	for _, want := range []string{"212.0 (302.0 to 302.0)", ">300<", "2 Mar 2025&#34;,&#34;Offline."} {
		if !strings.Contains(string(markup), want) {
			t.Errorf("the temperatures' chart lacks %q", want)
		}
	}
	if shapes := trends.Fouling().Layout().Shapes; len(shapes) != 1 {
		t.Errorf("the Rf of a transient window is drawn: %+v", shapes)
	}
}

func TestCyclesStartAtEachCleaning(t *testing.T) {
	var history storedRows
	for i := range 30 {
		history.days = append(history.days, result.Day{Time: start.Add(time.Duration(i) * day), Values: values()})
	}
	charts, err := Cycles(t.Context(), history, &plant.Exchanger{Config: &config.Exchanger{}}, start.Add(30*day), display.SI)
	if err != nil || len(charts) != 1 {
		t.Fatal(charts, err)
	}
	for i, want := range []int{20, 10} {
		points := slices.DeleteFunc(charts[0].Series[i].Points, func(p chart.Point) bool { return math.IsNaN(p.X) })
		if len(points) != want || points[0].X != 0 || points[want-1].X != float64(want-1) {
			t.Errorf("%s: %v", charts[0].Series[i].Name, points)
		}
	}
}

func TestOperationIsToldFromFouling(t *testing.T) {
	// The cold inlet warms over the period as the fouling grows, and only the hot flow moves Rf from hour to hour.
	var history storedRows
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 600 {
		r := result.Rating{Time: start.Add(time.Duration(i) * time.Hour), Status: result.OK}
		flow := 10 + random.NormFloat64()
		r.Set(result.HotFlow, flow)
		r.Set(result.ColdIn, 10+float64(i)/40+random.NormFloat64())
		r.Set(result.Rf, 5e-7*float64(i)-2.5e-5*(flow-10))
		history.ratings = append(history.ratings, r)
	}
	e := &plant.Exchanger{Config: &config.Exchanger{FoulingLimit: 4e-4}}
	charts, err := Operation(t.Context(), history, e, start, start.Add(25*day), display.SI)
	if err != nil || len(charts) != 2 {
		t.Fatal(charts, err)
	}
	if !strings.HasPrefix(charts[0].Note, "Rf falls by 0.000") || !strings.HasPrefix(charts[1].Note, "Rf does not follow") {
		t.Errorf("hot flow: %s\ncold inlet: %s", charts[0].Note, charts[1].Note)
	}
}

func TestLimitUsedIsEachExchangersOwn(t *testing.T) {
	history := storedRows{days: []result.Day{{Time: start, Values: values()}}}
	half, none := load(t, history, result.Outlook{}, 20*day), load(t, history, result.Outlook{}, 20*day)
	none.exchanger.Config.FoulingLimit = 0
	c := CompareLimitUsed([]*Trends{half, none})
	if got := c.Series[0].Points[0].Y; math.Abs(got-50) > 1e-9 || len(c.Layout().Shapes) != 1 {
		t.Errorf("%v%% of the limit, in %d shapes", got, len(c.Layout().Shapes))
	}
}

package train_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/core/train"
	"github.com/hxmon/hxmon/internal/dev/trainsim"
	"github.com/hxmon/hxmon/internal/model/result"
)

var start = time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)

// site runs a simulated train through the core, in windows of three hours, and is its sink.
type site struct {
	t       *testing.T
	truth   *trainsim.Train
	cfg     *config.Config
	core    *monitor.Monitor
	members []train.Member
	windows int
}

func newSite(t *testing.T, truth *trainsim.Train, settings ...string) *site {
	truth.Economise()
	cfg, err := config.Parse([]byte(strings.Replace(truth.Config(settings...), "interval: 1h", "interval: 3h", 1)), "hxmon.yaml")
	if err != nil {
		t.Fatal(err)
	}
	s := &site{t: t, truth: truth, cfg: cfg, members: make([]train.Member, len(truth.Units))}
	s.core = monitor.New(cfg, s)
	s.core.Start(start)
	return s
}

func (s *site) Rating(unit int, r *result.Rating) {
	s.members[unit].Offline = r.Status == result.Offline
}
func (s *site) Day(unit int, d *result.Day)        { s.members[unit].Days = append(s.members[unit].Days, *d) }
func (s *site) Outlook(unit int, o result.Outlook) { s.members[unit].Outlook = o }
func (s *site) Alert(int, alerts.Alert)            {}
func (s *site) Cleaning(unit int, c result.Cleaning) {
	s.members[unit].Cleanings = append(s.members[unit].Cleanings, c)
}

// assessOn runs until the start of a day.
func (s *site) assessOn(day int, earlier *result.Network) *train.Assessment {
	s.t.Helper()
	for ; s.windows < 8*day; s.windows++ {
		at := start.Add(time.Duration(s.windows) * s.cfg.Interval)
		s.core.Add(s.truth.AppendSamples(nil, s.cfg, at, float64(s.windows)/8))
		s.core.Advance(at.Add(s.cfg.Interval))
	}
	a, err := train.Assess(s.t.Context(), s.cfg, &s.cfg.Networks[0], s.members, earlier)
	if err != nil {
		s.t.Fatal(err)
	}
	return a
}

func dayOf(t time.Time) float64 { return t.Sub(start).Hours() / 24 }

func TestThereIsNoPlanWithoutItsGrounds(t *testing.T) {
	for _, c := range []struct {
		setting string
		days    int
		want    string
	}{
		{"turnaround: 2026-01-01", 0, "no exchanger has been rated"},
		{"turnaround: 2026-01-01", 20, "too little history"},
		{"name: Train", 2, "no turnaround"},
		{"turnaround: 2025-01-02", 2, "the turnaround has come"},
		{"turnaround: 2040-01-01", 2, "more than six years"},
	} {
		a := newSite(t, trainsim.Random(1, 3), c.setting).assessOn(c.days, nil)
		if _, err := a.WhatIf(nil); !strings.Contains(a.NoPlan, c.want) || a.Plan == nil || len(a.Plan) > 0 || err == nil || (a.Final == nil) != (c.days == 0) {
			t.Errorf("%s, after %d days: %+v", c.setting, c.days, a.Brief())
		}
	}
}

func TestADoubtedExchangerIsNeitherPricedNorPlanned(t *testing.T) {
	s := newSite(t, trainsim.Random(1, 3), "turnaround: 2026-06-01")
	s.cfg.Exchangers[1].Area /= 10.76
	s.core = monitor.New(s.cfg, s)
	s.core.Start(start)
	a := s.assessOn(40, nil)
	last := a.Exchangers[2]
	if last.ID != "E-2" || last.LostDuty != nil || len(a.Plan) == 0 || !slices.Contains(a.Notes, "not planned, because the setup is in doubt: E-2") {
		t.Errorf("got %+v", a.Brief())
	}
}

func TestValueAndSavingMatchTheSimulatedTrain(t *testing.T) {
	const today, turnaround = 150, 500
	truth := trainsim.Random(6, 6)
	a := newSite(t, truth, "turnaround: "+start.AddDate(0, 0, turnaround).Format(time.DateOnly), "limits: {max_out: 1, never_out: [E-2]}").assessOn(today, nil)

	// final is the heat in the crude, on the mean of the last ten days' conditions.
	final := func(day float64, clean int) float64 {
		rf := make([]float64, len(truth.Units))
		for i := range rf {
			if i != clean {
				rf[i] = truth.Units[i].FoulingOn(day)
			}
		}
		heat := 0.0
		for conditions := today - 9.0; conditions < today; conditions += 2 {
			state := truth.Solve(conditions, rf)
			heat += state.Throughput * truth.Streams[0].Heat(state.Final) / 5
		}
		return heat
	}
	for _, e := range a.Exchangers {
		unit := slices.IndexFunc(truth.Units, func(u trainsim.Unit) bool { return u.ID == e.ID })
		if want := final(today, unit) - final(today, -1); math.Abs(*e.LostDuty-want) > 0.08**a.Exchangers[0].LostDuty {
			t.Errorf("%s loses %.0f W, want %.0f", e.ID, *e.LostDuty, want)
		}
	}
	earned := func() (sum float64) {
		for day := today + 0.5; day < turnaround; day++ {
			sum += final(day, -1) * 24 * 32e-6 / 0.85
		}
		return sum
	}
	nothing := earned()
	for _, c := range a.Plan {
		unit := &truth.Units[slices.IndexFunc(truth.Units, func(u trainsim.Unit) bool { return u.ID == c.Exchanger })]
		unit.Cleanings = append(unit.Cleanings, dayOf(c.Start))
	}
	if want := earned() - nothing; len(a.Plan) < 3 || math.Abs(*a.FuelSaving/want-1) > 0.1 || len(a.Breaches) > 0 || len(truth.Units[1].Cleanings) > 0 {
		t.Errorf("the plan %v claims %.0f of fuel, and saves %.0f; %v", a.Plan, *a.FuelSaving, want, a.Breaches)
	}

	// Throughput and inlets move the actual temperature by several kelvin, and must not show at fixed conditions.
	for i := 1; i < len(a.Days); i++ {
		if step := *a.Days[i].Normalised - *a.Days[i-1].Normalised; math.Abs(step) > 0.3 || *a.Days[i].CleanFinal < a.Days[i].Final-0.5 {
			t.Errorf("day %d: %+v moves by %.2f K at fixed conditions", i, a.Days[i], step)
		}
	}
	if again, err := a.WhatIf(a.Plan); err != nil || *again.Saving != *a.Saving {
		t.Errorf("asked about its own plan: %+v, %v", again.Plan, err)
	}
	both := []result.PlannedCleaning{{Exchanger: "E-2", Start: a.Time}, {Exchanger: "E-3", Start: a.Time}}
	if tried, err := a.WhatIf(both); err != nil || len(tried.Breaches) != 2 {
		t.Errorf("two at once, of which one may never be out: %v, %v", tried.Breaches, err)
	}
}

// The plant follows each day's plan, through the cleanings and the days that it takes to recognise them.
func TestThePlanHoldsStillFromDayToDay(t *testing.T) {
	truth := trainsim.Random(6, 5)
	s := newSite(t, truth, "turnaround: 2026-03-01", "limits: {max_out: 1}")
	before := s.assessOn(130, nil)
	changes, done := 0, 0
	const days = 45
	for day := 131; day <= 130+days; day++ {
		toDo := slices.DeleteFunc(slices.Clone(before.Plan), func(c result.PlannedCleaning) bool {
			if c.Start.After(before.Time) {
				return false
			}
			unit := &truth.Units[slices.IndexFunc(truth.Units, func(u trainsim.Unit) bool { return u.ID == c.Exchanger })]
			if len(unit.Cleanings) > 0 {
				t.Errorf("on day %d, %s is to be cleaned again", day, c.Exchanger)
			}
			unit.Cleanings = append(unit.Cleanings, dayOf(c.Start))
			done++
			return true
		})
		now := s.assessOn(day, &before.Network)
		if !slices.Equal(now.Plan, toDo) {
			changes++
			t.Logf("day %d: %v", day, now.Plan)
		}
		before = now
	}
	if changes > 3 || done < 2 {
		t.Errorf("in %d days with %d cleanings, the plan changed %d times", days, done, changes)
	}
}

package plan

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/network"
	"github.com/hxmon/hxmon/internal/dev/trainsim"
)

// problemOf returns a random train's future. A step of it stands for daysPerStep days of fouling and fuel.
func problemOf(t testing.TB, seed uint64, units, steps int, daysPerStep float64, downtime int) *Problem {
	t.Helper()
	train := trainsim.Random(seed, units)
	cfg, err := config.Parse([]byte(train.Config()), "hxmon.yaml")
	if err != nil {
		t.Fatal(err)
	}
	const today = 150
	crude, state := &train.Streams[0], train.On(today)
	conditions := network.Conditions{Final: state.Final, Flow: crude.Flow}
	for i, unit := range state.Units {
		o := network.Operation{CleanU: train.Units[i].CleanU, Rf: train.Units[i].FoulingOn(today)}
		for side := range 2 {
			o.Inlet[side], o.Outlet[side], o.Flow[side] = unit[side][trainsim.Inlet], unit[side][trainsim.Outlet], unit[side][trainsim.Flow]
		}
		o.Duty = o.Flow[network.Cold] * (crude.Heat(o.Outlet[network.Cold]) - crude.Heat(o.Inlet[network.Cold]))
		conditions.Members = append(conditions.Members, o)
	}
	model, err := network.NewModel(network.NewLayout(cfg, &cfg.Networks[0]), conditions)
	if err != nil {
		t.Fatal(err)
	}
	p := &Problem{Days: steps, Bare: model.Bare, Price: 210 * daysPerStep}
	random := rand.New(rand.NewPCG(seed, 3))
	for i, simulated := range train.Units {
		unit := Unit{Downtime: downtime, Cost: (20000 + 120000*random.Float64()) / float64(units), After: make([]float64, downtime)}
		for step := range steps {
			days := daysPerStep * float64(step)
			unit.Present = append(unit.Present, model.Conductance(i, simulated.Rate*(today+days)))
			unit.After = append(unit.After, model.Conductance(i, simulated.Rate*days))
		}
		// Where a step is long, a cleaning takes only a part of it.
		unit.After[0] = unit.After[downtime] * (1 - 1/daysPerStep)
		p.Units = append(p.Units, unit)
	}
	return p
}

func best(t testing.TB, p *Problem, earlier []Cleaning) []Cleaning {
	t.Helper()
	cleanings, err := p.Best(context.Background(), earlier)
	if err != nil {
		t.Fatal(err)
	}
	return cleanings
}

func saving(p *Problem, cleanings []Cleaning) float64 {
	with, without := p.Evaluate(cleanings), p.Evaluate(nil)
	return with.Net() - without.Net()
}

func keepsLimits(o Outcome) bool { return o.DaysBelow+o.DaysCrowded+o.DaysBarred == 0 }

// exhaustive tries every set of cleanings, a step at a time, and returns the best net worth among those in the limits.
func exhaustive(p *Problem, step int, cleanedAt []int) float64 {
	if step == p.Days {
		return 0
	}
	most := math.Inf(-1)
	conductances := make([]float64, len(p.Units))
	for set := range 1 << len(p.Units) {
		next, cost, out := slices.Clone(cleanedAt), 0.0, 0
		for i, unit := range p.Units {
			if set>>i&1 == 1 {
				next[i] = step
				cost += unit.Cost
				out++
			}
			conductances[i] = unit.Present[step]
			if next[i] >= 0 {
				conductances[i] = unit.After[step-next[i]]
			}
		}
		benefit := p.Bare.With(conductances, network.Response{}).Benefit()
		if p.MaxOut > 0 && out > p.MaxOut || p.Barred != nil && p.Barred[step] && out > 0 || p.Floor != nil && benefit < *p.Floor {
			continue
		}
		most = max(most, p.Price*benefit-cost+exhaustive(p, step+1, next))
	}
	return most
}

func TestPlanIsWithinOnePercentOfAnExhaustiveSearch(t *testing.T) {
	withCleanings := 0
	for seed := range uint64(48) {
		units := 2 + int(seed%3)
		p := problemOf(t, seed, units, []int{7, 5, 4}[seed%3], 120, 1)
		nothing := p.Evaluate(nil)
		switch seed % 4 {
		case 1:
			p.MaxOut = 1
		case 2:
			p.MaxOut, p.Barred = 2, make([]bool, p.Days)
			p.Barred[1] = true
		case 3:
			p.Floor = new(nothing.Benefits[0] - 1.5)
		}
		want := exhaustive(p, 0, slices.Repeat([]int{-1}, units))
		if math.IsInf(want, -1) {
			continue
		}
		cleanings := best(t, p, nil)
		got := p.Evaluate(cleanings)
		if !keepsLimits(got) || want-got.Net() > 0.01*math.Abs(want-nothing.Net())+1e-3 {
			t.Errorf("seed %d: %v saves %.0f, want %.0f; %+v", seed, cleanings, got.Net()-nothing.Net(), want-nothing.Net(), got)
		}
		if len(cleanings) > 1 {
			withCleanings++
		}
	}
	if withCleanings < 35 {
		t.Errorf("only %d plans have several cleanings", withCleanings)
	}
}

func TestPlanKeepsItsLimits(t *testing.T) {
	p := problemOf(t, 4, 6, 500, 1, 6)
	free := best(t, p, nil)
	p.MaxOut, p.Barred = 1, make([]bool, p.Days)
	for day := free[1].Day; day < free[1].Day+60; day++ {
		p.Barred[day] = true
	}
	p.Units[free[0].Unit].After = nil
	p.Units[free[1].Unit].OutFor = 3
	p.Floor = new(slices.Min(p.Evaluate(free).Benefits) + 1)
	if keepsLimits(p.Evaluate(free)) {
		t.Fatal("the limits do not bind")
	}
	limited := best(t, p, nil)
	if len(limited) == 0 || !keepsLimits(p.Evaluate(limited)) || slices.ContainsFunc(limited, func(c Cleaning) bool { return c.Unit == free[0].Unit }) {
		t.Errorf("%v breaks a limit", limited)
	}
}

func TestPlanStaysWhileItIsNearlyBest(t *testing.T) {
	p := problemOf(t, 5, 6, 400, 1, 4)
	first := best(t, p, nil)
	p.Price *= 1.05
	if again := best(t, p, first); !slices.Equal(again, first) {
		t.Errorf("a price 5%% higher turns %v into %v", first, again)
	}
	p.Price *= 4
	if got, want := saving(p, best(t, p, first)), saving(p, best(t, p, nil)); got < 0.99*want || saving(p, first) > 0.99*want {
		t.Errorf("at four times the price the renewed plan saves %.0f, the old %.0f and a fresh one %.0f", got, saving(p, first), want)
	}
}

func TestOverdueCleaningsMoveToTheFirstAllowedDays(t *testing.T) {
	p := problemOf(t, 5, 3, 100, 1, 4)
	p.MaxOut = 1
	got := p.repair([]Cleaning{{0, -2}, {1, 2}, {2, 98}}).cleanings()
	if want := []Cleaning{{0, 0}, {1, 4}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func BenchmarkFortyForFourYears(b *testing.B) {
	p := problemOf(b, 1, 40, 1460, 1, 4)
	p.MaxOut = 2
	for b.Loop() {
		cleanings := best(b, p, nil)
		b.ReportMetric(saving(p, cleanings), "saving")
		b.ReportMetric(float64(len(cleanings)), "cleanings")
	}
}

// Net is what plans are compared by.
func (o *Outcome) Net() float64 { return o.Worth - o.Spent }

package train

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/internal/core/network"
	"github.com/hxmon/hxmon/internal/core/plan"
	"github.com/hxmon/hxmon/internal/core/trend"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

// longestPlan bounds the days to the turnaround. Few plants run longer than six years, and the memory grows with it.
const longestPlan = 2200

// dayOf returns the number of the plan's day that holds a time. It follows the plant's calendar.
func (a *Assessment) dayOf(at time.Time) int {
	midnight := func(t time.Time) time.Time {
		year, month, date := t.In(a.location).Date()
		return time.Date(year, month, date, 0, 0, 0, 0, time.UTC)
	}
	return int(midnight(at).Sub(midnight(a.Time)) / day)
}

func (a *Assessment) startOf(planDay int) time.Time {
	return a.Time.In(a.location).AddDate(0, 0, planDay).UTC()
}

func (a *Assessment) whyNoPlan() string {
	switch n := a.layout.Config; {
	case n.Turnaround.IsZero():
		return "the config gives no turnaround"
	case a.dayOf(n.Turnaround) < 1:
		return "the turnaround has come; give the date of the next one"
	case a.dayOf(n.Turnaround) > longestPlan:
		return "the turnaround is more than six years away, which is further than fouling can be forecast"
	case n.Economics.EnergyPrice == 0:
		return "the config gives no energy_price for the network"
	}
	return ""
}

func (a *Assessment) makePlan(ctx context.Context, members []Member, earlier *result.Network) error {
	a.NoPlan = a.whyNoPlan()
	if a.NoPlan != "" {
		return nil
	}
	p := a.emptyProblem()
	// cleanedAt holds when each member was last cleaned or taken out.
	cleanedAt := make([]time.Time, len(members))
	left := map[string][]string{}
	var reasons []string
	for m := range members {
		why := a.addUnit(p, &members[m], &cleanedAt[m])
		if why != "" && left[why] == nil {
			reasons = append(reasons, why)
		}
		left[why] = append(left[why], a.layout.Members[m].ID)
	}
	var notes []string
	for _, why := range reasons {
		notes = append(notes, why+": "+strings.Join(left[why], ", "))
	}
	if left[""] == nil {
		a.NoPlan = strings.Join(notes, "; ")
		return nil
	}
	for _, note := range notes {
		a.Notes = append(a.Notes, "not planned, because "+note)
	}
	// What never_out names is planned around, but may still be asked about.
	a.problem = p
	a.nothing = p.Evaluate(nil)
	limited := *p
	limited.Units = slices.Clone(p.Units)
	for _, id := range a.layout.Config.Limits.NeverOut {
		limited.Units[a.layout.MemberNamed(id)].After = nil
	}
	if p.Floor != nil && *p.Floor > *a.CleanFinal {
		limited.Floor = nil
		a.Notes = append(a.Notes, "min_temperature is passed over, because even the clean train does not reach it at the recent conditions")
	}
	cleanings, err := limited.Best(ctx, a.stillToDo(earlier, cleanedAt))
	a.Scenario = a.scenario(cleanings)
	return err
}

func (a *Assessment) emptyProblem() *plan.Problem {
	n := a.layout.Config
	p := &plan.Problem{
		Days: a.dayOf(n.Turnaround), Bare: a.model.Bare, MaxOut: n.Limits.MaxOut, Floor: n.Limits.MinTemperature,
		Price: rating.LossPerDay(a.model.Capacity, n.Economics.EnergyPrice, n.Economics.Efficiency),
	}
	p.Barred = make([]bool, p.Days)
	for _, period := range n.Limits.Barred {
		last := a.dayOf(period.To.Add(-time.Nanosecond))
		for barred := max(0, a.dayOf(period.From)); barred <= last && barred < p.Days; barred++ {
			p.Barred[barred] = true
		}
	}
	return p
}

// addUnit adds the next member's future to the problem, and returns why it cannot be planned, if so.
func (a *Assessment) addUnit(p *plan.Problem, member *Member, cleanedAt *time.Time) (why string) {
	m := len(p.Units)
	prices := &a.layout.Members[m].Economics
	downtime := prices.Downtime.Hours() / 24
	unit := plan.Unit{Downtime: max(1, int(math.Ceil(downtime))), Cost: trend.CostOfCleaning(prices)}
	defer func() { p.Units = append(p.Units, unit) }()

	g, grows := growthOf(member, a.Time)
	if !a.model.Fouls(m) || !grows {
		unit.Present = slices.Repeat([]float64{a.model.Conductance(m, math.NaN())}, p.Days)
		if member.Outlook.Doubted {
			return "the setup is in doubt"
		}
		if !a.model.Fouls(m) {
			return "there is no recent Rf"
		}
		return fmt.Sprintf("there is too little history (a plan needs Rf on %d days between two cleanings)", leastDays)
	}
	if p.Floor != nil {
		downtime = math.Ceil(downtime) // The mean of a day would hide how low the temperature falls in a part of it.
	}
	for age := range p.Days + unit.Downtime {
		inService := min(1, max(0, float64(age+1)-downtime))
		unit.After = append(unit.After, inService*a.model.Conductance(m, g.fresh(max(0, float64(age)+0.5-downtime))))
	}
	*cleanedAt = g.cleanedAt
	// One that has stopped while the others run is taken to be in its cleaning, and to be back when that should end.
	lastDay := member.Days[len(member.Days)-1].Time
	out := -1 - a.dayOf(lastDay)
	if member.Offline && out > 0 {
		out = min(out, unit.Downtime-1)
		unit.Present = unit.After[out : out+p.Days]
		unit.OutFor = unit.Downtime - out
		*cleanedAt = a.Time
	}
	for len(unit.Present) < p.Days {
		unit.Present = append(unit.Present, a.model.Conductance(m, g.present(float64(len(unit.Present))+0.5)))
	}
	if prices.CleaningCost == 0 {
		unit.After = nil
		return "the config gives no cleaning_cost"
	}
	return ""
}

// stillToDo returns an earlier plan without the cleanings that have been done since, or a little ahead of their date.
func (a *Assessment) stillToDo(earlier *result.Network, cleanedAt []time.Time) []plan.Cleaning {
	if earlier == nil {
		return nil
	}
	var cleanings []plan.Cleaning
	for _, c := range earlier.Plan {
		m := a.layout.MemberNamed(c.Exchanger)
		if m >= 0 && c.Start.Sub(cleanedAt[m]) > network.RecentPeriod {
			cleanings = append(cleanings, plan.Cleaning{Unit: m, Day: a.dayOf(c.Start)})
		}
	}
	return cleanings
}

// WhatIf returns what other cleanings would lead to. It reads only their exchangers and starts.
func (a *Assessment) WhatIf(wanted []result.PlannedCleaning) (result.Scenario, error) {
	if a.problem == nil {
		return result.Scenario{}, errors.New("there is no forecast: " + a.NoPlan)
	}
	var cleanings []plan.Cleaning
	for _, c := range wanted {
		next := plan.Cleaning{Unit: a.layout.MemberNamed(c.Exchanger), Day: a.dayOf(c.Start)}
		switch {
		case next.Unit < 0:
			return result.Scenario{}, fmt.Errorf("the network has no exchanger %q", c.Exchanger)
		case a.problem.Units[next.Unit].After == nil:
			return result.Scenario{}, fmt.Errorf("%s has no forecast of its fouling, or no cleaning_cost", c.Exchanger)
		case next.Day < 0 || next.Day >= a.problem.Days:
			return result.Scenario{}, fmt.Errorf("the date must be from %s to %s",
				a.Time.In(a.location).Format(time.DateOnly), a.startOf(a.problem.Days-1).In(a.location).Format(time.DateOnly))
		}
		if !slices.Contains(cleanings, next) {
			cleanings = append(cleanings, next)
		}
	}
	slices.SortStableFunc(cleanings, func(x, y plan.Cleaning) int { return x.Day - y.Day })
	return a.scenario(cleanings), nil
}

func (a *Assessment) scenario(cleanings []plan.Cleaning) result.Scenario {
	n, outcome := a.layout.Config, a.problem.Evaluate(cleanings)
	fuel := outcome.Worth - a.nothing.Worth
	s := result.Scenario{Plan: []result.PlannedCleaning{}, FuelSaving: &fuel, CleaningCost: &outcome.Spent, Saving: new(fuel - outcome.Spent)}
	if n.Economics.CO2 > 0 {
		s.CO2Saving = new(fuel / n.Economics.EnergyPrice * n.Economics.CO2)
	}
	for _, c := range cleanings {
		member, start := &a.layout.Members[c.Unit], a.startOf(c.Day)
		s.Plan = append(s.Plan, result.PlannedCleaning{
			Exchanger: member.ID, Start: start, End: start.Add(member.Economics.Downtime), Cost: a.problem.Units[c.Unit].Cost,
		})
		if slices.Contains(n.Limits.NeverOut, member.ID) {
			s.Breaches = append(s.Breaches, "never_out names "+member.ID)
		}
	}
	breach := func(days int, what string) {
		if days > 0 {
			s.Breaches = append(s.Breaches, fmt.Sprintf("%s on %d of the days", what, days))
		}
	}
	breach(outcome.DaysBelow, "the final temperature is below min_temperature")
	breach(outcome.DaysCrowded, "more exchangers are out than max_out allows")
	breach(outcome.DaysBarred, "an exchanger is out in a barred period")
	for d, benefit := range outcome.Benefits {
		s.Forecast = append(s.Forecast, result.ForecastDay{
			Time: a.startOf(d), With: a.model.Temperature(benefit), Without: a.model.Temperature(a.nothing.Benefits[d]),
		})
	}
	return s
}

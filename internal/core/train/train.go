// Package train says what a network's fouling costs, and plans its cleanings. All of it follows from the daily values
// of the network's exchangers, so it is worked out apart from the windows and never delays them.
package train

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/network"
	"github.com/hxmon/hxmon/internal/core/plan"
	"github.com/hxmon/hxmon/internal/model/result"
)

// Member is the history of one exchanger, oldest first.
type Member struct {
	Days      []result.Day
	Cleanings []result.Cleaning
	Outlook   result.Outlook
	// Offline says that it is not running now.
	Offline bool
}

// Assessment is a network's result, and what is needed to try other cleanings. It never changes.
type Assessment struct {
	result.Network
	layout   *network.Layout
	location *time.Location
	model    *network.Model
	// problem is nil when there is no plan, and nothing is its outcome with no cleaning.
	problem *plan.Problem
	nothing plan.Outcome
}

// Assess works out a network from its members, which have the order of its Exchangers. It keeps the earlier result's
// plan, if there is one, as far as that is still nearly the best. It fails only when the context ends.
func Assess(ctx context.Context, cfg *config.Config, n *config.Network, members []Member, earlier *result.Network) (*Assessment, error) {
	a := &Assessment{layout: network.NewLayout(cfg, n), location: cfg.Location}
	a.Network = result.Network{ID: n.ID, Name: n.Name, PricedStream: n.PricedStream, Turnaround: n.Turnaround.UTC(), Notes: []string{}}
	a.Plan = []result.PlannedCleaning{}
	days := make([][]network.Day, len(members))
	for m := range members {
		for d := range members[m].Days {
			days[m] = append(days[m], network.DayOf(&members[m].Days[d]))
		}
		if members[m].Outlook.Doubted {
			days[m] = network.WithoutRf(days[m])
		}
		a.Exchangers = append(a.Exchangers, result.NetworkExchanger{ID: a.layout.Members[m].ID, Rf: members[m].Outlook.Rf})
	}
	dates := network.ByDate(days)
	if len(dates) == 0 {
		a.NoValue = "no exchanger has been rated for a day yet"
		a.NoPlan = a.NoValue
		return a, nil
	}
	a.Time = dates[len(dates)-1].Time.In(a.location).AddDate(0, 0, 1).UTC()
	a.Days = past(a.layout, dates)
	model, err := network.NewModel(a.layout, network.RecentConditions(dates, len(members)))
	if err != nil {
		a.NoValue = err.Error()
		a.NoPlan = a.NoValue
		return a, nil //nolint:nilerr // The reason is a part of the result.
	}
	a.model = model
	a.value()
	return a, a.makePlan(ctx, members, earlier)
}

// value prices today's fouling, of the whole and of each member.
func (a *Assessment) value() {
	rf := make([]float64, len(a.Exchangers))
	for m := range rf {
		rf[m] = *cmp.Or(a.Exchangers[m].Rf, new(math.NaN()))
	}
	prices := &a.layout.Config.Economics
	fouled, clean := a.model.Solve(rf).Benefit(), a.model.Solve(make([]float64, len(rf))).Benefit()
	a.Final = new(a.model.Temperature(fouled))
	a.CleanFinal = new(a.model.Temperature(clean))
	a.NetworkLoss = network.Price(a.model.Capacity*(clean-fouled), prices)
	for m, lost := range a.model.LostDuties(rf) {
		a.Exchangers[m].NetworkLoss = network.Price(lost, prices)
	}
	unknown := new(math.Inf(-1))
	slices.SortStableFunc(a.Exchangers, func(x, y result.NetworkExchanger) int {
		return cmp.Compare(*cmp.Or(y.LostDuty, unknown), *cmp.Or(x.LostDuty, unknown))
	})
}

// past returns each date's final temperature beside those that show its fouling.
func past(layout *network.Layout, dates []network.Date) []result.NetworkDay {
	count := len(layout.Members)
	fullest := network.Fullest(dates)
	reference, _ := network.NewModel(layout, network.MeanConditions(fullest[:min(network.MeanDays, len(fullest))], count))
	// A member that is not rated on a day keeps its last Rf, so that taking it out does not look like fouling.
	rf, lastRated := slices.Repeat([]float64{math.NaN()}, count), make([]time.Time, count)
	var days []result.NetworkDay
	for i, date := range dates {
		whole := true
		for m, day := range date.Members {
			if day != nil && !math.IsNaN(day.Rf()) {
				rf[m] = day.Rf()
				lastRated[m] = date.Time
			} else if date.Time.Sub(lastRated[m]) < network.RecentPeriod {
				whole = false
			}
		}
		conditions := network.MeanConditions(dates[i:i+1], count)
		own, err := network.NewModel(layout, conditions)
		if err != nil {
			continue
		}
		day := result.NetworkDay{Time: date.Time, Final: conditions.Final}
		if whole {
			day.CleanFinal = new(own.Temperature(own.Solve(make([]float64, count)).Benefit()))
		}
		if reference != nil {
			day.Normalised = new(reference.Temperature(reference.Solve(rf).Benefit()))
		}
		days = append(days, day)
	}
	return days
}

// Brief returns the result without its long lists of days.
func (a *Assessment) Brief() result.Network {
	brief := a.Network
	brief.Days = nil
	brief.Forecast = nil
	return brief
}

// Package plan decides which exchanger of a network to clean when, at the least cost of fuel and cleanings.
package plan

import (
	"cmp"
	"math"
	"slices"

	"github.com/hxmon/hxmon/internal/core/network"
)

// Problem is a network's future, day by day from day 0.
type Problem struct {
	Days int
	// Bare is the train with no conductance in its units.
	Bare  network.Response
	Units []Unit
	// Price is the money that a kelvin of benefit is worth in a day.
	Price float64
	// MaxOut is how many units may be out at once, or zero for any number.
	MaxOut int
	// Barred marks the days on which none may be out. It may be nil.
	Barred []bool
	// Floor is the least benefit that is allowed, or nil.
	Floor *float64
}

// Unit is one exchanger.
type Unit struct {
	// Present holds its conductance on each day if it is not cleaned.
	Present []float64
	// After holds its conductance on each day from the start of a cleaning. It is nil if there can be none.
	After []float64
	// Downtime is the number of days, at least one, on which a cleaning keeps a crew.
	Downtime int
	Cost     float64
	// OutFor is the number of days for which a cleaning that is under way still keeps a crew.
	OutFor int
}

// Cleaning takes a unit out from the start of a day.
type Cleaning struct{ Unit, Day int }

// schedule holds, for each unit, the days on which its cleanings start, in order.
type schedule [][]int

func (p *Problem) scheduleOf(cleanings []Cleaning) schedule {
	s := make(schedule, len(p.Units))
	for _, c := range cleanings {
		s[c.Unit] = append(s[c.Unit], c.Day)
	}
	for _, starts := range s {
		slices.Sort(starts)
	}
	return s
}

// cleanings returns the schedule in order of time.
func (s schedule) cleanings() []Cleaning {
	var all []Cleaning
	for unit, starts := range s {
		for _, day := range starts {
			all = append(all, Cleaning{unit, day})
		}
	}
	slices.SortStableFunc(all, func(a, b Cleaning) int { return cmp.Compare(a.Day, b.Day) })
	return all
}

// conductances returns a unit's on each day.
func (u *Unit) conductances(starts []int) []float64 {
	days := slices.Clone(u.Present)
	for _, start := range starts {
		copy(days[start:], u.After)
	}
	return days
}

// Outcome is what a list of cleanings leads to.
type Outcome struct {
	// Benefits holds the train's benefit on each day.
	Benefits []float64
	// Worth is the price of those, and Spent the cost of the cleanings.
	Worth, Spent float64
	// DaysBelow counts the days below the floor, DaysCrowded those with too many units out, and DaysBarred the
	// barred days on which one is out.
	DaysBelow, DaysCrowded, DaysBarred int
}

// Evaluate follows any cleanings that start within the problem's days, whether they keep its limits or not.
func (p *Problem) Evaluate(cleanings []Cleaning) Outcome {
	s := p.scheduleOf(cleanings)
	outcome := Outcome{Benefits: make([]float64, p.Days)}
	p.eachDay(s, func(day int, response network.Response) { outcome.Benefits[day] = response.Benefit() })
	for _, c := range cleanings {
		outcome.Spent += p.Units[c.Unit].Cost
	}
	underWay := p.countOut(make(schedule, len(p.Units)))
	for day, out := range p.countOut(s) {
		outcome.Worth += p.Price * outcome.Benefits[day]
		if p.Floor != nil && outcome.Benefits[day] < *p.Floor-floorTolerance {
			outcome.DaysBelow++
		}
		if p.MaxOut > 0 && out > max(p.MaxOut, underWay[day]) {
			outcome.DaysCrowded++
		}
		if p.Barred != nil && p.Barred[day] && out > underWay[day] {
			outcome.DaysBarred++
		}
	}
	return outcome
}

// eachDay solves the train for each day. A response is valid only during the call.
func (p *Problem) eachDay(s schedule, visit func(day int, response network.Response)) {
	byUnit := make([][]float64, len(p.Units))
	for unit := range byUnit {
		byUnit[unit] = p.Units[unit].conductances(s[unit])
	}
	var response network.Response
	today := make([]float64, len(p.Units))
	for day := range p.Days {
		for unit := range today {
			today[unit] = byUnit[unit][day]
		}
		response = p.Bare.With(today, response)
		visit(day, response)
	}
}

// countOut returns how many units are out on each day.
func (p *Problem) countOut(s schedule) []int {
	out := make([]int, p.Days)
	for unit, starts := range s {
		for day := range min(p.Units[unit].OutFor, p.Days) {
			out[day]++
		}
		p.Units[unit].book(out, starts, 1)
	}
	return out
}

// book adds to the count of each day on which the unit is out.
func (u *Unit) book(out, starts []int, add int) {
	for _, start := range starts {
		for day := start; day < min(start+u.Downtime, len(out)); day++ {
			out[day] += add
		}
	}
}

// allows reports whether a unit may be taken out on a day, beside those that are out already.
func (p *Problem) allows(u *Unit, start int, out []int) bool {
	if u.After == nil || start < u.OutFor || start+u.Downtime > p.Days {
		return false
	}
	for day := start; day < start+u.Downtime; day++ {
		if p.Barred != nil && p.Barred[day] || p.MaxOut > 0 && out[day] >= p.MaxOut {
			return false
		}
	}
	return true
}

// floorTolerance is how far below the floor a benefit still counts as on it, in K.
const floorTolerance = 0.01

// pricing gives a day's benefit its worth in the search. Falling below the floor by its tolerance costs more than
// several cleanings, so the floor is kept where it can be, and otherwise missed by as little as can be.
type pricing struct{ price, floor, penalty float64 }

func (p *Problem) pricing() pricing {
	if p.Floor == nil {
		return pricing{price: p.Price, floor: math.Inf(-1)}
	}
	dearest := p.Price
	for i := range p.Units {
		dearest = max(dearest, p.Units[i].Cost)
	}
	return pricing{p.Price, *p.Floor, 10 * dearest / floorTolerance}
}

func (p *pricing) worth(benefit float64) float64 {
	if benefit < p.floor {
		return p.price*benefit - p.penalty*(p.floor-benefit)
	}
	return p.price * benefit
}

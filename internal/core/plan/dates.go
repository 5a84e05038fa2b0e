package plan

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/hxmon/hxmon/internal/core/network"
)

// triedStarts is about how many days are tried as the start of a cleaning. Over a longer time they are evenly spaced,
// from a first day that changes each time.
const triedStarts = 150

// dateFinder finds one unit's best dates while the others keep theirs, by dynamic programming.
type dateFinder struct {
	problem *Problem
	random  *rand.Rand
	curves  []network.Curve
	allowed []bool
	// worthFrom holds, for a cleaning on each day, the most that the time from then on can be worth, and next the day
	// of the following cleaning in that case. A day that is not tried is worth minus infinity.
	worthFrom []float64
	next      []int
}

func newDateFinder(p *Problem, random *rand.Rand) dateFinder {
	return dateFinder{
		problem: p, random: random, curves: make([]network.Curve, p.Days), allowed: make([]bool, p.Days+1),
		worthFrom: make([]float64, p.Days), next: make([]int, p.Days),
	}
}

// best returns the dates, and what they gain over the present ones.
func (f *dateFinder) best(d *draft, unit int) (starts []int, gain float64) {
	u, days := d.units[unit], f.problem.Days
	u.book(d.out, d.starts[unit], -1)
	for day := range days {
		f.curves[day] = d.days[day].CurveOf(unit, d.conductances[unit][day])
		f.allowed[day] = f.problem.allows(u, day, d.out)
	}
	u.book(d.out, d.starts[unit], 1)

	stride := (days + triedStarts - 1) / triedStarts
	offset := f.random.IntN(stride)
	for day := days - 1; day >= 0; day-- {
		f.worthFrom[day] = math.Inf(-1)
		// The best day is often the first or last that a limit allows.
		atEdge := day == 0 || !f.allowed[day-1] || !f.allowed[day+1]
		if f.allowed[day] && (day%stride == offset || atEdge || slices.Contains(d.starts[unit], day)) {
			f.worthFrom[day], f.next[day] = f.run(&d.pricing, day, u.After, day+u.Downtime)
			f.worthFrom[day] -= u.Cost
		}
	}
	worth, day := f.run(&d.pricing, 0, u.Present, 0)
	for ; day < days; day = f.next[day] {
		starts = append(starts, day)
	}
	present := -float64(len(d.starts[unit])) * u.Cost
	for day := range days {
		present += d.pricing.worth(d.days[day].Benefit())
	}
	return starts, worth - present
}

// run follows the unit from a day on with the given conductances. It returns the most that can be made of that time,
// and the day, not before earliest, of the cleaning that ends the run. That is the problem's end if none does.
func (f *dateFinder) run(prices *pricing, from int, conductances []float64, earliest int) (best float64, end int) {
	best, sum := math.Inf(-1), 0.0
	curves, worthFrom := f.curves[from:], f.worthFrom[from:]
	for age := range curves {
		if sum+worthFrom[age] > best && from+age >= earliest {
			best = sum + worthFrom[age]
			end = from + age
		}
		sum += prices.worth(curves[age].At(conductances[age]))
	}
	if sum >= best {
		return sum, len(f.curves)
	}
	return best, end
}

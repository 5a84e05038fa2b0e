package plan

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/hxmon/hxmon/internal/core/network"
)

const (
	// blockSize is how many units are improved together, between two updates of the whole train.
	blockSize = 8
	// maxSweeps bounds the passes over the units. Later ones only move dates by days.
	maxSweeps = 4
	// A search plans two or three units anew leastTrials times, and once more for each unit. Over a short time, where
	// the limits bind hardest and a trial costs little, it goes on until the trials have covered trialDays.
	leastTrials, trialDays = 60, 20000
	// negligibleGain is the share of a cleaning's cost that is not worth a change.
	negligibleGain = 1e-3
	// keptWithin is the share of the best plan's saving that an earlier plan may lack and still be kept. The forecasts
	// behind it are less certain than that, and people have begun to arrange for its dates.
	keptWithin = 0.01
)

// Best returns the cleanings that save most, in order of time. The problem is not convex, so this is a search: it
// gives each unit in turn its best dates beside the others', and then keeps planning a few anew. The same problem
// always gives the same plan. An earlier plan, whose days may have passed, is kept as far as it is nearly as good.
func (p *Problem) Best(ctx context.Context, earlier []Cleaning) ([]Cleaning, error) {
	s := newSearch(p)
	nothing := s.whole.fuel()
	s.sweep(ctx, 0)
	for range max(leastTrials+len(s.cleanable), min(trialDays/p.Days, 10*leastTrials)) {
		if ctx.Err() == nil && len(s.cleanable) > 1 {
			s.replanSome()
		}
	}
	s.sweep(ctx, 0)
	best, bestWorth := s.whole.starts.cleanings(), s.whole.worth()
	if len(earlier) == 0 {
		return best, ctx.Err()
	}
	slack := keptWithin * max(0, s.whole.fuel()-s.whole.spent()-nothing)
	s.whole.adopt(s.all, p.repair(earlier))
	// The changes that gain most come first, so that few dates move.
	for _, leastGain := range []float64{slack, slack / 4, slack / 16} {
		if s.whole.worth() < bestWorth-slack {
			s.sweep(ctx, leastGain)
		}
	}
	if s.whole.worth() < bestWorth-slack {
		return best, ctx.Err()
	}
	return s.whole.starts.cleanings(), ctx.Err()
}

// repair moves each cleaning to the first day from its own on that the limits allow, or drops it.
func (p *Problem) repair(cleanings []Cleaning) schedule {
	repaired := make(schedule, len(p.Units))
	out := p.countOut(repaired)
	for _, c := range p.scheduleOf(cleanings).cleanings() {
		unit, starts := &p.Units[c.Unit], repaired[c.Unit]
		day := max(0, c.Day)
		if len(starts) > 0 {
			day = max(day, starts[len(starts)-1]+unit.Downtime)
		}
		for day < p.Days && !p.allows(unit, day, out) {
			day++
		}
		if day < p.Days {
			repaired[c.Unit] = append(starts, day)
			unit.book(out, []int{day}, 1)
		}
	}
	return repaired
}

// search holds the whole train under the best schedule so far, and a part of it on which changes are tried.
type search struct {
	whole, part    draft
	all, cleanable []int
	dates          dateFinder
	random         *rand.Rand
}

func newSearch(p *Problem) *search {
	s := &search{random: rand.New(rand.NewPCG(1, 1))}
	s.dates = newDateFinder(p, s.random)
	empty := make(schedule, len(p.Units))
	s.whole = draft{pricing: p.pricing(), starts: empty, out: p.countOut(empty), days: make([]network.Response, p.Days)}
	s.part = draft{pricing: s.whole.pricing, days: make([]network.Response, p.Days)}
	for i := range p.Units {
		s.all = append(s.all, i)
		s.whole.units = append(s.whole.units, &p.Units[i])
		s.whole.conductances = append(s.whole.conductances, p.Units[i].Present)
		if p.Units[i].After != nil {
			s.cleanable = append(s.cleanable, i)
		}
	}
	p.eachDay(empty, func(day int, response network.Response) { s.whole.days[day] = response.With(nil, network.Response{}) })
	return s
}

// sweep improves one unit at a time, by changes that gain more than leastGain, until none does.
func (s *search) sweep(ctx context.Context, leastGain float64) {
	changed := true
	for sweeps := 0; changed && sweeps < maxSweeps; sweeps++ {
		changed = false
		for block := range slices.Chunk(s.cleanable, blockSize) {
			if ctx.Err() != nil {
				return
			}
			s.whole.copyPart(block, &s.part)
			if s.improvePart(leastGain) {
				s.whole.adopt(block, s.part.starts)
				changed = true
			}
		}
	}
}

// improvePart gives each unit of the part its best dates, twice over, and reports whether any changed.
func (s *search) improvePart(leastGain float64) bool {
	changed := false
	for turn := range 2*len(s.part.units) - 1 {
		unit := turn % len(s.part.units)
		starts, gain := s.dates.best(&s.part, unit)
		if gain > max(leastGain, negligibleGain*s.part.units[unit].Cost) {
			s.part.adopt([]int{unit}, schedule{starts})
			changed = true
		}
	}
	return changed
}

// replanSome takes away the cleanings of two or three units and plans them in a new order, which gets past a plan
// that no single unit can improve. While the first is planned, the others hold some dates by chance.
func (s *search) replanSome() {
	s.random.Shuffle(len(s.cleanable), func(a, b int) { s.cleanable[a], s.cleanable[b] = s.cleanable[b], s.cleanable[a] })
	chosen := s.cleanable[:min(2+s.random.IntN(2), len(s.cleanable))]
	s.whole.copyPart(chosen, &s.part)
	before := s.part.worth()
	offered := append(slices.Concat(s.part.starts...), s.random.IntN(len(s.part.days)))
	slices.Sort(offered)
	s.part.adopt(s.all[:len(chosen)], make(schedule, len(chosen)))
	chance := s.random.Float64() / 2
	for other := 1; other < len(chosen); other++ {
		unit := s.part.units[other]
		var taken []int
		for _, day := range offered {
			free := len(taken) == 0 || day >= taken[len(taken)-1]+unit.Downtime
			if s.random.Float64() < chance && free && s.dates.problem.allows(unit, day, s.part.out) {
				taken = append(taken, day)
			}
		}
		s.part.adopt([]int{other}, schedule{taken})
	}
	s.improvePart(0)
	if s.part.worth() > before+negligibleGain*s.part.units[0].Cost {
		s.whole.adopt(chosen, s.part.starts)
	}
}

// draft is some units of a train under a schedule. Its slices are by unit, but for days and out.
type draft struct {
	pricing
	units        []*Unit
	starts       schedule
	conductances [][]float64
	days         []network.Response
	// out counts the units of the whole train that are out.
	out []int
}

func (d *draft) copyPart(units []int, part *draft) {
	part.units, part.starts, part.conductances = nil, nil, nil
	for _, unit := range units {
		part.units = append(part.units, d.units[unit])
		part.starts = append(part.starts, d.starts[unit])
		part.conductances = append(part.conductances, d.conductances[unit])
	}
	part.out = append(part.out[:0], d.out...)
	for day := range d.days {
		part.days[day] = d.days[day].Part(units, part.days[day])
	}
}

// adopt gives some units new dates.
func (d *draft) adopt(units []int, starts schedule) {
	before := slices.Clone(d.conductances)
	for i, unit := range units {
		d.units[unit].book(d.out, d.starts[unit], -1)
		d.units[unit].book(d.out, starts[i], 1)
		d.starts[unit] = starts[i]
		d.conductances[unit] = d.units[unit].conductances(starts[i])
	}
	for day := range d.days {
		for _, unit := range units {
			d.days[day].Change(unit, d.conductances[unit][day]-before[unit][day])
		}
	}
}

// worth is what the search raises.
func (d *draft) worth() float64 {
	sum := -d.spent()
	for day := range d.days {
		sum += d.pricing.worth(d.days[day].Benefit())
	}
	return sum
}

// fuel is the price of the train's benefit, whether it keeps the floor or not.
func (d *draft) fuel() float64 {
	sum := 0.0
	for day := range d.days {
		sum += d.price * d.days[day].Benefit()
	}
	return sum
}

func (d *draft) spent() float64 {
	sum := 0.0
	for unit, starts := range d.starts {
		sum += float64(len(starts)) * d.units[unit].Cost
	}
	return sum
}

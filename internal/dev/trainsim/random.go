package trainsim

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/hxmon/hxmon/config"
)

// Random returns a preheat train with splits, a vessel and hot streams that pass several units. Every instrument exists.
func Random(seed uint64, units int) *Train {
	random := rand.New(rand.NewPCG(seed, 7))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	t := &Train{ID: "train", Seed: seed, Swing: 0.08}
	for i := range units {
		t.Units = append(t.Units, Unit{
			ID: fmt.Sprintf("E-%d", i+1), CleanU: float64(400 + random.IntN(300)), Rate: between(0.5e-6, 5e-6), Downtime: 4,
			Measured: [2][3]bool{{true, true, true}, {true, true, true}},
		})
	}
	crude := Stream{ID: "crude", Side: Cold, Flow: 90, Inlet: 30, Cp: 1850, CpSlope: 4, Path: randomPath(random, t.ids(), true)}
	t.Streams = []Stream{crude}

	// The crude's temperatures follow from the rise in each unit, and those of the hot streams from them.
	rise := min(25, 220/float64(units))
	duties := make([]float64, units)
	w := t.newWalk()
	w.follow(0, func(int) float64 { return 0 })
	for i := range duties {
		duties[i] = between(0.7, 1.3) * rise * w.Units[i][Cold][Flow] * 2300
	}
	w.follow(0, func(unit int) float64 { return duties[unit] })
	for left := random.Perm(units); len(left) > 0; {
		served := left[:min(1+random.IntN(3), len(left))]
		left = left[len(served):]
		slices.Sort(served)
		slices.Reverse(served)
		hot := Stream{ID: fmt.Sprintf("product-%d", len(t.Streams)), Side: Hot, Cp: between(1800, 2100), CpSlope: 3}
		var ids []string
		var duty, hottest float64
		for _, unit := range served {
			ids = append(ids, t.Units[unit].ID)
			duty += duties[unit]
			hottest = max(hottest, w.Units[unit][Cold][Outlet])
		}
		drop := between(40, 70)
		hot.Path = randomPath(random, ids, false)
		hot.Inlet = hottest + drop + between(25, 45)
		if slices.ContainsFunc(hot.Path, func(s config.Step) bool { return s.Branches != nil }) {
			hot.Inlet += 2 * drop // One branch may have most of the duty and little of the flow.
		}
		hot.Flow = duty / (hot.Heat(hot.Inlet) - hot.Heat(hot.Inlet-drop))
		t.Streams = append(t.Streams, hot)
	}
	t.Size(duties)
	return t
}

func (t *Train) ids() []string {
	ids := make([]string, len(t.Units))
	for i := range ids {
		ids[i] = t.Units[i].ID
	}
	return ids
}

func randomPath(random *rand.Rand, ids []string, withVessel bool) config.Path {
	var path config.Path
	for len(ids) > 0 {
		step, taken := config.Step{Exchanger: ids[0]}, 1
		if len(ids) > 1 && random.IntN(4) == 0 {
			taken = min(2+random.IntN(3), len(ids))
			first := 1 + random.IntN(taken-1)
			step = config.Step{Branches: []config.Path{randomPath(random, ids[:first], false), randomPath(random, ids[first:taken], false)}}
		}
		path = append(path, step)
		ids = ids[taken:]
		if withVessel && len(ids) > 0 && random.IntN(3) == 0 {
			path = append(path, config.Step{Vessel: "desalter"})
			withVessel = false
		}
	}
	return path
}

// Thin removes each instrument with the given chance.
func (t *Train) Thin(chance float64) {
	random := rand.New(rand.NewPCG(t.Seed, 8))
	for i := range t.Units {
		for side := range 2 {
			for instrument := range 3 {
				t.Units[i].Measured[side][instrument] = random.Float64() >= chance
			}
		}
	}
}

// Economise keeps the instruments that a refinery would have: each stream's inlet and flow, the hot outlets, and on
// the crude a meter in each branch and a thermometer after every other unit. They are enough to rate every unit.
func (t *Train) Economise() {
	index := t.newWalk().index
	var keep func(s *Stream, path config.Path)
	keep = func(s *Stream, path config.Path) {
		metered, inletKnown := false, false
		for _, step := range path {
			for _, branch := range step.Branches {
				keep(s, branch)
			}
			if step.Exchanger != "" {
				unit := index[step.Exchanger]
				t.Units[unit].Measured[s.Side] = [3]bool{Inlet: !inletKnown, Outlet: s.Side == Hot || unit%2 == 0, Flow: !metered}
				metered = true
			}
			inletKnown = step.Vessel == "" && (inletKnown || metered)
		}
	}
	for i := range t.Streams {
		keep(&t.Streams[i], t.Streams[i].Path)
	}
}

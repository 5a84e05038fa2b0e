package network

import (
	"math"
	"slices"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/fluid"
)

// balance is one equation whose terms add up to zero: the heat of an exchanger or a mixer, the mass of a split, or
// the unchanged temperature of a stream that is led around an idle exchanger.
type balance struct {
	// variables lists those that it holds. The terms refer to them by their position here.
	variables []int
	heats     []heat
	// A balance with no heats says that its first variable is the sum of the others.
	// member is the exchanger that it describes, or none, and whenIdle says that it holds only while that is idle.
	member   int
	whenIdle bool
}

// heat is what one flow gives off between two temperatures.
type heat struct {
	flow, from, to, cpFactor int
	fluid                    config.Fluid
	// changing is the side if it changes phase. Its heat is then direction times the latent heat.
	changing  *config.Side
	direction float64
}

// balances returns the network's equations.
func (l *Layout) balances() []balance {
	var all []balance
	for m := range l.Members {
		member := &l.Members[m]
		exchanged := balance{member: m}
		for side, variables := range member.variables {
			if member.balanced {
				exchanged.addSide(member, side)
			}
			if member.Side(side).Stream != "" {
				all = append(all, balance{variables: []int{variables[Inlet], variables[Outlet]}, member: m, whenIdle: true})
			}
		}
		if member.balanced {
			all = append(all, exchanged)
		}
	}
	for _, stage := range l.stages {
		if len(stage.branches) == 0 {
			continue
		}
		split := balance{variables: []int{stage.flow}, member: none}
		mixer := balance{member: none}
		for _, b := range stage.branches {
			split.variables = append(split.variables, b.flow)
			mixer.heats = append(mixer.heats, heat{
				flow: mixer.position(b.flow), from: mixer.position(b.outlet), to: mixer.position(stage.outlet),
				cpFactor: none, fluid: l.streams[stage.stream].fluid,
			})
		}
		all = append(all, split, mixer)
	}
	return all
}

func (b *balance) addSide(member *Member, index int) {
	side, variables := member.Side(index), &member.variables[index]
	term := heat{
		flow: b.position(variables[Flow]), from: b.position(variables[Inlet]), to: b.position(variables[Outlet]),
		cpFactor: b.position(variables[CpFactor]), fluid: side.Fluid,
	}
	if side.PhaseChange {
		term.changing = side
		term.direction = [2]float64{Hot: 1, Cold: -1}[index]
	}
	b.heats = append(b.heats, term)
}

// position adds a variable to the balance, or finds it there.
func (b *balance) position(variable int) int {
	if variable == none {
		return none
	}
	if !slices.Contains(b.variables, variable) {
		b.variables = append(b.variables, variable)
	}
	return slices.Index(b.variables, variable)
}

// linearise writes the slope by each of the balance's variables. It returns by how much the values miss the balance,
// and the largest heat among its terms.
func (b *balance) linearise(values, slopes []float64) (miss, largest float64) {
	if len(b.heats) == 0 {
		miss = values[b.variables[0]]
		slopes[0] = 1
		for i, v := range b.variables[1:] {
			miss -= values[v]
			slopes[i+1] = -1
		}
		return miss, 0
	}
	clear(slopes)
	for i := range b.heats {
		given := b.heats[i].linearise(b.variables, values, slopes)
		miss += given
		if math.Abs(given) > largest {
			largest = math.Abs(given)
		}
	}
	return miss, largest
}

// linearise adds the term's slopes and returns its heat in W.
func (h *heat) linearise(variables []int, values, slopes []float64) float64 {
	flow, from, to := values[variables[h.flow]], values[variables[h.from]], values[variables[h.to]]
	correction := 1.0
	if h.cpFactor != none {
		correction = values[variables[h.cpFactor]]
	}
	var perMass float64
	if h.changing != nil {
		perMass = h.direction * latentHeat(h.changing, from)
	} else {
		mean, _ := h.fluid.Cp(from, to)
		atStart, _ := h.fluid.Cp(from, from)
		atEnd, _ := h.fluid.Cp(to, to)
		perMass = mean * (from - to)
		slopes[h.from] += flow * correction * atStart
		slopes[h.to] -= flow * correction * atEnd
	}
	slopes[h.flow] += correction * perMass
	if h.cpFactor != none {
		slopes[h.cpFactor] += flow * perMass
	}
	return flow * correction * perMass
}

func latentHeat(side *config.Side, saturation float64) float64 {
	if side.LatentHeat > 0 {
		return side.LatentHeat
	}
	latent, _ := fluid.LatentHeat(saturation)
	return latent
}

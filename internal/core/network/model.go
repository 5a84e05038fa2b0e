package network

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hxmon/hxmon/internal/core/rate"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

// Operation is how one member ran, on a day or on the mean of several. What is not known is NaN.
type Operation struct {
	// Inlet, Outlet and Flow are by side.
	Inlet, Outlet, Flow [2]float64
	Duty, CleanU, Rf    float64
}

// Conditions is how a whole network ran.
type Conditions struct {
	Members []Operation
	// Final and Flow are the priced stream's final temperature and total flow.
	Final, Flow float64
}

// Model is a network at fixed flows and inlet temperatures, which can be solved for any fouling. It is linear about
// the temperatures of its conditions. A member that was not rated keeps its duty.
type Model struct {
	// Bare is the train with no conductance in any member that responds.
	Bare Response
	// Capacity is the priced stream's flow times its heat capacity at the end of its path, in W/K.
	Capacity float64
	// sign turns a benefit into a temperature.
	sign    float64
	layout  *Layout
	members []Operation
}

// The reasons for which there is no model.
var (
	ErrNotPriced    = errors.New("the config names no priced_stream")
	ErrUnknownFinal = errors.New("the flow or the final temperature of the priced stream is not known")
)

// NewModel returns the model that reproduces the conditions at their own fouling.
func NewModel(l *Layout, c Conditions) (*Model, error) {
	if l.priced == none {
		return nil, ErrNotPriced
	}
	if math.IsNaN(c.Final) || !(c.Flow > 0) {
		return nil, ErrUnknownFinal
	}
	priced := &l.streams[l.priced]
	cp, _ := priced.fluid.Cp(c.Final, c.Final)
	m := &Model{Bare: newResponse(len(l.Members)), Capacity: c.Flow * cp, sign: math.Copysign(1, changeOn(priced.side)), layout: l, members: c.Members}
	effects := m.effects(l.valuesOf(c))
	last := len(l.Members)
	duties := make([]float64, last)
	for i := range duties {
		if m.responds(i) {
			duties[i] = c.Members[i].Duty
		}
	}
	for i := range duties {
		if m.responds(i) {
			row, variables := m.Bare.row(i), &l.Members[i].variables
			floats.SubTo(row[:last], effects[variables[Cold][Inlet]], effects[variables[Hot][Inlet]])
			for side, slope := range m.warmthSlopes(i) {
				// A stream that gets warmer also changes the conductance, which acts like a change of the span.
				perKelvin := -c.Members[i].span() * slope / 2
				floats.AddScaled(row[:last], perKelvin, effects[variables[side][Inlet]])
				floats.AddScaled(row[:last], perKelvin, effects[variables[side][Outlet]])
			}
			row[last] = c.Members[i].span() + floats.Dot(row[:last], duties)
		}
	}
	row := m.Bare.row(last)
	floats.ScaleTo(row[:last], m.sign, effects[priced.outlet])
	row[last] = floats.Dot(row[:last], duties) - m.sign*c.Final
	return m, nil
}

func (o *Operation) span() float64 { return o.Inlet[Hot] - o.Inlet[Cold] }

// responds reports whether enough is known of a member to say how its duty follows its inlets.
func (m *Model) responds(member int) bool {
	o := &m.members[member]
	return o.Duty > 0 && o.span() > 0 && o.Inlet[Hot] >= o.Outlet[Hot] && o.Outlet[Cold] >= o.Inlet[Cold]
}

// Fouls reports whether the model knows what fouling does to a member.
func (m *Model) Fouls(member int) bool {
	o := &m.members[member]
	return m.responds(member) && o.CleanU > 0 && 1/o.CleanU+o.Rf > 0
}

// Rf is a member's fouling in the model's conditions.
func (m *Model) Rf(member int) float64 { return m.members[member].Rf }

// Conductance returns a member's duty per kelvin between its inlets, at a fouling resistance. It scales the
// conductance that was seen by what ε-NTU gives, so it needs no exact model of bypasses or zones.
func (m *Model) Conductance(member int, rf float64) float64 {
	if !m.responds(member) {
		return 0
	}
	o := &m.members[member]
	seen := o.Duty / o.span()
	if !m.Fouls(member) || math.IsNaN(rf) {
		return seen
	}
	// A wrong clean U can give an Rf far below zero, but no exchanger loses most of its resistance.
	resistance := max(1/o.CleanU+rf, 0.1/o.CleanU)
	return seen * m.change(member, resistance, o.capacities())
}

func (o *Operation) capacities() [2]float64 {
	return [2]float64{Hot: o.Duty / (o.Inlet[Hot] - o.Outlet[Hot]), Cold: o.Duty / (o.Outlet[Cold] - o.Inlet[Cold])}
}

// change returns the factor by which another resistance and other capacities change a member's conductance.
func (m *Model) change(member int, resistance float64, capacities [2]float64) float64 {
	o, exchanger := &m.members[member], &m.layout.Members[member]
	seen := o.capacities()
	before, err := exchanger.Duty(exchanger.Area/(1/o.CleanU+o.Rf), seen[Hot], seen[Cold], 1)
	if err != nil {
		return 1
	}
	after, _ := exchanger.Duty(exchanger.Area/resistance, capacities[Hot], capacities[Cold], 1)
	return after / before
}

// warmthSlopes returns the share by which a member's conductance grows when each stream is a kelvin warmer throughout,
// through its heat capacity and its film.
func (m *Model) warmthSlopes(member int) (slopes [2]float64) {
	if !m.Fouls(member) {
		return slopes
	}
	o, exchanger := &m.members[member], &m.layout.Members[member]
	t := rating.Temperatures{HotIn: o.Inlet[Hot], HotOut: o.Outlet[Hot], ColdIn: o.Inlet[Cold], ColdOut: o.Outlet[Cold]}
	var flows result.Flows
	for side, flow := range o.Flow {
		if flow > 0 {
			flows[side] = flow
		}
	}
	for side, ofFilm := range rate.WarmthSlopes(exchanger.Exchanger, rate.NewConditions(exchanger.Exchanger, t, flows, o.Duty)) {
		given := exchanger.Side(side)
		if given.Stream == "" {
			continue
		}
		cp, _ := given.Fluid.Cp(o.Inlet[side], o.Outlet[side])
		warmer, _ := given.Fluid.Cp(o.Inlet[side]+1, o.Outlet[side]+1)
		capacities := o.capacities()
		capacities[side] *= warmer / cp
		slopes[side] = m.change(member, (1+ofFilm)/o.CleanU+o.Rf, capacities) - 1
	}
	return slopes
}

// Solve returns the train at each member's Rf. NaN stands for the Rf of the model's conditions.
func (m *Model) Solve(rf []float64) Response {
	conductances := make([]float64, len(rf))
	for i := range rf {
		conductances[i] = m.Conductance(i, rf[i])
	}
	return m.Bare.With(conductances, Response{})
}

// Temperature turns a benefit into the priced stream's final temperature, and back.
func (m *Model) Temperature(benefit float64) float64 { return m.sign * benefit }

// LostDuties returns, for each member, the heat in W that the priced stream would gain if that one alone were clean.
// It is NaN for one whose fouling is not known. They do not add up to the gain from cleaning all.
func (m *Model) LostDuties(rf []float64) []float64 {
	fouled := m.Solve(rf)
	lost := make([]float64, len(rf))
	for i := range lost {
		lost[i] = math.NaN()
		if m.Fouls(i) {
			curve := fouled.CurveOf(i, m.Conductance(i, rf[i]))
			lost[i] = m.Capacity * (curve.At(m.Conductance(i, 0)) - fouled.Benefit())
		}
	}
	return lost
}

// valuesOf returns each variable's value as far as the members show it, and otherwise NaN.
func (l *Layout) valuesOf(c Conditions) []float64 {
	values := make([]float64, len(l.variables))
	for v := range values {
		values[v] = math.NaN()
	}
	for i := range l.Members {
		o := &c.Members[i]
		for side, variables := range l.Members[i].variables {
			for quantity, value := range [...]float64{Inlet: o.Inlet[side], Outlet: o.Outlet[side], Flow: o.Flow[side]} {
				if variables[quantity] != none && !math.IsNaN(value) {
					values[variables[quantity]] = value
				}
			}
		}
	}
	values[l.streams[l.priced].flow] = c.Flow
	values[l.streams[l.priced].outlet] = c.Final
	return values
}

// effects returns, for each temperature, its rise for each further watt in each member, with all other duties fixed.
func (m *Model) effects(values []float64) [][]float64 {
	l := m.layout
	effects := make([][]float64, len(values))
	for v := range effects {
		effects[v] = make([]float64, len(l.Members))
	}
	for i := range l.stages {
		stage := &l.stages[i]
		stream := &l.streams[stage.stream]
		// pass carries a share of the heat at one temperature on to the outlet. Only the heat capacity differs.
		pass := func(from int, share float64) {
			before, _ := stream.fluid.Cp(values[from], values[from])
			after, _ := stream.fluid.Cp(values[stage.outlet], values[stage.outlet])
			if !math.IsNaN(values[from] + values[stage.outlet]) {
				share *= before / after
			}
			floats.AddScaled(effects[stage.outlet], share, effects[from])
		}
		branchShares, mixed := shares(stage, values), 0.0
		for k, share := range branchShares {
			mixed += share * values[stage.branches[k].outlet]
		}
		if len(branchShares) > 0 && math.IsNaN(values[stage.outlet]) {
			values[stage.outlet] = mixed
		}
		for k, share := range branchShares {
			pass(stage.branches[k].outlet, share)
		}
		if len(stage.branches) == 0 {
			pass(stage.inlet, 1)
		}
		if stage.member != none && m.responds(stage.member) && values[stage.flow] > 0 {
			cp, _ := stream.fluid.Cp(values[stage.outlet], values[stage.outlet])
			effects[stage.outlet][stage.member] += math.Copysign(1/(values[stage.flow]*cp), changeOn(stream.side))
		}
	}
	return effects
}

// shares returns each branch's share of a split's flow. Those whose flow is not known share the rest evenly.
// A split whose own flow was not known gets it from its branches.
func shares(split *stage, values []float64) []float64 {
	if len(split.branches) == 0 {
		return nil
	}
	known, unknown := 0.0, 0.0
	for _, b := range split.branches {
		if values[b.flow] > 0 {
			known += values[b.flow]
		} else {
			unknown++
		}
	}
	if math.IsNaN(values[split.flow]) && unknown == 0 {
		values[split.flow] = known
	}
	total := known
	if unknown > 0 && values[split.flow] > known {
		total = values[split.flow]
	}
	result := make([]float64, len(split.branches))
	for k, b := range split.branches {
		switch {
		case values[b.flow] > 0:
			result[k] = values[b.flow] / total
		case total > 0:
			result[k] = (1 - known/total) / unknown
		default:
			result[k] = 1 / unknown
		}
	}
	return result
}

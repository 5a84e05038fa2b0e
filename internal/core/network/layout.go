// Package network treats a train of exchangers as one. It infers what is not measured from the heat and mass
// balances, reconciles what is measured twice, finds the instrument that is wrong, and works out what fouling costs
// the priced stream. No balance holds a U, so nothing that is rated has been assumed.
package network

import (
	"slices"
	"strings"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/reading"
)

// none stands for a variable, member or stream that does not exist.
const none = -1

// The two sides of an exchanger, as indices.
const (
	Hot = iota
	Cold
)

// Quantity is what a gauge measures of a side.
type Quantity int

// The quantities. The first four describe a side, and the last two its whole stream.
const (
	Inlet Quantity = iota
	Outlet
	Flow
	// CpFactor is the true heat capacity over the configured one.
	CpFactor
	StreamFlow
	StreamOutlet
	Quantities
)

// sideQuantities is how many quantities describe a side.
const sideQuantities = 4

var quantityNames = [Quantities]string{"inlet", "outlet", "flow", "heat capacity", "total flow", "final temperature"}

// Place is one quantity on one side of a member, which is an exchanger by its position in the network.
type Place struct {
	Member, Side int
	Quantity     Quantity
}

// Layout is a network as variables and the balances between them. It never changes.
type Layout struct {
	Config  *config.Network
	Members []Member
	// Gauges lists each independent measurement once, however many exchangers name it.
	Gauges []Gauge

	variables []variable
	streams   []stream
	// stages lists the steps of all streams, each after those upstream of it.
	stages []stage
	priced int
}

// Member is one exchanger of the network.
type Member struct {
	*config.Exchanger
	// variables holds the variable of each side's quantities, or none.
	variables [2][Quantities]int
	// balanced says that both sides' duties follow from their variables, so that they can be set equal.
	balanced bool
}

// Gauge is one measurement of one variable: a reading, or the heat capacity that the config states.
type Gauge struct {
	// Places lists where the config names it.
	Places []Place
	// Reading is nil for a heat capacity.
	Reading *config.Reading
	// Name is its tags, or what it is if it has none.
	Name     string
	Tags     []string
	variable int
}

type variableKind int

const (
	temperature variableKind = iota
	massFlow
	factor
)

// variable is a temperature of a stretch of pipe, the flow of a branch, or a stream's CpFactor.
type variable struct {
	kind variableKind
	// design is the datasheet's value, or zero. It only says where the search starts.
	design float64
}

type stream struct {
	fluid               config.Fluid
	side                int
	flow, inlet, outlet int
	cpFactor            int
}

// stage is one step of a stream: an exchanger's side, a vessel, or a split with its mixer.
type stage struct {
	stream              int
	flow, inlet, outlet int
	// member is none unless the step is an exchanger.
	member   int
	branches []branch
}

type branch struct{ flow, outlet int }

// NewLayout lays out one of a checked config's networks.
func NewLayout(cfg *config.Config, network *config.Network) *Layout {
	l := &Layout{Config: network, priced: none}
	for _, index := range network.Exchangers {
		member := Member{Exchanger: &cfg.Exchangers[index]}
		for side := range member.variables {
			for quantity := range Quantities {
				member.variables[side][quantity] = none
			}
		}
		l.Members = append(l.Members, member)
	}
	for i := range network.Streams {
		l.addStream(&network.Streams[i])
	}
	for m := range l.Members {
		member := &l.Members[m]
		member.balanced = true
		for side := range member.variables {
			if member.Side(side).Stream == "" {
				l.addOwnSide(member, side)
			}
			member.balanced = member.balanced && member.variables[side][Flow] != none
			l.noteDesign(member, side)
			l.addGauges(cfg, m, side)
		}
	}
	l.Gauges = slices.DeleteFunc(slices.Clone(l.Gauges), l.repeatsOthers)
	return l
}

// Side returns the config of a side.
func (m *Member) Side(side int) *config.Side {
	return reading.Sides[side].Of(m.Exchanger)
}

// MemberNamed returns the position of an exchanger, or -1.
func (l *Layout) MemberNamed(id string) int {
	return slices.IndexFunc(l.Members, func(m Member) bool { return m.ID == id })
}

// Describe names a place, as in "cold outlet of E-2".
func (l *Layout) Describe(p Place) string {
	member := &l.Members[p.Member]
	stream := member.Side(p.Side).Stream
	if p.Quantity >= CpFactor && stream != "" {
		return quantityNames[p.Quantity] + " of " + stream
	}
	return p.onSide() + " of " + member.ID
}

func (l *Layout) variableAt(p Place) int { return l.Members[p.Member].variables[p.Side][p.Quantity] }

func (l *Layout) addVariable(kind variableKind) int {
	l.variables = append(l.variables, variable{kind: kind})
	return len(l.variables) - 1
}

// addFactor returns none for a heat capacity that counts as exact.
func (l *Layout) addFactor(side *config.Side) int {
	if side.PropertyAccuracy == 0 {
		return none
	}
	return l.addVariable(factor)
}

func (l *Layout) addStream(configured *config.Stream) {
	s := stream{side: Cold, flow: l.addVariable(massFlow), inlet: l.addVariable(temperature)}
	if configured.Hot {
		s.side = Hot
	}
	ids := configured.Path.Exchangers()
	first := l.Members[l.MemberNamed(ids[0])].Side(s.side)
	s.fluid = first.Fluid
	s.cpFactor = l.addFactor(first)
	index := len(l.streams)
	l.streams = append(l.streams, s)
	l.streams[index].outlet = l.addPath(configured.Path, index, s.flow, s.inlet)
	for _, id := range ids {
		variables := &l.Members[l.MemberNamed(id)].variables[s.side]
		variables[CpFactor] = s.cpFactor
		variables[StreamFlow] = s.flow
		variables[StreamOutlet] = l.streams[index].outlet
	}
	if configured.ID == l.Config.PricedStream {
		l.priced = index
	}
}

// addPath returns the temperature at the path's end.
func (l *Layout) addPath(path config.Path, stream, flow, inlet int) int {
	for _, step := range path {
		next := stage{stream: stream, flow: flow, inlet: inlet, member: none}
		for _, branchPath := range step.Branches {
			branchFlow := l.addVariable(massFlow)
			next.branches = append(next.branches, branch{branchFlow, l.addPath(branchPath, stream, branchFlow, inlet)})
		}
		next.outlet = l.addVariable(temperature)
		if step.Exchanger != "" {
			next.member = l.MemberNamed(step.Exchanger)
			variables := &l.Members[next.member].variables[l.streams[stream].side]
			variables[Inlet] = inlet
			variables[Outlet] = next.outlet
			variables[Flow] = flow
		}
		l.stages = append(l.stages, next)
		inlet = next.outlet
	}
	return inlet
}

// addOwnSide gives variables to a side that is on no stream, such as cooling water or heating steam.
// It has a flow only if that and its two temperatures give a duty.
func (l *Layout) addOwnSide(member *Member, index int) {
	side, variables := member.Side(index), &member.variables[index]
	variables[Inlet] = l.addVariable(temperature)
	variables[Outlet] = variables[Inlet]
	hasDuty := side.Flow != nil && !side.HasZones()
	if !side.PhaseChange {
		variables[Outlet] = l.addVariable(temperature)
		hasDuty = side.Fluid != nil && !blown(side)
	}
	if hasDuty {
		variables[Flow] = l.addVariable(massFlow)
		variables[CpFactor] = l.addFactor(side)
	}
}

// blown reports whether a side is air whose flow and outlet follow from its fans, once the other side is known.
func blown(side *config.Side) bool { return side.FanSpeed != nil && side.Outlet == nil }

func (l *Layout) noteDesign(member *Member, index int) {
	side, flow := member.Side(index), member.variables[index][Flow]
	if flow != none && side.DesignFlow > 0 {
		l.variables[flow].design = side.DesignFlow
	}
}

func (l *Layout) addGauges(cfg *config.Config, member, index int) {
	side := l.Members[member].Side(index)
	readings := [Quantities]*config.Reading{
		Inlet: side.Inlet, Outlet: side.Outlet, Flow: side.Flow, StreamFlow: side.StreamFlow, StreamOutlet: side.StreamOutlet,
	}
	for quantity, reading := range readings {
		place := Place{member, index, Quantity(quantity)}
		gauge := Gauge{Places: []Place{place}, Reading: reading, variable: l.variableAt(place)}
		if gauge.variable == none || reading == nil && place.Quantity != CpFactor {
			continue
		}
		gauge.Name = "the configured " + l.Describe(place)
		if reading != nil && len(reading.Tags) > 0 {
			for _, tag := range reading.Tags {
				gauge.Tags = append(gauge.Tags, cfg.Tags[tag].Name)
			}
			gauge.Name = strings.Join(gauge.Tags, " with ")
		}
		same := slices.IndexFunc(l.Gauges, func(g Gauge) bool { return g.variable == gauge.variable && slices.Equal(g.Tags, gauge.Tags) })
		if same >= 0 {
			l.Gauges[same].Places = append(l.Gauges[same].Places, place)
		} else {
			l.Gauges = append(l.Gauges, gauge)
		}
	}
}

// repeatsOthers reports whether a gauge only adds up meters that are gauges themselves. It would count them twice.
func (l *Layout) repeatsOthers(sum Gauge) bool {
	if len(sum.Tags) < 2 || !sum.Reading.Sum {
		return false
	}
	for _, tag := range sum.Tags {
		if !slices.ContainsFunc(l.Gauges, func(g Gauge) bool { return len(g.Tags) == 1 && g.Tags[0] == tag }) {
			return false
		}
	}
	return true
}

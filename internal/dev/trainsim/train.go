// Package trainsim simulates trains of exchangers whose true fouling is known. It shares no maths with the product:
// it follows each stream through the train until the temperatures settle.
package trainsim

import (
	"math"

	"github.com/hxmon/hxmon/config"
)

// The sides of a unit.
const (
	Hot = iota
	Cold
)

// The instruments that a side may have.
const (
	Inlet = iota
	Outlet
	Flow
)

const (
	// filmShare is each film's share of the clean resistance at the design flows, and filmExponent how it follows the flow.
	filmShare, filmExponent = 0.45, 0.7
	// vesselChange is what a vessel does to the temperature, in K.
	vesselChange = -3
)

// Train is streams and the units that join them. The first stream is the priced one.
type Train struct {
	ID      string
	Seed    uint64
	Streams []Stream
	Units   []Unit
	// Swing is by what share flows wander, and by how many hundred kelvin the inlets do.
	Swing float64
	// Spoil, if set, changes what an instrument shows. NaN silences it.
	Spoil     func(i Instrument, day, shown float64) float64
	TagPrefix string

	// tags holds each instrument's index in the tags of the config that was indexed last.
	tags    map[Instrument]int
	indexed *config.Config
}

// Stream has a heat capacity that rises in a straight line from Cp at 0 °C. Its branches share its flow unevenly.
type Stream struct {
	ID          string
	Side        int
	Flow, Inlet float64
	Cp, CpSlope float64
	Path        config.Path
}

// Unit is one shell with an even number of tube passes.
type Unit struct {
	ID string
	// Settings holds further lines of its config.
	Settings     []string
	Area, CleanU float64
	DesignFlows  [2]float64
	// Rf is the fouling on day 0 and Rate its growth each day. A cleaning takes the unit out for Downtime days.
	Rf, Rate  float64
	Cleanings []float64
	Downtime  float64
	// Measured says which instruments exist, by side.
	Measured [2][3]bool
}

// State is the truth at one moment.
type State struct {
	// Units holds each unit's inlet, outlet and flow, by side.
	Units [][2][3]float64
	// Final is the first stream's temperature at the end of its path, and Throughput its flow.
	Final, Throughput float64
}

// FoulingOn returns the unit's Rf on a day, which is infinite while it is out.
func (u *Unit) FoulingOn(day float64) float64 {
	rf := u.Rf + u.Rate*day
	for _, start := range u.Cleanings {
		if day >= start+u.Downtime {
			rf = u.Rate * (day - start - u.Downtime)
		} else if day >= start {
			return math.Inf(1)
		}
	}
	return rf
}

// Heat returns the enthalpy of a kilogram at a temperature.
func (s *Stream) Heat(celsius float64) float64 { return (s.Cp + s.CpSlope*celsius/2) * celsius }

func (s *Stream) temperature(heat float64) float64 {
	return 2 * heat / (s.Cp + math.Sqrt(s.Cp*s.Cp+2*s.CpSlope*heat))
}

// On returns the state on a day.
func (t *Train) On(day float64) State {
	rf := make([]float64, len(t.Units))
	for i := range rf {
		rf[i] = t.Units[i].FoulingOn(day)
	}
	return t.Solve(day, rf)
}

// Solve returns the state at a day's flows and inlets, with any fouling.
func (t *Train) Solve(day float64, rf []float64) State {
	const settled, maxPasses = 1e-7, 500
	var moved float64
	w := t.newWalk()
	// A unit's duty follows its inlets as they were last seen, so the first pass only finds those.
	w.follow(day, func(int) float64 { return 0 })
	for range maxPasses {
		moved = 0
		w.follow(day, func(unit int) float64 {
			duty := w.duty(unit, rf[unit])
			moved = max(moved, math.Abs(duty-w.duties[unit])/t.Streams[0].Flow/t.Streams[0].Cp)
			return duty
		})
		if moved < settled {
			break
		}
	}
	return w.State
}

// walk follows the streams through the units.
type walk struct {
	State
	train   *Train
	index   map[string]int
	streams [][2]*Stream
	duties  []float64
}

func (t *Train) newWalk() *walk {
	count := len(t.Units)
	w := &walk{train: t, index: make(map[string]int, count), streams: make([][2]*Stream, count), duties: make([]float64, count)}
	w.Units = make([][2][3]float64, count)
	for i := range t.Units {
		w.index[t.Units[i].ID] = i
	}
	return w
}

func (w *walk) follow(day float64, dutyOf func(unit int) float64) {
	for i := range w.train.Streams {
		s := &w.train.Streams[i]
		phase := float64(w.train.Seed%100) + 2.4*float64(i)
		flow := s.Flow * (1 + w.train.Swing*(0.7*math.Sin(day/5)+0.3*math.Sin(day/1.3+phase)))
		final := w.pass(s, s.Path, flow, s.Inlet+100*w.train.Swing*0.4*math.Sin(day/3+phase), dutyOf)
		if i == 0 {
			w.Final = final
			w.Throughput = flow
		}
	}
}

func (w *walk) pass(s *Stream, path config.Path, flow, celsius float64, dutyOf func(unit int) float64) float64 {
	for _, step := range path {
		switch {
		case step.Vessel != "":
			celsius += vesselChange
		case step.Exchanger != "":
			unit := w.index[step.Exchanger]
			side := &w.Units[unit][s.Side]
			w.streams[unit][s.Side] = s
			side[Inlet], side[Flow] = celsius, flow
			w.duties[unit] = dutyOf(unit)
			celsius = s.temperature(s.Heat(celsius) + [2]float64{Hot: -1, Cold: 1}[s.Side]*w.duties[unit]/flow)
			side[Outlet] = celsius
		default:
			heat, count := 0.0, float64(len(step.Branches))
			for k, branch := range step.Branches {
				share := (count + 1 - float64(k)) / (count * (count + 3) / 2)
				heat += share * s.Heat(w.pass(s, branch, share*flow, celsius, dutyOf))
			}
			celsius = s.temperature(heat)
		}
	}
	return celsius
}

// duty is by ε-NTU, with each stream's heat capacity midway between its last inlet and outlet.
func (w *walk) duty(unit int, rf float64) float64 {
	if math.IsInf(rf, 1) {
		return 0
	}
	u, state := &w.train.Units[unit], &w.Units[unit]
	resistance := (1-2*filmShare)/u.CleanU + rf
	var capacities [2]float64
	for side, s := range w.streams[unit] {
		resistance += filmShare / u.CleanU * math.Pow(state[side][Flow]/u.DesignFlows[side], -filmExponent)
		capacities[side] = state[side][Flow] * (s.Cp + s.CpSlope*(state[side][Inlet]+state[side][Outlet])/2)
	}
	ratio := capacities[Cold] / capacities[Hot]
	root := math.Hypot(1, ratio)
	effectiveness := 2 / (1 + ratio + root/math.Tanh(u.Area/resistance/capacities[Cold]*root/2))
	return effectiveness * capacities[Cold] * (state[Hot][Inlet] - state[Cold][Inlet])
}

// Size gives each unit the design flows, and the area, with which it transfers a duty when clean.
func (t *Train) Size(duties []float64) {
	steady := *t
	steady.Swing = 0
	w := steady.newWalk()
	w.follow(0, func(unit int) float64 { return duties[unit] })
	for i := range t.Units {
		u := &t.Units[i]
		u.DesignFlows = [2]float64{w.Units[i][Hot][Flow], w.Units[i][Cold][Flow]}
		small, large := 0.0, 5000.0
		for range 40 {
			u.Area = (small + large) / 2
			if w.duty(i, 0) < duties[i] {
				small = u.Area
			} else {
				large = u.Area
			}
		}
		u.Area = math.Round(10*u.Area) / 10
	}
}

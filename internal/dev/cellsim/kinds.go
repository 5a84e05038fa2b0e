package cellsim

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/dev/simulate"
)

// draw gives the numbers in which the units of one kind differ.
type draw struct{ *rand.Rand }

func (d draw) between(low, high float64) float64 { return low + (high-low)*d.Float64() }

// shellLaw lies between Kern's and Zukauskas's.
func (d draw) shellLaw() Law {
	return Law{Flow: d.between(0.55, 0.63), Prandtl: d.between(0.33, 0.36), Wall: d.between(0.14, 0.25)}
}

// newUnit returns a fully measured shell of steel tubes that fouls to 80% of its limit in a year.
func newUnit(id, name string, seed uint64, start time.Time, limit float64) (*Unit, draw) {
	d := draw{rand.New(rand.NewPCG(seed, 12))}
	return &Unit{
		ID: id, Name: name, Seed: seed, Start: start, Limit: limit, Fouling: simulate.Linear(0, 0.8*limit/365),
		Passes: 2, Diameter: 0.01905, Wall: 0.00211, Length: d.between(4.5, 6.1), Metal: 45, Law: d.shellLaw(),
		Instruments: []int{HotIn, HotOut, ColdIn, ColdOut, HotFlow, ColdFlow},
	}, d
}

// Without takes an instrument away.
func (u *Unit) Without(instrument int) *Unit {
	u.Instruments = slices.DeleteFunc(u.Instruments, func(i int) bool { return i == instrument })
	return u
}

// WithBaseline keeps the unit clean for a month, and lets it foul faster after that.
func (u *Unit) WithBaseline() *Unit {
	u.BaselineDays = 30
	u.Fouling = simulate.Linear(30, 0.8*u.Limit/335)
	return u
}

// fit sizes the bundle for a velocity in the tubes.
func (u *Unit) fit(s *Stream, velocity float64) {
	bore := u.Diameter - 2*u.Wall
	u.Count = u.Passes * int(s.Flow/(s.Fluid.at(s.Inlet).density*velocity*math.Pi/4*bore*bore))
}

func riverWater(d draw, flow float64) Stream {
	return Stream{Fluid: Water, Inlet: d.between(24, 29), Flow: flow, Winter: d.between(16, 21), Swing: 2, FlowSwing: 0.25}
}

// PlateCooler cools a closed circuit with river water, and has only a summer's baseline to go by.
func PlateCooler(id string, seed uint64, start time.Time) *Unit {
	u, d := newUnit(id, "Closed circuit against river water", seed, start, 8e-5)
	flow := d.between(10, 60)
	u.Layout, u.Passes, u.Wall, u.Metal, u.Film = Plates, 1, 0.0005, 16, d.between(8000, 12000)
	u.Law, u.PlateArea = Law{Flow: d.between(0.66, 0.73), Prandtl: d.between(0.33, 0.4), Wall: 0.17}, flow*d.between(1.2, 2)
	u.Cold = riverWater(d, flow*d.between(1.2, 1.8))
	u.Hot = Stream{Fluid: Water, Inlet: u.Cold.Inlet + 22, Flow: flow, Winter: 0.8 * u.Cold.Winter, Swing: 3, FlowSwing: 0.25}
	u.NoDatasheet = true
	return u.WithBaseline()
}

// RiverCondenser is a turbine's condenser, which runs on fewer pumps in winter.
func RiverCondenser(id string, seed uint64, start time.Time) *Unit {
	u, d := newUnit(id, "Turbine condenser on river water", seed, start, 1.2e-4)
	u.Layout, u.Diameter, u.Wall, u.Length, u.Metal, u.Film = Condenser, 0.0254, 0.0007, d.between(7, 9), 22, d.between(9000, 14000)
	u.Cold = riverWater(d, d.between(400, 3000))
	u.Cold.FlowSwing, u.Cold.Load = 0.03, simulate.During(simulate.Span{From: 140, To: 240}, 0.65)
	u.Hot = Stream{Fluid: Water, Inlet: u.Cold.Inlet + 13, Flow: 1, FlowSwing: 0.3}
	u.Duty = u.Cold.Flow * 4180 * d.between(8, 10)
	u.fit(&u.Cold, d.between(1.8, 2.3))
	u.Instruments = []int{SteamPressure, ColdIn, ColdOut, ColdFlow}
	return u
}

// LubeOilCooler has a viscous oil in its shell, which winter makes thicker still.
func LubeOilCooler(id string, seed uint64, start time.Time) *Unit {
	u, d := newUnit(id, "Lube oil cooler", seed, start, 5e-4)
	thickness := d.between(0.5, 1.2)
	u.Passes, u.Film, u.Law.Flow = 4, d.between(650, 850), d.between(0.48, 0.55)
	u.Hot = Stream{Fluid: Oil(880, 80*thickness, 9*math.Sqrt(thickness), 10, 100), Inlet: d.between(75, 88), Flow: d.between(6, 25), Winter: 12, Swing: 5, FlowSwing: 0.15}
	u.Cold = riverWater(d, 0.8*u.Hot.Flow)
	u.fit(&u.Cold, 1.4)
	return u
}

// ResidueCooler has a heavy oil in its tubes, between laminar and turbulent flow.
func ResidueCooler(id string, seed uint64, start time.Time) *Unit {
	u, d := newUnit(id, "Crude against vacuum residue", seed, start, 1.8e-3)
	u.HotInTubes, u.Passes, u.Diameter, u.Wall, u.Film = true, 4, 0.0254, 0.00277, d.between(900, 1300)
	u.Hot = Stream{Fluid: Oil(980, 3000, d.between(45, 80), 120, 300), Inlet: d.between(240, 270), Flow: d.between(20, 50), Swing: 12, FlowSwing: 0.3}
	u.Cold = Stream{Fluid: Oil(860, 8, 2.4, 90, 240), Inlet: 130, Flow: 1.7 * u.Hot.Flow, Swing: 8, FlowSwing: 0.2}
	u.fit(&u.Hot, d.between(1.1, 1.5))
	return u
}

// CrudePreheater is an ordinary oil-to-oil exchanger.
func CrudePreheater(id string, seed uint64, start time.Time) *Unit {
	u, d := newUnit(id, "Crude against gas oil", seed, start, 9e-4)
	u.Film = d.between(1100, 1600)
	u.Hot = Stream{Fluid: Oil(880, 12, 2.6, 100, 290), Inlet: d.between(230, 270), Flow: d.between(15, 40), Swing: 8, FlowSwing: 0.2}
	u.Cold = Stream{Fluid: Oil(860, 8, 2.4, 60, 260), Inlet: d.between(95, 120), Flow: u.Hot.Flow * d.between(2, 2.6), Winter: 10, Swing: 6, FlowSwing: 0.2}
	u.fit(&u.Cold, d.between(1.5, 2))
	return u
}

// BypassedPreheater has a valve that closes as the bundle fouls. The instrument shows how much it bypasses.
// Its curve lies between linear and equal-percentage.
func BypassedPreheater(id string, seed uint64, start time.Time, instrument int) *Unit {
	u, d := CrudePreheater(id, seed, start), draw{rand.New(rand.NewPCG(seed, 13))}
	u.Name = "Crude against gas oil, with a control bypass"
	u.Instruments = append(u.Instruments, instrument)
	steepness, atHalf := d.between(0.1, 3.4), d.between(0.5, 1)
	u.Bypassed = func(position float64) float64 {
		ratio := atHalf * math.Expm1(steepness*position) / math.Expm1(steepness/2)
		return ratio / (1 + ratio)
	}
	u.Opening = simulate.Ramp(simulate.Span{From: 30, To: 365}, 0.5, 0.15)
	return u
}

// FinFanCooler shows only its air's inlet and its fans' speed, which falls in winter.
func FinFanCooler(id string, seed uint64, start time.Time) *Unit {
	u, d := newUnit(id, "Kerosene air cooler", seed, start, 6e-4)
	u.Layout, u.HotInTubes, u.Rows, u.Diameter, u.Wall, u.Length = AirCooler, true, 4+2*int(seed%2), 0.0254, 0.00277, 9.1
	u.Film, u.Law = d.between(750, 1000), Law{Flow: 0.681, Prandtl: 1.0 / 3}
	u.Hot = Stream{Fluid: Oil(810, 1.1, 0.55, 20, 180), Inlet: d.between(125, 160), Flow: d.between(12, 40), Swing: 6, FlowSwing: 0.2}
	u.Cold = Stream{Fluid: Air, Inlet: 28, Flow: u.Hot.Flow * d.between(4, 5), Winter: 26, Swing: 7, FlowSwing: 0.1}
	u.Cold.Load = func(day float64) float64 { return 0.75 + 0.15*math.Cos(2*math.Pi*day/365) }
	u.fit(&u.Hot, 0.9)
	u.Instruments = []int{HotIn, HotOut, HotFlow, ColdIn, FanSpeed}
	return u
}

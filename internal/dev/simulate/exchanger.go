// Package simulate makes plant data with a known truth, for the demo and for tests.
package simulate

import (
	"math"
	"time"

	"github.com/hxmon/hxmon/rating"
)

// Day is the unit of time in a Course and a Span.
const Day = 24 * time.Hour

// The six instruments of an exchanger, as indices into Readings and Sensors.
const (
	HotIn = iota
	HotOut
	ColdIn
	ColdOut
	HotFlow
	ColdFlow
	Instruments
)

// Readings holds temperatures in °C and flows in kg/s.
type Readings [Instruments]float64

// Stream is one side at its design point, in SI units.
type Stream struct {
	Inlet, Flow, Cp float64
	// Film is the film coefficient at the design flow, and grows with the flow to the power Exponent.
	Film, Exponent float64
	// PhaseChange makes the stream condense or boil at its inlet temperature.
	PhaseChange bool
	// InletSwing, in K, and FlowSwing, as a share, bound how far the plant lets them wander.
	InletSwing, FlowSwing float64
	// Load, if set, scales the flow.
	Load Course
}

// Course is a quantity over the days since an exchanger's Start.
type Course func(day float64) float64

// Span is a stretch of days since an exchanger's Start.
type Span struct{ From, To float64 }

func (s Span) holds(day float64) bool { return day >= s.From && day < s.To }

// Exchanger is a simulated exchanger with its instruments.
type Exchanger struct {
	Seed  uint64
	Start time.Time
	rating.Geometry
	// Area is in m², and Wall, the wall's resistance, in m²K/W.
	Area, Wall float64
	Hot, Cold  Stream
	// Fouling, if set, is the true Rf.
	Fouling   Course
	Shutdowns []Span
	// HotOutlet, if set, is held by a controller that moves the cold flow.
	HotOutlet float64
	Sensors   [Instruments]Sensor
}

const (
	// lag is the time constant of the outlets, and cooling that of a stopped unit on its way to the ambient °C.
	ambient = 20
	lag     = 90 * time.Second
	cooling = 3 * time.Hour
)

func (e *Exchanger) day(t time.Time) float64 { return float64(t.Sub(e.Start)) / float64(Day) }

// Rf is the true fouling resistance.
func (e *Exchanger) Rf(t time.Time) float64 {
	if e.Fouling == nil {
		return 0
	}
	return e.Fouling(e.day(t))
}

// CleanU is the clean coefficient at the design flows.
func (e *Exchanger) CleanU() float64 { return 1 / (1/e.Hot.Film + 1/e.Cold.Film + e.Wall) }

// Truth returns what perfect instruments would show.
func (e *Exchanger) Truth(t time.Time) Readings {
	now := e.steady(t)
	// The outlets follow the steady state through a first-order lag, summed over three time constants.
	const steps = 3
	hotOut, coldOut, total := now[HotOut], now[ColdOut], 1.0
	for step := 1; step <= steps; step++ {
		past, weight := e.steady(t.Add(-time.Duration(step)*lag)), math.Exp(-float64(step))
		hotOut, coldOut, total = hotOut+weight*past[HotOut], coldOut+weight*past[ColdOut], total+weight
	}
	if !e.Hot.PhaseChange {
		now[HotOut] = hotOut / total
	}
	if !e.Cold.PhaseChange {
		now[ColdOut] = coldOut / total
	}
	return now
}

func (e *Exchanger) steady(t time.Time) Readings {
	day, random := e.day(t), noise(e.Seed)
	// Both flows follow the plant's throughput, and each has some play of its own.
	throughput := random.branch(0).drift(day)
	var r Readings
	for i, s := range [2]*Stream{&e.Hot, &e.Cold} {
		r[2*i] = s.Inlet + s.InletSwing*random.branch(1+i).drift(day)
		r[HotFlow+i] = s.Flow * (1 + s.FlowSwing*(0.7*throughput+0.3*random.branch(3+i).drift(day)))
		if s.Load != nil {
			r[HotFlow+i] *= s.Load(day)
		}
	}
	rf := e.Rf(t)
	if e.HotOutlet != 0 {
		e.control(&r, rf)
	}
	e.exchange(&r, rf)
	for _, shutdown := range e.Shutdowns {
		if shutdown.holds(day) {
			warmth := math.Exp(-(day - shutdown.From) * float64(Day) / float64(cooling))
			for i := range HotFlow {
				r[i] = ambient + (r[i]-ambient)*warmth
			}
			r[HotFlow], r[ColdFlow] = 0, 0
		}
	}
	return r
}

// exchange fills in the outlets.
func (e *Exchanger) exchange(r *Readings, rf float64) {
	resistance := e.Wall + rf
	var capacity [2]float64
	for i, s := range [2]*Stream{&e.Hot, &e.Cold} {
		if s.PhaseChange {
			resistance, capacity[i] = resistance+1/s.Film, math.Inf(1)
		} else {
			resistance, capacity[i] = resistance+math.Pow(s.Flow/r[HotFlow+i], s.Exponent)/s.Film, r[HotFlow+i]*s.Cp
		}
	}
	duty, err := e.Duty(e.Area/resistance, capacity[0], capacity[1], r[HotIn]-r[ColdIn])
	if err != nil {
		panic(err) // The arrangement is a constant of the program.
	}
	r[HotOut], r[ColdOut] = r[HotIn]-duty/capacity[0], r[ColdIn]+duty/capacity[1]
}

// control finds the cold flow that holds the hot outlet, as far as a valve can.
func (e *Exchanger) control(r *Readings, rf float64) {
	low, high := 0.15*e.Cold.Flow, 4*e.Cold.Flow
	for range 20 {
		r[ColdFlow] = (low + high) / 2
		e.exchange(r, rf)
		if r[HotOut] > e.HotOutlet {
			low = r[ColdFlow]
		} else {
			high = r[ColdFlow]
		}
	}
}

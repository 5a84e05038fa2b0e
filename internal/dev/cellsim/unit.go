package cellsim

import (
	"math"
	"slices"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/dev/simulate"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// Stream is one side at its design point, in °C and kg/s, and how the plant moves it.
type Stream struct {
	Fluid       Fluid
	Inlet, Flow float64
	// Winter is by how much the inlet is colder half a year after the Start. Swing, in K, and FlowSwing, a share, bound their wander.
	Winter, Swing, FlowSwing float64
	// Load, if set, scales the flow.
	Load simulate.Course

	designFilm float64
}

// The instruments of a unit.
const (
	HotIn = iota
	HotOut
	ColdIn
	ColdOut
	HotFlow
	ColdFlow
	BundleOutlet
	BypassFlow
	Valve
	FanSpeed
	SteamPressure
	instruments
)

var (
	tagNames = [instruments]string{"TI1", "TI2", "TI3", "TI4", "FI1", "FI2", "TI5", "FI3", "TV1", "SI1", "PI1"}
	tagUnits = [instruments]string{"degC", "degC", "degC", "degC", "kg/s", "kg/s", "degC", "kg/s", "%", "%", "mbara"}
)

// Readings holds each instrument's value in its tag's unit.
type Readings [instruments]float64

// Unit is a simulated exchanger with its instruments.
type Unit struct {
	ID, Name string
	Seed     uint64
	Start    time.Time
	Layout   Layout
	// The tubes are in m, and Metal is their conductivity. Plates have only a Wall, a Metal and a PlateArea.
	Count, Passes, Rows                      int
	Diameter, Wall, Length, Metal, PlateArea float64
	HotInTubes                               bool
	// Film is the outer one at the stream's design flow and inlet, and Law how it changes.
	Film float64
	Law  Law
	// A condenser's Hot has only a Load and a FlowSwing, which scale its Duty in W.
	Hot, Cold Stream
	Duty      float64
	Fouling   simulate.Course
	Limit     float64
	// Opening, if set, is the position of a valve that sends the share Bypassed of the hot stream around the bundle.
	Opening  simulate.Course
	Bypassed func(position float64) float64
	// Instruments lists those that the unit has.
	Instruments []int
	// BaselineDays, if set, are clean. NoDatasheet leaves the clean U and the design point out of the config.
	BaselineDays int
	NoDatasheet  bool

	// uniformU, if set, replaces the films, the wall and the fouling in every cell.
	uniformU float64
}

// Area is the outer surface in m².
func (u *Unit) Area() float64 {
	return u.PlateArea + float64(u.Count)*math.Pi*u.Diameter*u.Length
}

func (u *Unit) day(t time.Time) float64 { return float64(t.Sub(u.Start)) / float64(simulate.Day) }

// Rf is the true fouling resistance.
func (u *Unit) Rf(t time.Time) float64 { return u.Fouling(u.day(t)) }

func (u *Unit) inflow(s *Stream, key int, day float64) inflow {
	season := (1 - math.Cos(2*math.Pi*day/365)) / 2
	in := inflow{s, s.Inlet - s.Winter*season + s.Swing*simulate.Wander(u.Seed, key, day), s.Flow * (1 + s.FlowSwing*simulate.Wander(u.Seed, key+1, day))}
	if s.Load != nil {
		in.flow *= s.Load(day)
	}
	return in
}

// Truth returns what perfect instruments would show.
func (u *Unit) Truth(t time.Time) (r Readings) {
	day := u.day(t)
	hot, cold := u.inflow(&u.Hot, 0, day), u.inflow(&u.Cold, 2, day)
	r[HotIn], r[ColdIn], r[HotFlow], r[ColdFlow] = hot.inlet, cold.inlet, hot.flow, cold.flow
	if u.Layout == AirCooler {
		r[FanSpeed] = 100 * cold.flow / u.Cold.Flow
		cold.flow *= Air.at(cold.inlet).density / Air.at(u.Cold.Inlet).density
	}
	share := 0.0
	if u.Opening != nil {
		position := min(1, max(0, u.Opening(day)+0.12*simulate.Wander(u.Seed, 4, day)))
		share = u.Bypassed(position)
		r[Valve], r[BypassFlow] = 100*position, share*hot.flow
	}
	load := hot.flow / u.Hot.Flow
	hot.flow *= 1 - share
	r[BundleOutlet], r[ColdOut] = u.solve(hot, cold, u.Fouling(day), u.Duty*load)
	r[HotOut], r[SteamPressure] = r[BundleOutlet], steamPressure(r[BundleOutlet])/100
	for i := 0; share > 0 && i < 4; i++ {
		r[HotOut] = hot.inlet + hot.heat(r[BundleOutlet])/(r[HotFlow]*u.Hot.Fluid.at((hot.inlet+r[HotOut])/2).cp)
	}
	return r
}

// Read returns what the instruments show. A sample that its source flags as bad is NaN.
func (u *Unit) Read(t time.Time) Readings {
	shown := u.Truth(t)
	for _, i := range u.Instruments {
		relative := tagUnits[i] != "degC"
		sensor := simulate.OrdinarySensor(u.Seed, i, relative)
		if u.Layout == Condenser { // Its differences are small, so its instruments are better.
			sensor.Bias *= 0.4
		}
		shown[i] = sensor.Show(shown[i], relative, u.Seed, i, t)
	}
	return shown
}

// Tag is the name of an instrument's tag.
func (u *Unit) Tag(instrument int) string { return "plant/" + u.ID + "/" + tagNames[instrument] }

// AppendSamples appends a sample of each of the unit's tags that the config has.
func (u *Unit) AppendSamples(samples []sample.Sample, cfg *config.Config, t time.Time) []sample.Sample {
	shown := u.Read(t)
	for _, i := range u.Instruments {
		name := u.Tag(i)
		tag := slices.IndexFunc(cfg.Tags, func(tag config.Tag) bool { return tag.Name == name })
		s := sample.Sample{Tag: int32(tag), Time: t.UnixNano(), Value: math.Round(1e3*shown[i]) / 1e3}
		if math.IsNaN(s.Value) {
			s.Value, s.Quality = 0, sample.Bad
		}
		if tag >= 0 {
			samples = append(samples, s)
		}
	}
	return samples
}

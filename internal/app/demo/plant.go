// Package demo runs the real daemon on a simulated plant, with a broker of its own.
package demo

import (
	_ "embed"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/dev/cellsim"
	"github.com/hxmon/hxmon/internal/dev/simulate"
	"github.com/hxmon/hxmon/internal/dev/trainsim"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// exchangers describes those that stand alone. The list of them comes last, so that the train's can follow.
//
//go:embed exchangers.yaml
var exchangers string

// today is the day of the simulated history on which the demo starts.
const today = 183

// scenario is what happens to one exchanger. Its design comes from the config.
type scenario struct {
	hotInlet, coldInlet float64
	apply               func(*simulate.Exchanger)
}

var scenarios = map[string]scenario{
	"E-101": {310, 165, func(e *simulate.Exchanger) { // Cleaned once, and over its limit again.
		e.Fouling = simulate.Cleaned(simulate.Linear(-55, 4.6e-6), 62, 0.9)
		e.Shutdowns = []simulate.Span{{From: 60.3, To: 63.4}}
	}},
	"E-102": {265, 115, func(e *simulate.Exchanger) { e.Fouling = simulate.Linear(0, 2.45e-6) }},
	"E-103": {190, 60, func(e *simulate.Exchanger) { e.Fouling = simulate.Levelling(3e-4, 35) }},
	"E-201": {230, 70, func(e *simulate.Exchanger) { // Its feed was cut just before the demo began.
		e.Fouling = simulate.Levelling(5e-5, 60)
		e.Cold.Load = simulate.During(simulate.Span{From: today - 0.005, To: math.Inf(1)}, 0.15)
	}},
	"E-202": {105, 24, func(e *simulate.Exchanger) { // The water meter has begun to read low.
		e.Fouling = simulate.Levelling(1.5e-4, 20)
		e.Sensors[simulate.ColdFlow].Drift = simulate.Ramp(simulate.Span{From: 145, To: 180}, 0, -0.17)
	}},
	"E-301": {152, 45, func(e *simulate.Exchanger) { // A thermometer once froze for three days.
		e.Fouling = simulate.Linear(0, 5e-7)
		e.Sensors[simulate.ColdOut].Frozen = simulate.Span{From: 120.4, To: 123.5}
	}},
	"E-302": {58, 22, func(e *simulate.Exchanger) { // Clean, through a long turndown that a spreadsheet would call fouling.
		e.Hot.Load = simulate.During(simulate.Span{From: 95, To: 140}, 0.6)
		e.Cold.Load = e.Hot.Load
	}},
	"A-401": {150, 18, func(e *simulate.Exchanger) { e.Fouling = simulate.Cleaned(simulate.Linear(0, 2.6e-6), 150.5, 0.65) }},
}

// plant is the simulated exchangers behind the tags of a config.
type plant struct {
	cfg *config.Config
	// exchangers has the order of the config, with nil for those of the train and the equipment.
	exchangers []*simulate.Exchanger
	equipment  []*cellsim.Unit
	train      *trainsim.Train
	start      time.Time
}

// newPlant returns a plant whose history reaches today at the given time.
func newPlant(cfg *config.Config, now time.Time) (*plant, error) {
	p := &plant{cfg: cfg, exchangers: make([]*simulate.Exchanger, len(cfg.Exchangers))}
	p.train = newTrain()
	p.start = now.Add(-today * simulate.Day)
	p.equipment = newEquipment(p.start)
	for i := range cfg.Exchangers {
		design, seed := &cfg.Exchangers[i], uint64(i+1)
		if design.Network == p.train.ID || slices.ContainsFunc(p.equipment, func(u *cellsim.Unit) bool { return u.ID == design.ID }) {
			continue
		}
		scenario, ok := scenarios[design.ID]
		if !ok || design.CleanU == 0 || design.Hot.Film == 0 || design.Cold.Film == 0 {
			return nil, fmt.Errorf("%s is not an exchanger of the simulated plant; 'hxmon demo --print-config' lists those", design.ID)
		}
		p.exchangers[i] = &simulate.Exchanger{
			Seed: seed, Start: p.start, Geometry: design.Geometry, Area: design.Area,
			Wall: 1/design.CleanU - 1/design.Hot.Film - 1/design.Cold.Film, Sensors: simulate.OrdinarySensors(seed),
			Hot: stream(&design.Hot, scenario.hotInlet, scenario.coldInlet), Cold: stream(&design.Cold, scenario.coldInlet, scenario.hotInlet),
		}
		scenario.apply(p.exchangers[i])
	}
	return p, nil
}

func stream(side *config.Side, inlet, otherInlet float64) simulate.Stream {
	s := simulate.Stream{
		Inlet: inlet, Flow: side.DesignFlow, Film: side.Film, Exponent: side.FlowExponent, PhaseChange: side.PhaseChange,
		InletSwing: 0.04 * math.Abs(inlet-otherInlet), FlowSwing: 0.22,
	}
	if side.Fluid != nil {
		s.Cp, _ = side.Fluid.Cp(inlet, inlet+0.3*(otherInlet-inlet))
	}
	return s
}

// read appends a sample of every tag, in the tag's own unit.
func (p *plant) read(samples []sample.Sample, at time.Time) []sample.Sample {
	samples = p.train.AppendSamples(samples, p.cfg, at, float64(at.Sub(p.start))/float64(simulate.Day))
	for _, unit := range p.equipment {
		samples = unit.AppendSamples(samples, p.cfg, at)
	}
	for i := range p.exchangers {
		if p.exchangers[i] == nil {
			continue
		}
		design, shown := &p.cfg.Exchangers[i], p.exchangers[i].Read(at)
		for instrument, reading := range [simulate.Instruments]*config.Reading{
			design.Hot.Inlet, design.Hot.Outlet, design.Cold.Inlet, design.Cold.Outlet, design.Hot.Flow, design.Cold.Flow,
		} {
			if reading == nil || len(reading.Tags) == 0 {
				continue
			}
			value := shown[instrument]
			if reading.Measures == config.VolumeFlow {
				side := instrument - simulate.HotFlow
				density, _ := [2]*config.Side{&design.Hot, &design.Cold}[side].Fluid.Density(p.exchangers[i].Truth(at)[2*side])
				value /= density
			}
			s := sample.Sample{Tag: int32(reading.Tags[0]), Time: at.UnixNano(), Value: math.Round(1e3*(value-reading.Offset)/reading.Scale) / 1e3}
			if math.IsNaN(value) {
				s.Value, s.Quality = 0, sample.Bad
			}
			samples = append(samples, s)
		}
	}
	return samples
}

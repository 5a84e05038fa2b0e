package config

import (
	"cmp"
	"slices"

	"github.com/hxmon/hxmon/internal/model/fluid"
	"github.com/hxmon/hxmon/internal/model/units"
	"github.com/hxmon/hxmon/rating"
)

// Side is one stream of an exchanger. A quantity that the file does not give is zero, and a reading nil.
type Side struct {
	// On a side that changes phase, Inlet is the saturation temperature or steam pressure, and Outlet is nil.
	Inlet, Outlet, Flow, PressureDrop *Reading
	PhaseChange                       bool
	// LatentHeat is in J/kg. Steam says that it follows the steam tables instead.
	LatentHeat float64
	Steam      bool
	// Fluid is nil when the file gives neither cp nor fluid.
	Fluid Fluid
	// PropertyAccuracy is the relative 95% limit of the fluid's heat capacity.
	PropertyAccuracy float64
	// MeteredAt says at which temperature a volume flow is measured.
	MeteredAt MeterPlace
	// DesignFlow and MinFlow are in kg/s. Below MinFlow the exchanger is offline.
	DesignFlow, MinFlow float64
	// Film is the film coefficient at the design flow. It grows with the flow to the power FlowExponent.
	Film, FlowExponent float64
	// CleanPressureDrop is at the design flow, in Pa.
	CleanPressureDrop float64
	// Transport gives the fluid's viscosity and conductivity. It is nil when the viscosity is not known.
	Transport *fluid.Transport
	// Design is nil when the file gives no design temperatures, and Bypass when there is none.
	Design *DesignTemperatures
	Bypass *Bypass
	// FanSpeed is the share of the speed that gives DesignFlow. InducedDraft says that the fans stand in the warmed air.
	FanSpeed     *Reading
	InducedDraft bool
	// AcrossTubes says that the stream crosses the tubes of a shell, and that FlowExponent is the default for that.
	AcrossTubes bool
	// Vapour and Liquid are the zones of water or steam beside its change of phase.
	Vapour, Liquid Zone
	// Stream is the id of the network's stream that passes this side, or empty. The stream's total flow is read with
	// its first exchanger, and its final temperature with its last.
	Stream                   string
	StreamFlow, StreamOutlet *Reading

	// place is shellSide, tubeSide, plateSide or empty.
	place  string
	passes int
	air    bool
}

// MeterPlace says which temperature gives the density for a volume flow.
type MeterPlace string

// The places. Standard is 60 °F, as for barrels of oil.
const (
	AtInlet  MeterPlace = "inlet"
	AtOutlet MeterPlace = "outlet"
	Standard MeterPlace = "standard"
)

// StandardTemperature is that of a standard volume, in °C.
const StandardTemperature = (60 - 32) / 1.8

// Readings returns the inlet, outlet, flow and pressure drop, in that order.
func (s *Side) Readings() [4]*Reading { return [4]*Reading{s.Inlet, s.Outlet, s.Flow, s.PressureDrop} }

// AllReadings returns every reading that the side has. Unlike Readings, it includes those that later releases add.
func (s *Side) AllReadings() []*Reading {
	all := []*Reading{s.Inlet, s.Outlet, s.Flow, s.PressureDrop, s.StreamFlow, s.StreamOutlet, s.FanSpeed, s.Vapour.Temperature, s.Liquid.Temperature}
	if s.Bypass != nil {
		all = append(all, s.Bypass.Flow, s.Bypass.BundleOutlet, s.Bypass.Valve)
	}
	return slices.DeleteFunc(all, func(r *Reading) bool { return r == nil })
}

const (
	shellSide, tubeSide, plateSide = "shell", "tube", "plate"
	condensing, boiling            = "condensing", "boiling"
)

// The usual powers of the Reynolds number in correlations for turbulent flow.
var flowExponents = map[string]float64{shellSide: 0.6, plateSide: 0.7, tubeSide: 0.8, "": 0.7}

// The power for air across finned tubes (Briggs and Young 1963) is 0.681 for the film alone.
// The fins' efficiency falls as the film rises, which leaves about this for the two together.
const finnedExponent = 0.6

// readSide reads one side. phaseKey is the key that gives it a saturation temperature.
func (p *plantReader) readSide(s *section, phaseKey string) Side {
	side := Side{
		Flow:              p.readReading(s.key("flow"), units.MassFlow, units.VolumeFlow),
		PressureDrop:      p.readReading(s.key("pressure_drop"), units.PressureDifference),
		LatentHeat:        s.key("latent_heat").positive(units.LatentHeat, 0),
		Film:              s.key("film").positive(units.Coefficient, 0),
		CleanPressureDrop: s.key("clean_pressure_drop").positive(units.PressureDifference, 0),
	}
	before := len(s.file.problems)
	if !p.joinStream(s, &side) {
		readFluid(s, &side)
	}
	fluidRead := len(s.file.problems) == before
	side.PropertyAccuracy = s.key("cp_accuracy").share(side.PropertyAccuracy)
	p.readTemperatures(s, phaseKey, &side)
	readDesignTemperatures(s, &side, phaseKey == condensing)
	p.readBypass(s.key("bypass"), &side)
	p.readFans(s, &side)

	side.place = oneOf(s.key("side"), "", shellSide, tubeSide, plateSide)
	side.passes = s.key("passes").integer(0, 1, rating.MaxPlatePasses)
	exponent := flowExponents[side.place]
	if side.PhaseChange {
		exponent = 0
	} else if side.air && side.place == "" {
		exponent = finnedExponent
	}
	side.FlowExponent = s.key("flow_exponent").number(exponent, 0, 1)
	side.AcrossTubes = side.place == shellSide && !s.key("flow_exponent").set()

	side.MeteredAt = AtInlet
	meter := cmp.Or(side.Flow, side.StreamFlow)
	if meter != nil && units.InBarrels(meter.Unit) {
		side.MeteredAt = Standard
	}
	side.MeteredAt = oneOf(s.key("metered_at"), side.MeteredAt, AtInlet, AtOutlet, Standard)
	volumes := readVolumes(s, &side, fluidRead)
	volumes.weigh(s.key("flow"), side.Flow)
	volumes.weigh(s.key("flow"), side.StreamFlow)
	p.checkStreamFlow(s, &side)
	if side.Bypass != nil {
		volumes.weigh(s.key("bypass"), side.Bypass.Flow)
	}
	side.DesignFlow = volumes.readMassFlow(s.key("design_flow"))
	side.MinFlow = volumes.readMassFlow(s.key("min_flow"))
	if fluidRead {
		checkFlow(s, &side, volumes.density(StandardTemperature))
	}
	return side
}

func (p *plantReader) readTemperatures(s *section, phaseKey string, side *Side) {
	inlet, outlet, saturation := s.key("inlet"), s.key("outlet"), s.key(phaseKey)
	// An exchanger's own inlet replaces a template's change of phase.
	if saturation.set() && (!inlet.set() || s.depth(saturation) <= s.depth(inlet)) {
		side.PhaseChange = true
		side.Inlet = p.readReading(saturation, units.Temperature, units.Pressure)
		side.Steam = side.Steam || side.Inlet != nil && side.Inlet.Measures == Pressure
		p.readZones(s, saturation, side)
		return
	}
	side.Inlet = p.readReading(inlet, units.Temperature)
	side.Outlet = p.readReading(outlet, units.Temperature)
	if p.mentions[s.vars["id"]] == nil && side.Inlet != nil && side.Outlet != nil && side.Inlet.same(side.Outlet) {
		// One reading for both ends is how a datasheet writes a side that changes phase.
		side.PhaseChange, side.Outlet = true, nil
	}
}

func checkFlow(s *section, side *Side, density float64) {
	flow := s.key("flow")
	switch {
	case side.Flow == nil:
	case side.PhaseChange && side.Flow.Measures == VolumeFlow:
		flow.fail("the flow of a side that changes phase must be a mass flow")
	case side.PhaseChange && !side.Steam && side.LatentHeat == 0:
		flow.fail("a duty from this flow needs the latent heat; add latent_heat, or fluid: water for steam")
	case !side.PhaseChange && side.Fluid == nil:
		flow.fail("a duty from this flow needs the heat capacity; add cp, as in cp: 2.3 kJ/kgK, or fluid, as in fluid: water")
	case side.Flow.Measures == VolumeFlow && density == 0:
		flow.fail("a volume flow needs a density; add it, as in density: 850 kg/m3")
	}
	if side.Film > 0 && !side.PhaseChange && !s.key("design_flow").set() {
		s.key("film").fail("a film coefficient holds at one flow; add design_flow")
	}
	if side.CleanPressureDrop > 0 && !s.key("design_flow").set() {
		s.key("clean_pressure_drop").fail("a clean pressure drop holds at one flow; add design_flow")
	}
	if side.MinFlow >= cmp.Or(side.DesignFlow, side.MinFlow+1) {
		s.key("min_flow").fail("must be below design_flow")
	}
}

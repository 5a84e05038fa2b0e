package config

import (
	"slices"

	"github.com/hxmon/hxmon/internal/model/units"
)

// Share is what the reading of a valve's position or a fan's speed measures, from 0 to 1.
const Share Measure = "share"

// DesignTemperatures are a side's at the point where the clean U holds, in °C. Those of a side that changes phase are equal.
type DesignTemperatures struct{ Inlet, Outlet float64 }

// Mean is the temperature at which the properties of the side's film are taken.
func (d *DesignTemperatures) Mean() float64 { return (d.Inlet + d.Outlet) / 2 }

// Bypass takes a part of a stream around the bundle. The side's flow is then the total, and its outlet lies after the mixing.
// One of Flow, BundleOutlet, Valve and Share says how large the part is.
type Bypass struct {
	Flow, BundleOutlet, Valve *Reading
	Share                     float64
}

// Zone is where a stream that changes phase is all vapour, or all liquid.
type Zone struct {
	// Temperature is that of the stream at the zone's end of the exchanger.
	Temperature *Reading
	// CleanU is the zone's own, or zero when the file gives none.
	CleanU float64
}

// HasZones reports whether a side that changes phase is also superheated or subcooled.
func (s *Side) HasZones() bool { return s.Vapour.Temperature != nil || s.Liquid.Temperature != nil }

func readDesignTemperatures(s *section, side *Side, cools bool) {
	inlet, outlet := s.key("design_inlet"), s.key("design_outlet")
	if !inlet.set() && !outlet.set() {
		return
	}
	var design DesignTemperatures
	var inletRead, outletRead bool
	design.Inlet, _, inletRead = inlet.required("85 degC").quantity(units.Temperature)
	if side.PhaseChange {
		design.Outlet = design.Inlet
		if outlet.set() {
			outlet.fail("give a side that changes phase only design_inlet, as its saturation temperature")
		}
	} else {
		design.Outlet, _, outletRead = outlet.required("60 degC").quantity(units.Temperature)
	}
	if inletRead && outletRead && (design.Outlet == design.Inlet || design.Outlet < design.Inlet != cools) {
		outlet.fail("the hot stream must leave colder than it enters, and the cold one warmer; check for swapped design_inlet and design_outlet")
	}
	side.Design = &design
}

func (p *plantReader) readBypass(v value, side *Side) {
	v.fields(func(s *section) {
		side.Bypass = &Bypass{}
		source := s.either("flow", "bundle_outlet", "valve", "share")
		switch {
		case !source.set():
			s.fail("say how much is bypassed: add flow, bundle_outlet, valve or share")
		case side.PhaseChange:
			s.fail("a side that changes phase cannot have a bypass")
		case source.label == "flow":
			side.Bypass.Flow = p.readReading(source, units.MassFlow, units.VolumeFlow)
		case source.label == "bundle_outlet":
			side.Bypass.BundleOutlet = p.readReading(source, units.Temperature)
		case source.label == "valve":
			side.Bypass.Valve = p.readPosition(source)
		default:
			side.Bypass.Share = source.share(0)
			if side.Bypass.Share == 1 {
				source.fail("must be below 100%%")
			}
		}
	})
}

// readPosition reads a share that may pass its ends a little, as a positioner's signal and a drive's speed do.
func (p *plantReader) readPosition(v value) *Reading {
	const lowest, highest = -0.1, 1.5
	position := p.readReading(v, units.Fraction)
	if position != nil {
		position.Min, position.Max = max(position.Min, lowest), min(position.Max, highest)
	}
	return position
}

func (p *plantReader) readFans(s *section, side *Side) {
	speed := s.key("fan_speed")
	side.FanSpeed = p.readPosition(speed)
	side.InducedDraft = oneOf(s.key("draft"), "forced", "forced", "induced") == "induced"
	switch {
	case side.FanSpeed == nil:
	case side.Flow != nil:
		speed.fail("give flow or fan_speed, not both")
	case !side.air:
		speed.fail("fans move air; add fluid: air")
	case side.Outlet == nil && (!s.key("design_flow").set() || side.Design == nil):
		speed.fail("the air's flow follows from that at 100%% speed; add design_flow, design_inlet and design_outlet")
	}
}

// readZones reads the inlet and the outlet that stand beside a saturation temperature. Those of a template describe
// another kind of exchanger, and are passed over.
func (p *plantReader) readZones(s *section, saturation value, side *Side) {
	vapour, liquid := s.key("inlet"), s.key("outlet")
	if saturation.label == boiling {
		vapour, liquid = liquid, vapour
	}
	read := func(zone *Zone, temperature, cleanU value) {
		zone.CleanU = cleanU.positive(units.Coefficient, 0)
		switch {
		case !temperature.set() || s.depth(temperature) > s.depth(saturation):
			if zone.CleanU > 0 {
				cleanU.fail("this zone needs its temperature; add %s beside %s", temperature.label, saturation.label)
			}
		case !side.Steam:
			temperature.fail("a %s side has one temperature; remove %s, or add fluid: steam to rate it by zones", saturation.label, temperature.label)
		default:
			zone.Temperature = p.readReading(temperature, units.Temperature)
		}
	}
	read(&side.Vapour, vapour, s.key("vapour_zone_u"))
	read(&side.Liquid, liquid, s.key("liquid_zone_u"))
}

// checkMissingTemperatures allows one temperature to be left out where the heat balance gives it.
func checkMissingTemperatures(s *section, e *Exchanger) {
	type absence struct {
		side       *Side
		name, end  string
		place      MeterPlace
		exampleTag string
	}
	missing := slices.DeleteFunc([]absence{
		{&e.Hot, "hot", "inlet", AtInlet, "TI101"}, {&e.Hot, "hot", "outlet", AtOutlet, "TI102"},
		{&e.Cold, "cold", "inlet", AtInlet, "TI103"}, {&e.Cold, "cold", "outlet", AtOutlet, "TI104"},
	}, func(a absence) bool {
		return a.side.PhaseChange || a.place == AtInlet && a.side.Inlet != nil || a.place == AtOutlet && a.side.Outlet != nil
	})
	hasFlow := func(side *Side) bool { return side.Flow != nil || side.FanSpeed != nil && side.Outlet == nil }
	for _, a := range missing {
		at := s.key(a.name).section().key(a.end)
		switch {
		case len(missing) > 1 || !hasFlow(&e.Hot) || !hasFlow(&e.Cold):
			at.fail("%s is missing; add it, as in %s: {tag: %s, unit: degC}. The heat balance can give one temperature, if both sides have a flow", a.end, a.end, a.exampleTag)
		case a.side.Flow != nil && a.side.Flow.Measures == VolumeFlow && a.side.MeteredAt == a.place:
			at.fail("the volume flow is metered at the %s, whose temperature is missing; add it, or change metered_at", a.end)
		}
	}
}

// checkEquipment finds bypasses, fans and zones that the rest of the exchanger cannot carry.
func checkEquipment(s *section, e *Exchanger) {
	bypass, bypassed := e.Bypassed()
	switch {
	case e.Hot.Bypass != nil && e.Cold.Bypass != nil:
		s.key("cold").fail("only one side may have a bypass")
	case e.Hot.FanSpeed != nil:
		s.key("hot").fail("the fans' air must be the cold side")
	case e.Hot.HasZones() && (e.Cold.PhaseChange || bypass != nil) || e.Cold.HasZones() && (e.Hot.PhaseChange || bypass != nil):
		s.fail("zones need a stream on the other side that neither changes phase nor is bypassed")
	case bypass == nil:
	case bypass.Flow != nil && bypassed.Flow == nil:
		s.fail("a bypass's flow is a share of the side's; add the total flow to that side")
	case bypass.Flow != nil && bypass.Flow.Measures == VolumeFlow && bypassed.Flow.Measures != VolumeFlow:
		s.fail("a bypass's flow may be a volume flow only where the side's is one; give a mass flow")
	case bypass.Valve != nil && e.Baseline == nil:
		s.fail("the curve of a bypass valve is learned while the exchanger is clean; add a baseline")
	case bypass.Valve != nil && e.CleanU == 0 && (e.Hot.Film == 0 || e.Cold.Film == 0):
		s.key("baseline").warn("with no clean_u, the valve's curve can be learned only after the baseline has seen the valve shut")
	}
}

// Bypassed returns the exchanger's bypass and the side that it is on, or nil twice.
func (e *Exchanger) Bypassed() (*Bypass, *Side) {
	for _, side := range [...]*Side{&e.Hot, &e.Cold} {
		if side.Bypass != nil {
			return side.Bypass, side
		}
	}
	return nil, nil
}

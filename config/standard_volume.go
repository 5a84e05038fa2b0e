package config

import (
	"github.com/hxmon/hxmon/internal/model/fluid"
	"github.com/hxmon/hxmon/internal/model/units"
)

// lightestLiquid, in kg/m³, tells a liquid's density from that of a gas under pressure. Liquid methane has 420.
const lightestLiquid = 400

// volumes turns the volume flows of one side into mass flows.
type volumes struct {
	side *Side
	// fluidRead is false after a mistake in the fluid, which then needs no second message.
	fluidRead                  bool
	molarMass, standardDensity float64
	// The conditions of a standard volume, where the site has its own.
	celsius        float64
	hasTemperature bool
	pascal         float64
}

func readVolumes(s *section, side *Side, fluidRead bool) volumes {
	v := volumes{side: side, fluidRead: fluidRead, pascal: s.key("standard_pressure").positive(units.Pressure, units.Atmosphere)}
	v.celsius, _, v.hasTemperature = s.key("standard_temperature").quantity(units.Temperature)
	v.standardDensity = s.key("standard_density").positive(units.Density, 0)
	if side.air {
		v.molarMass = fluid.AirMolarMass
	}
	v.molarMass = s.key("molar_mass").positive(units.MolarMass, v.molarMass)
	return v
}

// density is that of the side's fluid, or zero when it has none.
func (v *volumes) density(celsius float64) float64 {
	if v.side.Fluid == nil {
		return 0
	}
	density, _ := v.side.Fluid.Density(celsius)
	return density
}

// standard returns the mass of one standard m³, and false for a unit of actual volume.
func (v *volumes) standard(at value, unit string) (float64, bool) {
	celsius, gasOnly, ok := units.StandardVolume(unit)
	if v.hasTemperature {
		celsius = v.celsius
	}
	switch {
	case !ok:
		return 0, false
	case v.standardDensity > 0:
		return v.standardDensity, true
	case v.molarMass > 0:
		return fluid.GasDensity(v.molarMass, celsius, v.pascal), true
	case !gasOnly && v.density(celsius) >= lightestLiquid:
		return v.density(celsius), true
	case v.fluidRead:
		at.fail("%s is a volume at standard conditions, so the flowing density does not apply; add molar_mass, as in molar_mass: 18.5 kg/kmol, or standard_density", unit)
	}
	return 1, true
}

// weigh turns a reading of standard volume into the mass flow that it is.
func (v *volumes) weigh(at value, r *Reading) {
	if r == nil || r.Measures != VolumeFlow {
		return
	}
	if density, ok := v.standard(at, r.Unit); ok {
		r.Measures = MassFlow
		for _, inSI := range []*float64{&r.Scale, &r.Offset, &r.Constant, &r.Accuracy, &r.Min, &r.Max} {
			*inSI *= density
		}
	}
}

// readMassFlow reads a mass flow, or a volume flow at the design temperature of the side's meter, or else at 60 °F.
func (v *volumes) readMassFlow(at value) float64 {
	flow, unit, ok := at.quantity(units.MassFlow, units.VolumeFlow)
	switch {
	case !ok:
		return 0
	case flow <= 0:
		at.fail("must be above zero")
		return 0
	case unit.Kind == units.MassFlow:
		return flow
	}
	if density, ok := v.standard(at, unit.Name); ok {
		return flow * density
	}
	celsius, design := StandardTemperature, v.side.Design
	switch {
	case design == nil || units.InBarrels(unit.Name):
	case v.side.MeteredAt == AtInlet:
		celsius = design.Inlet
	case v.side.MeteredAt == AtOutlet:
		celsius = design.Outlet
	}
	if v.density(celsius) == 0 && v.fluidRead {
		at.fail("a volume flow needs a density; add density or fluid, or give a mass flow")
	}
	return flow * v.density(celsius)
}

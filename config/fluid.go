package config

import (
	"cmp"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/hxmon/hxmon/internal/model/fluid"
	"github.com/hxmon/hxmon/internal/model/units"
)

// Fluid gives a stream's properties at temperatures in °C. Outside the range that its data cover, each method
// returns the nearest value inside it, and false. Users implement it, so further properties are fields of Side.
type Fluid interface {
	// Cp is the mean heat capacity between two temperatures, in J/kgK.
	Cp(from, to float64) (float64, bool)
	// Density is in kg/m³. It is zero when not known at any temperature.
	Density(at float64) (float64, bool)
}

// statedFluid has a constant cp or density, or both. What is zero comes from the named fluid, if any.
type statedFluid struct {
	cp, density float64
	named       *fluid.Fluid
}

func (f statedFluid) Cp(from, to float64) (float64, bool) {
	if f.cp > 0 {
		return f.cp, true
	}
	return f.named.Cp(from, to)
}

func (f statedFluid) Density(at float64) (float64, bool) {
	if f.density > 0 || f.named == nil {
		return f.density, f.density > 0
	}
	return f.named.Density(at)
}

const (
	water           = "water"
	steam           = "steam"
	ethyleneGlycol  = "ethylene-glycol"
	propyleneGlycol = "propylene-glycol"
	petroleum       = "petroleum"
	air             = "air"
	fluidTable      = "table"
)

// cpAccuracies holds the relative 95% limits of each correlation. A user's own figures are taken as exact.
var cpAccuracies = map[string]float64{water: 0.003, steam: 0.01, ethyleneGlycol: 0.02, propyleneGlycol: 0.02, petroleum: 0.05, air: 0.02}

// readFluid sets the side's Fluid, Transport, PropertyAccuracy and Steam.
func readFluid(s *section, side *Side) {
	named := s.key("fluid")
	// A template's stated properties describe the template's fluid, not the one that an exchanger puts in its place.
	stated := func(key string) value {
		v := s.key(key)
		if named.set() && s.depth(v) > s.depth(named) {
			v.node = nil
		}
		return v
	}
	cp, density := stated("cp").positive(units.SpecificHeat, 0), stated("density").positive(units.Density, 0)
	viscosity, conductivity := readViscosity(stated("viscosity"), density), stated("conductivity").positive(units.Conductivity, 0)
	before := len(s.file.problems)
	kind, properties := readNamedFluid(named)
	side.Steam = kind == water || kind == steam
	side.air = kind == air
	if cp == 0 {
		side.PropertyAccuracy = cpAccuracies[kind]
	}
	switch {
	case len(s.file.problems) > before:
	case cp > 0 || properties != nil && density > 0:
		side.Fluid = statedFluid{cp, density, properties}
	case properties != nil:
		side.Fluid = properties
	case kind == steam && !s.has(condensing, boiling):
		named.fail("superheated steam needs its pressure, as in {type: steam, pressure: 10 barg}; " +
			"for steam that condenses, give condensing in place of inlet and outlet")
	}
	if side.Fluid != nil {
		side.Transport = fluid.Restate(properties, viscosity, conductivity)
	}
}

// depth counts the layers above the one that holds a setting.
func (s *section) depth(v value) int {
	return slices.IndexFunc(s.layers, func(layer *yaml.Node) bool { return slices.Contains(layer.Content, v.at) })
}

// written lists the keys that the file gives, without making them known ones.
func (s *section) written() []string {
	var names []string
	s.each(func(key *yaml.Node) { names = append(names, key.Value) })
	return names
}

func (s *section) has(names ...string) bool {
	return slices.ContainsFunc(s.written(), func(name string) bool { return slices.Contains(names, name) })
}

func readFluidType(v value, fallback string) string {
	return oneOf(v, fallback, water, steam, ethyleneGlycol, propyleneGlycol, petroleum, air, fluidTable)
}

// readNamedFluid returns no properties for steam without a pressure, nor after a mistake.
func readNamedFluid(v value) (kind string, properties *fluid.Fluid) {
	if !v.isMapping() {
		kind = readFluidType(v, "")
		switch kind {
		case water:
			properties = fluid.Water(0)
		case air:
			properties = fluid.Air(v.file.atmosphere)
		case ethyleneGlycol, propyleneGlycol:
			v.fail("say how strong the solution is by mass, as in {type: %s, fraction: 30%%}", kind)
		case petroleum:
			v.fail("give the API gravity, as in {type: petroleum, api: 34}")
		case fluidTable:
			v.fail("give the rows, as in {table: [%s, ...]}", exampleRow)
		}
		return kind, properties
	}
	own := v
	own.under = nil
	if own.section().has("type", fluidTable) {
		v = own // Another fluid takes none of the template's parameters.
	}
	v.fields(func(s *section) {
		if s.has(fluidTable) {
			kind = readFluidType(s.key("type"), fluidTable)
		} else {
			kind = readFluidType(s.key("type").required(water), "")
		}
		properties = readFluidParameters(s, kind)
	})
	return kind, properties
}

func readFluidParameters(s *section, kind string) *fluid.Fluid {
	switch kind {
	case water:
		return fluid.Water(readFluidPressure(s.key("pressure"), fluid.MaxWaterPressure))
	case steam:
		pressure := readFluidPressure(s.key("pressure"), fluid.MaxSteamPressure)
		if pressure > 0 {
			return fluid.Steam(pressure)
		}
	case ethyleneGlycol:
		return fluid.EthyleneGlycol(readGlycolFraction(s))
	case propyleneGlycol:
		return fluid.PropyleneGlycol(readGlycolFraction(s))
	case petroleum:
		oil := fluid.Petroleum(s.key("api").required("34").number(34, 0, 90), s.key("watson_k").number(fluid.UsualWatsonK, 10, 13))
		return readOilViscosity(s.key("viscosity"), oil)
	case air:
		return fluid.Air(cmp.Or(readFluidPressure(s.key("pressure"), fluid.MaxAirPressure), s.file.atmosphere))
	case fluidTable:
		return readFluidTable(s.key(fluidTable).required("[" + exampleRow + ", ...]"))
	default:
		// The type is the mistake; the keys that go with a type are not further ones.
		s.known = append(s.known, s.written()...)
	}
	return nil
}

func readFluidPressure(v value, highest float64) float64 {
	pressure, unit, ok := v.quantity(units.Pressure)
	if unit.Gauge {
		pressure += v.file.atmosphere - units.Atmosphere
	}
	if ok && (pressure < fluid.MinPressure || pressure > highest) {
		v.fail("must be from %g to %g bara", fluid.MinPressure/1e5, highest/1e5)
		return 0
	}
	return pressure
}

func readGlycolFraction(s *section) float64 {
	v := s.key("fraction").required("30%")
	fraction := v.share(0)
	if fraction > fluid.MaxGlycolFraction {
		v.fail("the built-in data reach %g%% glycol by mass; for a stronger solution give the supplier's figures as a table", 100*fluid.MaxGlycolFraction)
		return 0
	}
	return fraction
}

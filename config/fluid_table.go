package config

import (
	"cmp"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/internal/model/fluid"
	"github.com/hxmon/hxmon/internal/model/units"
)

const exampleRow = "{temperature: 20 degC, cp: 1.9 kJ/kgK, density: 870 kg/m3}"

func readFluidTable(v value) *fluid.Fluid {
	before := len(v.file.problems)
	var table fluid.Table
	for _, row := range v.list() {
		row.fields(func(s *section) { readFluidRow(s, &table) })
	}
	if !v.set() || len(v.file.problems) > before {
		return nil
	}
	if len(table.Cp) < 2 {
		v.fail("give cp in at least two rows; for one value, put cp in place of fluid")
		return nil
	}
	for name, points := range map[string][]fluid.Point{"cp": table.Cp, "density": table.Density, "viscosity": table.Viscosity, "conductivity": table.Conductivity} {
		if len(points) == 1 {
			v.fail("give %s in at least two rows; for one value, put %s beside fluid", name, name)
		}
		sortByTemperature(points)
	}
	return fluid.FromTable(table)
}

func sortByTemperature(points []fluid.Point) {
	slices.SortFunc(points, func(a, b fluid.Point) int { return cmp.Compare(a.Celsius, b.Celsius) })
}

// The temperatures of a fluid's data, in °C. The bounds keep 1/T finite and the tables small.
const coldestRow, hottestRow = -273, 3000

func readFluidRow(s *section, table *fluid.Table) {
	at := s.key("temperature").required("20 degC")
	celsius, _, ok := at.quantity(units.Temperature)
	if celsius < coldestRow || celsius > hottestRow {
		at.fail("must be from %d to %d degC", coldestRow, hottestRow)
	}
	add := func(points *[]fluid.Point, property float64) {
		if property == 0 || !ok {
			return
		}
		// Rows in different units may differ only by rounding.
		if slices.ContainsFunc(*points, func(p fluid.Point) bool { return max(p.Celsius-celsius, celsius-p.Celsius) < 1e-6 }) {
			at.fail("an earlier row has the same temperature; keep one of them")
		}
		*points = append(*points, fluid.Point{Celsius: celsius, Value: property})
	}
	add(&table.Cp, s.key("cp").positive(units.SpecificHeat, 0))
	density := s.key("density").positive(units.Density, 0)
	add(&table.Density, density)
	add(&table.Viscosity, readViscosity(s.key("viscosity"), density))
	add(&table.Conductivity, s.key("conductivity").positive(units.Conductivity, 0))
}

// readViscosity reads a dynamic viscosity, or a kinematic one at the given density.
func readViscosity(v value, density float64) float64 {
	viscosity, unit, ok := v.quantity(units.Viscosity, units.KinematicViscosity)
	switch {
	case !ok:
	case viscosity <= 0:
		v.fail("must be above zero")
	case unit.Kind == units.Viscosity:
		return viscosity
	case density > 0:
		return viscosity * density
	default:
		v.fail("a viscosity in %s needs the density beside it; add density, or give it in cP", unit.Name)
	}
	return 0
}

// readOilViscosity gives a petroleum fluid the one or two viscosities of its data sheet.
func readOilViscosity(v value, oil *fluid.Fluid) *fluid.Fluid {
	before := len(v.file.problems)
	var points []fluid.Point
	for _, item := range v.list() {
		amount, temperature, found := strings.Cut(strings.ReplaceAll(item.text(""), "@", " at "), " at ")
		viscosity, unit, viscosityErr := units.ParseWithUnit(amount, units.KinematicViscosity, units.Viscosity)
		celsius, _, temperatureErr := units.ParseWithUnit(temperature, units.Temperature)
		density, inRange := oil.Density(celsius)
		if unit.Kind == units.Viscosity {
			viscosity /= density
		}
		err := cmp.Or(viscosityErr, temperatureErr)
		switch {
		case !found:
			item.fail("give the temperature too, as in viscosity: [100 cSt at 40 degC, 11 cSt at 100 degC]")
		case err != nil:
			item.fail("%v", err)
		case !inRange || viscosity < fluid.ThinnestOil:
			item.fail("must be at least %g cSt, at -40 to 400 degC", fluid.ThinnestOil*1e6)
		}
		points = append(points, fluid.Point{Celsius: celsius, Value: viscosity})
	}
	sortByTemperature(points)
	switch {
	case len(points) == 0 || len(v.file.problems) > before:
	case len(points) > 2:
		v.fail("give one or two viscosities; for more, use a table")
	case len(points) == 2 && (points[0].Celsius == points[1].Celsius || points[0].Value <= points[1].Value):
		v.fail("an oil is thinner at the higher temperature; check for swapped values")
	default:
		return oil.WithViscosity(points)
	}
	return oil
}

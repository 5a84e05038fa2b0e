package fluid

import (
	"math"
	"testing"

	"github.com/hxmon/hxmon/internal/dev/testtable"
)

// The tables of water and air come from the Python library iapws.
func TestWaterTransportMatchesTheReferenceTable(t *testing.T) {
	for _, row := range testtable.Read(t, "testdata/water-transport.csv", 25) {
		celsius, water, value := row.Number("temperature_c"), Water(row.Number("pressure_bar")*1e5).Transport, inside(t)
		near(t, "viscosity at "+row["temperature_c"], value(water.Viscosity(celsius)), row.Number("viscosity_pa_s"), 1e-4)
		near(t, "conductivity at "+row["temperature_c"], value(water.Conductivity(celsius)), row.Number("conductivity_w_mk"), 0.01)
	}
}

// These are verification values of the two IAPWS releases, for a thin vapour.
func TestSteamTransport(t *testing.T) {
	near(t, "viscosity", waterViscosity(873.15, 1), 32.619287e-6, 1e-7)
	near(t, "conductivity", waterConductivity(873.15, 0), 79.1034659e-3, 1e-7)
	if !Steam(1e6).Transport.Gas || Water(0).Transport.Gas {
		t.Error("steam must count as a gas, and water not")
	}
}

func TestAirMatchesTheReferenceTable(t *testing.T) {
	for _, row := range testtable.Read(t, "testdata/air.csv", 26) {
		celsius, air, value := row.Number("temperature_c"), Air(row.Number("pressure_bar")*1e5), inside(t)
		near(t, "density", value(air.Density(celsius)), row.Number("density_kg_m3"), 0.002)
		near(t, "cp", value(air.Cp(celsius, celsius)), row.Number("cp_j_kgk"), 0.001)
		near(t, "viscosity", value(air.Transport.Viscosity(celsius)), row.Number("viscosity_pa_s"), 0.02)
		near(t, "conductivity", value(air.Transport.Conductivity(celsius)), row.Number("conductivity_w_mk"), 0.02)
	}
}

func TestPetroleumMatchesTheReferenceTable(t *testing.T) {
	for _, row := range testtable.Read(t, "testdata/petroleum.csv", 44) {
		points := []Point{{40, row.Number("viscosity_40c_m2_s")}, {100, row.Number("viscosity_100c_m2_s")}}
		plain := Petroleum(row.Number("api"), row.Number("watson_k"))
		celsius, oil, value := row.Number("temperature_c"), plain.WithViscosity(points), inside(t)
		near(t, "density", value(oil.Density(celsius)), row.Number("density_kg_m3"), 1e-6)
		near(t, "cp", value(oil.Cp(celsius, celsius)), row.Number("cp_j_kgk"), 1e-6)
		near(t, "conductivity", value(oil.Transport.Conductivity(celsius)), row.Number("conductivity_w_mk"), 1e-6)
		near(t, "viscosity", value(oil.Transport.Viscosity(celsius)), row.Number("viscosity_pa_s"), 0.001)

		guess := plain.WithViscosity(points[:1]).Transport
		change := value(guess.LogViscosity(celsius)) - value(guess.LogViscosity(40))
		miss := value(guess.LogViscosity(celsius)) - math.Log(row.Number("viscosity_pa_s"))
		if math.Abs(miss) > guess.Doubt*math.Abs(change)+0.001 {
			t.Errorf("from one point, ln μ of %v misses by %.2f in a change of %.2f", row, miss, change)
		}
	}
}

// The fits must give the customary round figures at 30% and 20 °C, and those of water with no glycol.
func TestGlycolTransport(t *testing.T) {
	value := inside(t)
	near(t, "ethylene glycol", value(EthyleneGlycol(0.3).Transport.Viscosity(20)), 2.2e-3, 0.05)
	near(t, "propylene glycol", value(PropyleneGlycol(0.3).Transport.Viscosity(20)), 3.0e-3, 0.05)
	near(t, "conductivity", value(EthyleneGlycol(0.3).Transport.Conductivity(20)), 0.45, 0.05)
	for _, thin := range []*Fluid{EthyleneGlycol(0), PropyleneGlycol(0)} {
		near(t, "no glycol", value(thin.Transport.Viscosity(30)), value(Water(0).Transport.Viscosity(30)), 0.02)
		near(t, "no glycol", value(thin.Transport.Conductivity(30)), value(Water(0).Transport.Conductivity(30)), 0.02)
	}
}

func TestViscosityBetweenRowsFollowsAnOil(t *testing.T) {
	oil, value := Petroleum(28, 12).WithViscosity([]Point{{40, 100e-6}, {100, 11e-6}}).Transport, inside(t)
	table := Table{Cp: []Point{{10, 1800}, {100, 2200}}}
	for celsius := 10.0; celsius <= 100; celsius += 30 {
		table.Viscosity = append(table.Viscosity, Point{celsius, value(oil.Viscosity(celsius))})
	}
	joined := FromTable(table).Transport
	for celsius := 10.0; celsius <= 100; celsius += 5 {
		near(t, "viscosity", value(joined.Viscosity(celsius)), value(oil.Viscosity(celsius)), 0.01)
	}
}

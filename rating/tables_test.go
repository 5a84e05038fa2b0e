package rating_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/hxmon/hxmon/internal/dev/testtable"
	"github.com/hxmon/hxmon/rating"
)

// checkEffectiveness holds both directions against a row, in which stream 1 is the hot one or the cold one.
func checkEffectiveness(t *testing.T, g rating.Geometry, hotIsFirst bool, r, ntu, p, ft float64, pastPeak bool) {
	t.Helper()
	what := fmt.Sprintf("%+v at R %g and NTU %g", g, r, ntu)
	hot, cold := 1.0, 1/r
	if !hotIsFirst {
		hot, cold = cold, hot
	}
	duty, err := g.Duty(ntu, hot, cold, 1)
	if err != nil {
		t.Fatal(what, err)
	}
	near(t, "P of "+what, duty, p, 1e-9)
	if pastPeak {
		return
	}
	got, err := g.Ft(temperatures(1, 1-duty/hot, 0, duty/cold))
	if err != nil {
		t.Error(what, err)
	}
	near(t, "Ft of "+what, got, ft, 1e-6)
}

// The table holds exact solutions of each flow path's differential equations.
func TestShellsAndPlatesMatchTheReferenceTable(t *testing.T) {
	arrangements := map[string]rating.Arrangement{
		"E": rating.ShellAndTube, "F": rating.ShellF, "G": rating.ShellG, "H": rating.ShellH, "J": rating.ShellJ, "plate": rating.Plate,
	}
	for _, row := range testtable.Read(t, "testdata/p-ntu.csv", 360) {
		first, second := int(row["passes"][0]-'0'), int(row["passes"][2]-'0')
		for _, hotIsFirst := range []bool{true, false} {
			g := rating.Geometry{Arrangement: arrangements[row["arrangement"]], TubePasses: second, HotInTubes: !hotIsFirst, HotPasses: first, ColdPasses: second}
			if !hotIsFirst {
				g.HotPasses, g.ColdPasses = second, first
			}
			checkEffectiveness(t, g, hotIsFirst, row.Number("r1"), row.Number("ntu1"), row.Number("p1"), row.Number("ft"), row["past_peak"] == "1")
		}
	}
}

func TestAirCoolersMatchTheReferenceTable(t *testing.T) {
	for _, row := range testtable.Read(t, "testdata/air-cooler.csv", 375) {
		g := rating.Geometry{Arrangement: rating.AirCooler, Rows: int(row.Number("rows")), TubePasses: int(row.Number("passes")), HotInTubes: true}
		checkEffectiveness(t, g, false, row.Number("r"), row.Number("ntu"), row.Number("p"), row.Number("ft"), false)
	}
}

func TestOutletsBeyondAnArrangementAreRefused(t *testing.T) {
	for _, g := range []rating.Geometry{
		{Arrangement: rating.ShellJ}, {Arrangement: rating.ShellG}, {Arrangement: rating.ShellH, TubePasses: 1}, {Arrangement: rating.ShellAndTube, TubePasses: 4},
		{Arrangement: rating.Plate, ColdPasses: 2}, {Arrangement: rating.AirCooler, Rows: 2, HotInTubes: true},
	} {
		if ft, err := g.Ft(temperatures(100, 3, 0, 97)); !errors.Is(err, rating.ErrPasses) {
			t.Errorf("%+v gives Ft %g, %v", g, ft, err)
		}
		// The limits of no capacity ratio and of a huge surface must stay numbers.
		for _, other := range []float64{1e-9, 1e-3, 1, 1e3, 1e9, math.Inf(1)} {
			if duty, _ := g.Duty(1e6, 1, other, 1); !(duty > 0 && duty <= min(1, other)*(1+1e-6)) {
				t.Errorf("%+v with capacities 1 and %g transfers %g", g, other, duty)
			}
		}
	}
}

func TestTubeFilmMatchesTheReferenceTable(t *testing.T) {
	for _, row := range testtable.Read(t, "testdata/tube-film.csv", 216) {
		near(t, fmt.Sprint(row), rating.TubeNusselt(row.Number("re"), row.Number("pr"), row.Number("d_over_l")), row.Number("nu"), 1e-8)
	}
}

func TestHEICoefficientMatchesTheReferenceTable(t *testing.T) {
	conductivities := map[string]float64{
		"admiralty": 110.8, "aluminium-brass": 100.4, "carbon-steel": 47.6, "cu-ni-90-10": 45, "cu-ni-70-30": 29.4,
		"titanium": 22, "stainless-304": 14.9, "stainless-316": 14.2,
	}
	coefficient := func(tubes rating.Tubes, velocity, inlet float64) float64 {
		u, ok := tubes.HEICoefficient(velocity, inlet)
		if !ok {
			t.Errorf("%+v at %g m/s and %g °C is out of range", tubes, velocity, inlet)
		}
		return u
	}
	// At 21.111 °C Fw is 1, and so is Fm for this wall.
	unit := rating.Tubes{OuterDiameter: 0.0254, Wall: 0.001, Conductivity: 91.39}
	base := coefficient(unit, 2, 21.111)
	for _, row := range testtable.Read(t, "testdata/hei.csv", 151) {
		tubes := unit
		switch row["factor"] {
		case "u1_w_m2k":
			tubes.OuterDiameter = row.Number("outer_diameter_m")
			near(t, fmt.Sprint(row), coefficient(tubes, row.Number("velocity_m_s"), 21.111), row.Number("value"), 0.004)
		case "fw":
			near(t, fmt.Sprint(row), coefficient(tubes, 2, row.Number("inlet_c"))/base, row.Number("value"), 0.001)
		default:
			tubes.Wall, tubes.Conductivity = row.Number("wall_m"), conductivities[row["material"]]
			near(t, fmt.Sprint(row), coefficient(tubes, 2, 21.111)/base, row.Number("value"), 0.005)
		}
	}
	if _, ok := unit.HEICoefficient(0.5, 20); ok {
		t.Error("0.5 m/s counts as within the tables")
	}
}

func ExampleTubeNusselt() {
	// In transition, half the flow leaves little more than a third of the film coefficient.
	fmt.Printf("%.2f\n", rating.TubeNusselt(4000, 30, 0.004)/rating.TubeNusselt(8000, 30, 0.004))
	// Output: 0.36
}

func ExampleTubes() {
	tubes := rating.Tubes{Count: 220, Passes: 4, OuterDiameter: 0.01905, Wall: 0.00211, Length: 4.9, Conductivity: 45}
	reynolds := tubes.Reynolds(11, 0.00068)
	fmt.Printf("%.1f m², Re %.0f, film %.1e and wall %.1e m²K/W\n", tubes.Area(), reynolds, tubes.FilmResistance(reynolds, 4.5, 0.626), tubes.WallResistance())
	// Output: 64.5 m², Re 25252, film 1.9e-04 and wall 5.3e-05 m²K/W
}

func ExampleTubes_HEICoefficient() {
	titanium := rating.Tubes{OuterDiameter: 0.0254, Wall: 0.000711, Conductivity: 22}
	u, _ := titanium.HEICoefficient(2.1336, 21.11)
	fmt.Printf("%.1f kW/m²K\n", u/1e3)
	// Output: 3.6 kW/m²K
}

// Water warms from 20 to 30 °C, with a terminal difference of 4 K at a cleanliness of 0.85. What is it at 0.70?
func ExampleCondensingTemperature() {
	const duty = 1e8
	ua := duty / 10 * math.Log(14.0/4)
	fmt.Printf("%.2f K\n", rating.CondensingTemperature(20, 30, duty, ua*0.70/0.85)-30)
	// Output: 5.54 K
}

// Steam at 10 bar cools from 250 to 120 °C against a coolant that warms from 80 to 150 °C.
func ExampleWeightedMeanDifference() {
	mean, _ := rating.WeightedMeanDifference(
		rating.Zone{Duty: 0.068, Temperatures: temperatures(250, 179.89, 145.24, 150)},
		rating.Zone{Duty: 0.826, Temperatures: temperatures(179.89, 179.89, 87.42, 145.24)},
		rating.Zone{Duty: 0.106, Temperatures: temperatures(179.89, 120, 80, 87.42)},
	)
	fmt.Printf("%.1f K\n", mean)
	// Output: 59.5 K
}

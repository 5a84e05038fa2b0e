package fluid

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"testing"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got/want-1) <= tolerance) {
		t.Errorf("%s = %.10g, want %.10g to %g", what, got, want, tolerance)
	}
}

// inside returns a function that unwraps a look-up that must be in range.
func inside(t *testing.T) func(float64, bool) float64 {
	return func(value float64, ok bool) float64 {
		t.Helper()
		if !ok {
			t.Errorf("%g is reported as out of range", value)
		}
		return value
	}
}

// The table comes from the Python library iapws.
func TestWaterMatchesTheReferenceTable(t *testing.T) {
	file, err := os.Open("testdata/water.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil || len(rows) != 15 {
		t.Fatalf("%d rows: %v", len(rows), err)
	}
	for _, row := range rows[1:] {
		t.Run(row[0], func(t *testing.T) {
			var v [7]float64
			for i := range v {
				if v[i], err = strconv.ParseFloat(row[i], 64); err != nil {
					t.Fatal(err)
				}
			}
			celsius, pascal, value := v[0], v[1]*1e5, inside(t)
			near(t, "density", value(Water(pascal).Density(celsius)), v[2], 1e-6)
			near(t, "cp", value(Water(pascal).Cp(celsius, celsius)), v[3], 1e-6)
			near(t, "enthalpy", liquid(celsius+zeroCelsius, pascal).enthalpy, v[4], 1e-6)
			near(t, "saturation pressure", saturationPressure(celsius+zeroCelsius), v[5]*1e5, 1e-6)
			near(t, "saturation temperature", value(SaturationTemperature(v[5]*1e5)), celsius, 1e-6)
			near(t, "latent heat", value(LatentHeat(celsius)), v[6], 1e-6)
			near(t, "cp at no given pressure", value(Water(0).Cp(celsius, celsius)), v[3], 0.02)
		})
	}
}

func TestVerificationValuesOfIF97(t *testing.T) {
	for _, c := range []struct {
		region                               func(kelvin, pascal float64) properties
		kelvin, pascal, volume, enthalpy, cp float64
	}{
		{liquid, 300, 3e6, 0.100215168e-2, 0.115331273e6, 0.417301218e4},
		{liquid, 300, 80e6, 0.971180894e-3, 0.184142828e6, 0.401008987e4},
		{liquid, 500, 3e6, 0.120241800e-2, 0.975542239e6, 0.465580682e4},
		{vapour, 300, 3500, 0.394913866e2, 0.254991145e7, 0.191300162e4},
		{vapour, 700, 3500, 0.923015898e2, 0.333568375e7, 0.208141274e4},
		{vapour, 700, 30e6, 0.542946619e-2, 0.263149474e7, 0.103505092e5},
	} {
		got := c.region(c.kelvin, c.pascal)
		near(t, "volume", 1/got.density, c.volume, 1e-8)
		near(t, "enthalpy", got.enthalpy, c.enthalpy, 1e-8)
		near(t, "cp", got.cp, c.cp, 1e-8)
	}
	near(t, "saturation pressure", saturationPressure(600), 0.123443146e8, 1e-8)
	near(t, "saturation temperature", saturationKelvin(10e6), 0.584149488e3, 1e-8)
}

func TestMeanCpGivesTheChangeInEnthalpy(t *testing.T) {
	value := inside(t)
	for _, c := range []struct {
		fluid                              *Fluid
		region                             func(kelvin, pascal float64) properties
		pascal, lowest, highest, tolerance float64
	}{
		{Water(150e5), liquid, 150e5, 0, 330, 1e-6},
		{Steam(10e5), vapour, 10e5, 180, 800, 1e-5},
		{Steam(MaxSteamPressure), vapour, MaxSteamPressure, 351, 800, 1e-3},
	} {
		for from := c.lowest; from < c.highest; from += 7.3 {
			exact := c.region(from+zeroCelsius, c.pascal)
			near(t, "density", value(c.fluid.Density(from)), exact.density, c.tolerance)
			for _, rise := range []float64{0, 1e-12, 1e-7} {
				near(t, "cp", value(c.fluid.Cp(from, from+rise)), exact.cp, c.tolerance)
			}
			for to := c.highest; to > from+0.01; to -= 11.9 {
				heat := c.region(to+zeroCelsius, c.pascal).enthalpy - exact.enthalpy
				near(t, "heat", value(c.fluid.Cp(to, from))*(to-from), heat, c.tolerance)
			}
		}
	}
}

func TestGlycols(t *testing.T) {
	value := inside(t)
	for want, solution := range map[float64]*Fluid{
		3718: EthyleneGlycol(0.3), 3857: PropyleneGlycol(0.3), 3312: EthyleneGlycol(0.5), 3530: PropyleneGlycol(0.5),
	} {
		near(t, "cp", value(solution.Cp(20, 20)), want, 3e-4)
	}
	for _, weakest := range []*Fluid{EthyleneGlycol(0), PropyleneGlycol(0)} {
		near(t, "cp without glycol", value(weakest.Cp(10, 80)), value(Water(0).Cp(10, 80)), 0.005)
		near(t, "density without glycol", value(weakest.Density(60)), value(Water(0).Density(60)), 0.002)
	}
}

func TestPetroleum(t *testing.T) {
	value := inside(t)
	celsius := func(fahrenheit float64) float64 { return (fahrenheit - 32) / 1.8 }
	near(t, "cp", value(Petroleum(42, UsualWatsonK).Cp(celsius(390), celsius(200)))/4186.8, 0.596, 5e-4)
	// The first worked example of API MPMS 11.1.6.1.
	crude := Petroleum(17.785, UsualWatsonK)
	near(t, "standard density", value(crude.Density(celsius(60))), 946.9187, 1e-6)
	near(t, "volume correction", value(crude.Density(celsius(-27.7)))/946.9187, 1.03301, 2e-5)
}

func TestTable(t *testing.T) {
	value := inside(t)
	oil := FromTable(Table{Cp: []Point{{0, 1000}, {100, 2000}, {300, 2000}}})
	near(t, "cp", value(oil.Cp(50, 50)), 1500, 1e-12)
	near(t, "mean cp", value(oil.Cp(0, 200)), 1750, 1e-12)
	near(t, "cp across a row", value(oil.Cp(100-1e-11, 100+1e-11)), 2000, 1e-12)
	if density, ok := oil.Density(50); ok || density != 0 {
		t.Errorf("a table without densities gives %g, %v", density, ok)
	}
}

func TestOutOfRangeGivesTheNearestValue(t *testing.T) {
	oil := FromTable(Table{Cp: []Point{{0, 1000}, {100, 2000}}, Density: []Point{{0, 900}, {100, 800}}})
	for name, c := range map[string]struct {
		look func() (float64, bool)
		want float64
	}{
		"cp above":       {func() (float64, bool) { return oil.Cp(150, math.Inf(1)) }, 2000},
		"cp half inside": {func() (float64, bool) { return oil.Cp(-50, 100) }, 1500},
		"density below":  {func() (float64, bool) { return oil.Density(-1) }, 900},
		"not a number":   {func() (float64, bool) { return oil.Density(math.NaN()) }, 900},
		"boiled water":   {func() (float64, bool) { return Water(101325).Cp(120, 130) }, 4219},
		"frozen glycol":  {func() (float64, bool) { return EthyleneGlycol(0.3).Density(-30) }, 1049},
		"wet steam":      {func() (float64, bool) { return Steam(101325).Density(50) }, 0.5976},
		"supercritical":  {func() (float64, bool) { return SaturationTemperature(30e6) }, 373.946},
		"latent heat":    {func() (float64, bool) { return LatentHeat(-5) }, 2500.9e3},
	} {
		got, ok := c.look()
		if ok {
			t.Errorf("%s is reported as in range", name)
		}
		near(t, name, got, c.want, 2e-3)
	}
	if celsius, ok := SaturationTemperature(-1); ok || math.Abs(celsius) > 1e-3 {
		t.Errorf("a negative pressure gives %g, %v", celsius, ok)
	}
}

func TestTablesAreSharedAndLookUpsDoNotAllocate(t *testing.T) {
	water := Water(0)
	if water != Water(0) || water == Water(5e5) || EthyleneGlycol(0.3) == PropyleneGlycol(0.3) {
		t.Error("equal fluids must share a table, and others must not")
	}
	if allocations := testing.AllocsPerRun(10, func() {
		water.Cp(20, 90)
		water.Density(20)
		LatentHeat(150)
	}); allocations > 0 {
		t.Errorf("%g allocations", allocations)
	}
}

func BenchmarkWaterCp(b *testing.B) {
	water := Water(0)
	for b.Loop() {
		water.Cp(40, 90)
	}
}

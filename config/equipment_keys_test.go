package config_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/hxmon/hxmon/config"
)

const tubedCooler = `exchangers:
  - id: E-1
    area: 64.5 m2
    clean_u: 350 W/m2K
    tubes: {count: 220, passes: 4, outer_diameter: 0.75 in, wall: 2.11 mm, length: 4.9 m, conductivity: 26 Btu/h.ft.degF}
    hot:
      side: shell
      inlet: {tag: A, unit: degC}
      outlet: {tag: B, unit: degC}
      flow: {tag: C, unit: kg/s}
      fluid: {type: petroleum, api: 30, viscosity: [100 cSt at 40 degC, 11 cSt at 100 degC]}
      design_flow: 14 kg/s
      design_inlet: 85 degC
      design_outlet: 60 degC
    cold:
      side: tube
      inlet: {tag: D, unit: degC}
      outlet: {tag: E, unit: degC}
      flow: {tag: F, unit: kg/h}
      fluid: water
      design_flow: 11 kg/s
      design_inlet: 30 degC
      design_outlet: 46 degC
`

func TestEquipmentThatCannotBeGetsOneMessage(t *testing.T) {
	if warnings := mustParse(t, tubedCooler).Warnings; len(warnings) > 0 {
		t.Fatal(warnings)
	}
	for _, c := range []struct{ old, new, want string }{
		{"area: 64.5 m2", "area: 64.5 m2\n    shells: 2", "64.5 m2 is 0.50 times the 129 m2 that the tubes give; area is the total of all shells"},
		{"count: 220", "count: 110", "count each U-tube twice"},
		{"count: 220", "count: 880", "count is that of all passes together"},
		{"length: 4.9 m", "length: 4.9 ft", "and the unit of each"},
		{"wall: 2.11 mm", "wall: 2.11 in", "leaves no bore"},
		{"clean_u: 350", "clean_u: 5000", "5000 W/m2K is more than the tubes allow: at the design point Re is 25"},
		{"side: shell", "side: tube", "say which stream is in the tubes"},
		{"passes: 4,", "passes: 4, rows: 4,", "only an air cooler has rows"},
		{"area:", "arrangement: air-cooler\n    area:", "needs its rows"},
		{"design_outlet: 60", "design_outlet: 95", "swapped design_inlet and design_outlet"},
		{"      design_outlet: 60 degC\n", "", "design_outlet is missing"},
		{"100 cSt at 40", "10 cSt at 40", "thinner at the higher temperature"},
		{"100 cSt at 40 degC", "100 cSt", "give the temperature too"},
		{"fluid: water", "cp: 4.2 kJ/kgK\n      viscosity: 1 cSt", "needs the density"},
		{"outlet: {tag: E, unit: degC}\n      flow: {tag: F, unit: kg/h}", "", "outlet is missing"},
		{"fluid: water", "fluid: water\n      bypass: {valve: {tag: V, unit: '%'}}", "add a baseline"},
		{"fluid: water", "fluid: water\n      bypass: {}", "add flow, bundle_outlet, valve or share"},
		{"fluid: water", "fluid: water\n      fan_speed: 80%", "give flow or fan_speed"},
		{"fluid: water", "fluid: water\n      passes: 2", "only the sides of a plate exchanger"},
		{"unit: kg/h", "unit: Nm3/h", "add molar_mass"},
	} {
		_, err := config.Parse([]byte(strings.Replace(tubedCooler, c.old, c.new, 1)), "hxmon.yaml")
		if problems, _ := errors.AsType[config.Problems](err); len(problems) != 1 || !strings.Contains(problems[0].Message, c.want) {
			t.Errorf("%q gives %v, want only %q", c.new, err, c.want)
		}
	}
}

func TestEquipmentThatWillDisappointIsWarnedOf(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{", viscosity: [100 cSt at 40 degC, 11 cSt at 100 degC]", "", "the band of Rf widens as its temperature moves"},
		{"      design_inlet: 85 degC\n      design_outlet: 60 degC\n", "", "the first day's temperatures will stand in"},
		{"passes: 4", "passes: 2", "runs at 0.58 m/s"},
		{"area: 64.5", "area: 57", "0.88 times"},
	} {
		warnings := mustParse(t, strings.Replace(tubedCooler, c.old, c.new, 1)).Warnings
		if len(warnings) != 1 || !strings.Contains(warnings[0].Message, c.want) {
			t.Errorf("%q gives %v, want only %q", c.new, warnings, c.want)
		}
	}
}

func TestStandardVolumesAreMasses(t *testing.T) {
	const text = `atmospheric_pressure: 80 kPa
exchangers:
  - {id: E-1, cold: {boiling: 20 degC}, hot: {inlet: 200 degC, outlet: 150 degC, flow: %[1]s, design_flow: %[1]s, %[2]s}}`
	const crude, gas = "fluid: {type: petroleum, api: 34}", "cp: 2 kJ/kgK, density: 40 kg/m3, molar_mass: 20 kg/kmol"
	for _, c := range []struct {
		flow, fluid string
		want        float64
	}{
		{"100 MBPD", crude, 157.2}, {"100000 BPSD", crude, 157.2}, {"3600 Sm3/h", crude, 854.5},
		{"22.414 Nm3/s", gas, 20}, {"23.645 Sm³/s", gas, 20}, {"50196 SCFM", gas, 20}, {"72.28 MMSCFD", gas, 20},
		{"24.055 Sm3/s", gas + ", standard_temperature: 20 degC", 20}, {"22.414 Nm3/s", "fluid: air", 28.965},
		{"10 Sm3/s", "cp: 2 kJ/kgK, standard_density: 0.8 kg/m3", 8},
	} {
		side := mustParse(t, fmt.Sprintf(text, c.flow, c.fluid)).Exchangers[0].Hot
		flow := side.Flow.Constant
		if side.Flow.Measures == config.VolumeFlow && side.MeteredAt == config.Standard {
			density, _ := side.Fluid.Density(config.StandardTemperature)
			flow *= density
		}
		if math.Abs(flow/c.want-1) > 5e-4 || math.Abs(side.DesignFlow/c.want-1) > 5e-4 {
			t.Errorf("%s of %s is %g kg/s as a reading and %g as a design flow, want %g", c.flow, c.fluid, flow, side.DesignFlow, c.want)
		}
	}
	// At 80 kPa the air is thinner, and 0 barg is the same pressure.
	for _, air := range []string{"fluid: air", "fluid: {type: air, pressure: 0 barg}"} {
		if density, _ := mustParse(t, fmt.Sprintf(text, "1 kg/s", air)).Exchangers[0].Hot.Fluid.Density(20); math.Abs(density-0.951) > 0.001 {
			t.Errorf("%s has %g kg/m3", air, density)
		}
	}
}

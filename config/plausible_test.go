package config

import (
	"strings"
	"testing"
)

const plausible = `
exchangers:
  - id: E-1
    area: 16 m2
    clean_u: 420 W/m2K
    fouling_limit: 0.0005 m2K/W
    hot: {side: shell, inlet: {tag: A, unit: degC}, outlet: {tag: B, unit: degC}, flow: {tag: F, unit: kg/s},
      cp: 2.3 kJ/kgK, density: 800 kg/m3, film: 700 W/m2K, design_flow: 3 kg/s, design_inlet: 180 degC, design_outlet: 120 degC}
    cold: {side: tube, inlet: {tag: C, unit: degC}, outlet: {tag: D, unit: degC}, flow: {tag: G, unit: kg/s},
      fluid: water, film: 2000 W/m2K, design_flow: 2 kg/s, design_inlet: 40 degC, design_outlet: 90 degC}
`

func TestImplausibleValuesDrawAWarningAndStillRun(t *testing.T) {
	warnings := func(text string) string {
		t.Helper()
		cfg, err := Parse([]byte(text), "test.yaml")
		if err != nil {
			t.Fatal(err)
		}
		var all []string
		for _, warning := range cfg.Warnings {
			// A constant cp has no viscosity, which is another matter.
			if !strings.Contains(warning.String(), "viscosity") {
				all = append(all, warning.String())
			}
		}
		return strings.Join(all, "\n")
	}
	if got := warnings(plausible); got != "" {
		t.Errorf("a right config draws %s", got)
	}
	for _, c := range [][3]string{
		{"2.3 kJ/kgK", "2.3 J/kgK", "a cp of 2.3 J/kgK is outside"},
		{"2.3 kJ/kgK", "4.18 kJ/kgK", "is water's, but a density of 800 kg/m3 is an oil's"},
		{"420 W/m2K", "74 W/m2K", "far below the 518.5 W/m2K that the films give"},
		{"420 W/m2K", "0.42 W/m2K", "outside the 5 to 12000"},
		{"2000 W/m2K", "2000 kW/m2K", "a film of 2e+06 W/m2K"},
		{"0.0005 m2K/W", "0.5 m2K/W", "0.5 m2K/W is outside the usual"},
		{"side: tube", "side: shell", "both streams are on the shell side"},
		{"design_flow: 2 kg/s", "design_flow: 2 t/h", "the hot side gives 414 kW and the cold side takes 116"},
		{"16 m2", "172 m2", "would transfer 14 times the design duty"},
		{"design_flow: 2 kg/s, design_inlet: 40 degC, design_outlet: 90", "design_flow: 2 kg/s, design_inlet: 130 degC, design_outlet: 178", "design temperatures are impossible"},
	} {
		if got := warnings(strings.Replace(plausible, c[0], c[1], 1)); !strings.Contains(got, c[2]) {
			t.Errorf("with %s, the warnings are %q; want %q", c[1], got, c[2])
		}
	}
}

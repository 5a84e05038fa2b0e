package cellsim

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

// design solves the clean unit at its design point, as its maker would. It returns the hot outlet, the cold outlet, and the
// constant U that would give them at a constant cp. That U comes from these cells too, so it owes nothing to a formula for Ft.
func (u *Unit) design() (hotOut, coldOut, cleanU float64) {
	hot, cold := inflow{&u.Hot, u.Hot.Inlet, u.Hot.Flow}, inflow{&u.Cold, u.Cold.Inlet, u.Cold.Flow}
	hotOut, coldOut = u.solve(hot, cold, 0, u.Duty)
	if u.Layout == Condenser {
		return hotOut, coldOut, cold.heat(coldOut) / u.Area() * math.Log((hotOut-cold.inlet)/(hotOut-coldOut)) / (coldOut - cold.inlet)
	}
	uniform := *u
	for _, s := range []struct {
		*Stream
		outlet float64
	}{{&uniform.Hot, hotOut}, {&uniform.Cold, coldOut}} {
		p := s.Fluid.at((s.Inlet + s.outlet) / 2)
		s.Fluid.at = func(float64) properties { return p }
	}
	hot.Stream, cold.Stream = &uniform.Hot, &uniform.Cold
	low, high := 0.0, 2e4
	for range 25 {
		uniform.uniformU = (low + high) / 2
		_, reached := uniform.solve(hot, cold, 0, 0)
		if reached < coldOut {
			low = uniform.uniformU
		} else {
			high = uniform.uniformU
		}
	}
	return hotOut, coldOut, low
}

// Config is the unit's item in a config's list of exchangers.
func (u *Unit) Config() string {
	hotOut, coldOut, cleanU := u.design()
	var text strings.Builder
	fmt.Fprintf(&text, "  - id: %s\n    name: %s\n    area: %.4g m2\n    fouling_limit: %g m2K/W\n", u.ID, u.Name, u.Area(), u.Limit)
	if !u.NoDatasheet {
		fmt.Fprintf(&text, "    clean_u: %.4g W/m2K\n", cleanU)
	}
	if u.BaselineDays > 0 {
		fmt.Fprintf(&text, "    baseline: {from: %s, to: %s}\n", u.Start.Format(time.RFC3339), u.Start.AddDate(0, 0, u.BaselineDays).Format(time.RFC3339))
	}
	hotPlace, coldPlace := "shell", "tube"
	switch u.Layout {
	case Plates:
		text.WriteString("    arrangement: plate\n")
		hotPlace, coldPlace = "plate", "plate"
	case AirCooler:
		fmt.Fprintf(&text, "    arrangement: air-cooler\n    rows: %d\n", u.Rows)
		hotPlace, coldPlace = "tube", ""
	default:
		if u.HotInTubes {
			hotPlace, coldPlace = coldPlace, hotPlace
		}
	}
	if u.Layout != Plates {
		fmt.Fprintf(&text, "    tubes: {count: %d, passes: %d, outer_diameter: %.4g mm, wall: %.4g mm, length: %.4g m, conductivity: %g W/mK}\n",
			u.Count, u.Passes, 1e3*u.Diameter, 1e3*u.Wall, u.Length, u.Metal)
	}
	if u.Layout == Condenser {
		fmt.Fprintf(&text, "    hot: {side: shell, condensing: %s, fluid: steam, design_inlet: %.2f degC}\n", u.reading(SteamPressure), hotOut)
	} else {
		u.writeSide(&text, "hot", hotPlace, &u.Hot, hotOut, [...]int{HotIn, HotOut, HotFlow})
	}
	for key, instrument := range map[string]int{"valve": Valve, "flow": BypassFlow, "bundle_outlet": BundleOutlet} {
		if slices.Contains(u.Instruments, instrument) {
			fmt.Fprintf(&text, "      bypass: {%s: %s}\n", key, u.reading(instrument))
		}
	}
	u.writeSide(&text, "cold", coldPlace, &u.Cold, coldOut, [...]int{ColdIn, ColdOut, ColdFlow})
	if u.Layout == AirCooler {
		fmt.Fprintf(&text, "      fan_speed: %s\n", u.reading(FanSpeed))
	}
	return text.String()
}

func (u *Unit) writeSide(text *strings.Builder, name, place string, s *Stream, outlet float64, own [3]int) {
	fmt.Fprintf(text, "    %s:\n", name)
	if place != "" {
		fmt.Fprintf(text, "      side: %s\n", place)
	}
	fmt.Fprintf(text, "      inlet: %s\n      outlet: %s\n      flow: %s\n", u.reading(own[0]), u.reading(own[1]), u.reading(own[2]))
	text.WriteString(strings.Replace("      fluid: "+s.Fluid.config+"\n", " \n", "\n", 1))
	if !u.NoDatasheet {
		fmt.Fprintf(text, "      design_flow: %.4g kg/s\n      design_inlet: %.2f degC\n      design_outlet: %.2f degC\n", s.Flow, s.Inlet, outlet)
	}
}

// reading is null for an instrument that the unit lacks, which also overrides one in a config's defaults.
func (u *Unit) reading(instrument int) string {
	if !slices.Contains(u.Instruments, instrument) {
		return "null"
	}
	accuracy := ""
	if u.Layout == Condenser && tagUnits[instrument] == "degC" {
		accuracy = ", accuracy: 0.2 K"
	}
	return fmt.Sprintf("{tag: %s, unit: %q%s}", u.Tag(instrument), tagUnits[instrument], accuracy)
}

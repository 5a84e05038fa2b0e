package display

import (
	"slices"

	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

// Figure is one labelled value, with a note that qualifies it.
type Figure struct{ Label, Value, Note string }

// Equipment returns a window's figures of its tubes, bypass, fans, condenser and zones, where it has any.
func (s System) Equipment(v *result.Values) []Figure {
	beside := func(field result.Field, words string) string {
		if !v.Has(field) {
			return ""
		}
		return s.Field(v, field) + " " + words
	}
	figure := func(field result.Field, note string) Figure { return Figure{field.Label(), s.Field(v, field), note} }
	return slices.DeleteFunc([]Figure{
		figure(result.InferredTemperature, "from the heat balance"),
		figure(result.TubeVelocity, ""), figure(result.TubeReynolds, regime(v.Number(result.TubeReynolds))), figure(result.WallTemperature, ""),
		figure(result.BypassShare, beside(result.BypassValve, "on the valve")), figure(result.BundleOutlet, ""),
		figure(result.FanSpeed, ""),
		figure(result.TerminalDifference, ""), figure(result.Cleanliness, ""), figure(result.BackPressure, beside(result.ExcessBackPressure, "above a clean unit's")),
		figure(result.Vapour, beside(result.VapourZone, "of the UA")), figure(result.Liquid, beside(result.LiquidZone, "of the UA")),
	}, func(f Figure) bool { return f.Value == Absent })
}

func regime(reynolds float64) string {
	switch {
	case reynolds >= rating.TurbulentReynolds:
		return "turbulent"
	case reynolds > rating.LaminarReynolds:
		return "in transition"
	}
	return "laminar"
}

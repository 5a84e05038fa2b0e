// Package calculator rates one operating point that a person types in, for `hxmon rate` and the calculator page.
package calculator

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/suggest"
	"github.com/hxmon/hxmon/internal/model/units"
	"github.com/hxmon/hxmon/rating"
)

// Input is a checked set of inputs, in SI units. A zero means that a value was not given, and an outlet that is NaN is to be predicted.
type Input struct {
	rating.Point
	U, CleanU, TargetDuty float64
	// System is that of the hot inlet's unit, so that results can be shown in the units of the inputs.
	System display.System
}

// Mistakes says what is wrong with each field, by its name.
type Mistakes map[string]string

func (m Mistakes) Error() string {
	var lines []string
	for _, field := range Fields {
		if m[field.Name] != "" {
			lines = append(lines, field.Name+": "+m[field.Name])
		}
	}
	return strings.Join(lines, "\n")
}

// Parse reads the fields, whose texts it gets by name. A bare number is in °C, W/m²K, m², W, kg/s, J/kgK,
// J/kg or kg/m³. The error, if any, is Mistakes.
func Parse(text func(name string) string) (Input, error) {
	r := reader{mistakes: Mistakes{}, text: func(name string) string { return strings.TrimSpace(text(name)) }}
	in := Input{U: r.positive("u"), CleanU: r.positive("clean-u"), TargetDuty: r.positive("duty"), System: display.SI}
	in.Area = r.positive("area")
	r.fouledU(&in)
	in.HotIn, in.ColdIn = r.temperature("hot-in"), r.temperature("cold-in")
	in.HotOut, in.ColdOut = r.outlet("hot", in.HotIn), r.outlet("cold", in.ColdIn)
	equalise(&in.HotIn, &in.HotOut, &in.ColdIn, &in.ColdOut)
	if _, unit, err := units.ParseWithUnit(r.text("hot-in"), units.Temperature); err == nil && unit.Scale != 1 {
		in.System = display.US
	}
	in.Geometry = r.geometry()
	in.Hot, in.Cold = r.stream("hot", in.HotIn == in.HotOut), r.stream("cold", in.ColdIn == in.ColdOut)
	in.Basis = rating.DutyBasis(r.choice("duty-basis"))
	if in.Basis != rating.Mean && r.text(string(in.Basis)+"-flow") == "" {
		r.fail("duty-basis", "the %s stream has no flow, so it has no duty", in.Basis)
	}
	r.checkPrediction(&in)
	if len(r.mistakes) > 0 {
		return Input{}, r.mistakes
	}
	return in, nil
}

// equalise makes temperatures equal that differ only by the rounding of a unit conversion, as 30 °C and 86 °F do.
func equalise(temperatures ...*float64) {
	const rounding = 5e-13 // A few units in the last place of a temperature of some hundred degrees.
	for i, t := range temperatures {
		for _, earlier := range temperatures[:i] {
			if math.Abs(*t-*earlier) < rounding {
				*t = *earlier
			}
		}
	}
}

// reader keeps the first mistake of each field, so that one pass finds them all.
type reader struct {
	text     func(name string) string
	mistakes Mistakes
}

func (r *reader) fail(name, format string, args ...any) {
	r.mistakes[name] = cmp.Or(r.mistakes[name], fmt.Sprintf(format, args...))
}

// quantity reads a field in its own kind of unit or one of the others, and returns the kind that it was given in.
// That kind is empty when the field is empty or unreadable.
func (r *reader) quantity(name string, others ...units.Kind) (float64, units.Kind) {
	text, kind := r.text(name), fieldNamed(name).kind()
	if text == "" {
		return 0, ""
	}
	value, unit, err := units.ParseWithUnit(text, append([]units.Kind{kind}, others...)...)
	if err != nil && !errors.Is(err, units.ErrNoUnit) {
		r.fail(name, "%v", err)
		return 0, ""
	}
	if !fieldNamed(name).Signed() && value <= 0 {
		r.fail(name, "%q must be above zero", text)
	}
	return value, cmp.Or(unit.Kind, kind)
}

func (r *reader) temperature(name string) float64 {
	if r.text(name) == "" {
		r.fail(name, "missing; both inlets are needed")
	}
	value, _ := r.quantity(name)
	if value <= -273.15 {
		r.fail(name, "%q is not above absolute zero", r.text(name))
	}
	return value
}

func (r *reader) positive(name string) float64 {
	value, _ := r.quantity(name)
	return value
}

func (r *reader) choice(name string) string {
	text, choices := strings.ToLower(r.text(name)), fieldNamed(name).Choices
	if slices.Contains(choices, text) {
		return text
	}
	if text != "" {
		r.fail(name, "%q is not known; %s", r.text(name), suggest.Hint(text, choices))
	}
	return choices[0]
}

func (r *reader) geometry() rating.Geometry {
	g := rating.Geometry{Arrangement: rating.Arrangement(r.choice("arrangement"))}
	hasShells, isAirCooler, isPlate := g.Arrangement.HasShells(), g.Arrangement == rating.AirCooler, g.Arrangement == rating.Plate
	g.Shells = max(r.count("shells", rating.MaxShells, hasShells, "shell-and-tube exchangers have shells"), 1)
	g.ParallelShells = r.count("parallel-shells", rating.MaxShells, true, "")
	g.TubePasses = r.count("tube-passes", rating.MaxRows, hasShells || isAirCooler, "shells and air coolers have tube passes")
	g.Rows = r.count("rows", rating.MaxRows, isAirCooler, "air coolers have rows")
	g.HotPasses = r.count("hot-passes", rating.MaxPlatePasses, isPlate, "plate exchangers have passes on each side")
	g.ColdPasses = r.count("cold-passes", rating.MaxPlatePasses, isPlate, "plate exchangers have passes on each side")
	inTubes := r.choice("tube-side")
	g.HotInTubes = inTubes == "hot" || inTubes != "cold" && isAirCooler
	if isAirCooler {
		const usualRows = 4
		g.Rows = cmp.Or(g.Rows, usualRows)
	}
	if g.Arrangement == rating.ShellF && g.TubePasses%2 == 1 {
		r.fail("tube-passes", "an F shell has two passes, and so an even number of tube passes")
	}
	return g
}

// count reads a whole number, which is zero when it is not given. More than 1 needs an arrangement that allows it.
func (r *reader) count(name string, most int, allowed bool, who string) int {
	if r.text(name) == "" {
		return 0
	}
	number, err := strconv.Atoi(r.text(name))
	if err != nil || number < 1 || number > most {
		r.fail(name, "%q must be a whole number from 1 to %d", r.text(name), most)
	} else if number > 1 && !allowed {
		r.fail(name, "only %s; leave this at 1 or change the arrangement", who)
	}
	return number
}

func (r *reader) stream(side string, isothermal bool) rating.Stream {
	s := rating.Stream{Cp: r.positive(side + "-cp"), LatentHeat: r.positive(side + "-latent-heat")}
	s.PhaseChange = isothermal && (s.Cp == 0 || s.LatentHeat > 0)
	if s.LatentHeat > 0 && !isothermal && r.mistakes[side+"-in"] == "" && r.mistakes[side+"-out"] == "" {
		r.fail(side+"-latent-heat", "a stream that changes phase has one temperature; make its inlet and outlet equal, or leave this out")
	}
	flow, kind := r.quantity(side+"-flow", units.VolumeFlow)
	density := r.positive(side + "-density")
	if kind == units.VolumeFlow {
		flow *= density
		if r.text(side+"-density") == "" {
			r.fail(side+"-density", "missing; a volume flow needs it, as in 998 kg/m3")
		} else if math.IsInf(flow, 0) {
			r.fail(side+"-flow", "too large")
		}
	}
	s.Flow = flow
	return s
}

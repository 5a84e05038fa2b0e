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

	"github.com/hxmon/hxmon/internal/model/suggest"
	"github.com/hxmon/hxmon/internal/model/units"
	"github.com/hxmon/hxmon/internal/present/display"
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
// That kind is empty when the field is empty or unreadable. All but temperatures and Rf must be above zero.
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
	if kind != units.Temperature && kind != units.Resistance && value <= 0 {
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
	var err error
	g.Shells, err = strconv.Atoi(cmp.Or(r.text("shells"), "1"))
	if err != nil || g.Shells < 1 || g.Shells > rating.MaxShells {
		r.fail("shells", "%q must be a whole number from 1 to %d", r.text("shells"), rating.MaxShells)
	} else if g.Shells > 1 && g.Arrangement != rating.ShellAndTube {
		r.fail("shells", "only shell-and-tube exchangers have shells; leave this at 1 or change the arrangement")
	}
	return g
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

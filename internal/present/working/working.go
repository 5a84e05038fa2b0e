// Package working writes out a rating step by step, for the calculator and for "Why this number". It computes no result:
// each is the one that the rating gave, shown beside its formula and the values that went in.
package working

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/rating"
)

// digits is enough to check a step by hand.
const digits = 5

// Step is one line of the working: Symbol = Formula = Filled = Result. Formula and Filled may be empty.
type Step struct{ Name, Symbol, Formula, Filled, Result, Note string }

// Equation is the step on one line.
func (s Step) Equation() string {
	parts := slices.DeleteFunc([]string{s.Symbol, s.Formula, s.Filled, s.Result}, func(part string) bool { return part == "" })
	return strings.Join(parts, " = ")
}

// Sheet collects steps. A formula names its symbols in braces, and each stands for what was last given or found for it.
type Sheet struct {
	Steps []Step

	system display.System
	values map[string]string
}

// New returns a sheet with no steps.
func New(system display.System) *Sheet { return &Sheet{system: system, values: map[string]string{}} }

// Given gives a symbol its value, without a step.
func (s *Sheet) Given(symbol string, quantity display.Quantity, value float64) string {
	unit := s.system.Unit(quantity)
	s.values[symbol] = unit.Append(display.TrimZeros(display.Significant(unit.FromSI(value), digits)))
	return s.values[symbol]
}

var symbols = regexp.MustCompile(`\{[^}]*\}`)

// Add adds a step, unless its result or a value in its formula is not known.
func (s *Sheet) Add(name, symbol, formula string, quantity display.Quantity, result rating.Optional, note string) {
	filled := symbols.ReplaceAllStringFunc(formula, func(braced string) string {
		value := cmp.Or(s.values[strings.Trim(braced, "{}")], display.Absent)
		if strings.HasPrefix(value, "-") {
			return "(" + value + ")"
		}
		return value
	})
	if !result.Known || strings.Contains(filled, display.Absent) {
		return
	}
	formula = strings.NewReplacer("{", "", "}", "").Replace(formula)
	step := Step{Name: name, Symbol: symbol, Formula: formula, Filled: filled, Result: s.Given(symbol, quantity, result.Value), Note: note}
	if filled == formula || filled == step.Result {
		step.Filled = ""
	}
	s.Steps = append(s.Steps, step)
}

// Known is a result that is known.
func Known(value float64) rating.Optional {
	return rating.Optional{Value: value, Known: !math.IsNaN(value)}
}

// GivenPoint gives the symbols of an operating point their values.
func (s *Sheet) GivenPoint(p *rating.Point) {
	for symbol, value := range map[string]float64{"Th,in": p.HotIn, "Th,out": p.HotOut, "Tc,in": p.ColdIn, "Tc,out": p.ColdOut} {
		s.Given(symbol, display.Temperature, value)
	}
	for side, stream := range map[string]*rating.Stream{"h": &p.Hot, "c": &p.Cold} {
		s.Given("ṁ"+side, display.MassFlow, stream.Flow)
		s.Given("Cp,"+side, display.SpecificHeat, stream.Cp)
		s.Given("L"+side, display.LatentHeat, stream.LatentHeat)
	}
	s.Given("A", display.Area, p.Area)
}

// AddDuties adds the heat balance of a rated point.
func (s *Sheet) AddDuties(p *rating.Point, r *rating.Result) {
	hotHeat, coldHeat := "{Cp,h} · ({Th,in} − {Th,out})", "{Cp,c} · ({Tc,out} − {Tc,in})"
	if p.Hot.PhaseChange {
		hotHeat = "{Lh}"
	}
	if p.Cold.PhaseChange {
		coldHeat = "{Lc}"
	}
	s.Add("Hot duty", "Qh", "{ṁh} · "+hotHeat, display.Duty, r.HotDuty, "")
	s.Add("Cold duty", "Qc", "{ṁc} · "+coldHeat, display.Duty, r.ColdDuty, "")
	s.Add("Imbalance", "ΔQ", "({Qh} − {Qc}) / (({Qh} + {Qc}) / 2)", display.Share, r.Imbalance, "")
	switch r.HotWeight {
	case 1:
		s.Add("Duty", "Q", "{Qh}", display.Duty, r.Duty, "")
	case 0:
		s.Add("Duty", "Q", "{Qc}", display.Duty, r.Duty, "")
	case 0.5:
		s.Add("Duty", "Q", "({Qh} + {Qc}) / 2", display.Duty, r.Duty, "")
	default:
		s.Given("w", display.Ratio, r.HotWeight)
		s.Add("Duty", "Q", "{w} · {Qh} + (1 − {w}) · {Qc}", display.Duty, r.Duty, "The side with the more accurate instruments has the greater weight.")
	}
	if p.Hot.Flow == 0 {
		s.Add("Inferred hot flow", "ṁh", "{Q} / ("+hotHeat+")", display.MassFlow, r.HotFlow, "")
	}
	if p.Cold.Flow == 0 {
		s.Add("Inferred cold flow", "ṁc", "{Q} / ("+coldHeat+")", display.MassFlow, r.ColdFlow, "")
	}
}

// EndDifferences returns ΔT1, at the hot inlet's end of a counterflow exchanger, and ΔT2, at the other.
func EndDifferences(t rating.Temperatures) (first, second rating.Optional) {
	return Known(t.HotIn - t.ColdOut), Known(t.HotOut - t.ColdIn)
}

// AddMeanDifference adds the steps from the four temperatures to the corrected LMTD.
func (s *Sheet) AddMeanDifference(p *rating.Point, r *rating.Result) {
	first, second := EndDifferences(p.Temperatures)
	s.Add("Difference at the hot end", "ΔT1", "{Th,in} − {Tc,out}", display.TemperatureDifference, first, "")
	s.Add("Difference at the cold end", "ΔT2", "{Th,out} − {Tc,in}", display.TemperatureDifference, second, "")
	if s.values["ΔT1"] == s.values["ΔT2"] {
		s.Add("Log mean difference", "LMTD", "{ΔT1}", display.TemperatureDifference, r.LMTD, "The two ends are alike.")
	} else {
		s.Add("Log mean difference", "LMTD", "({ΔT1} − {ΔT2}) / ln({ΔT1} / {ΔT2})", display.TemperatureDifference, r.LMTD, "")
	}
	s.Add("Capacity ratio", "R", "({Th,in} − {Th,out}) / ({Tc,out} − {Tc,in})", display.Ratio, r.R, "")
	s.Add("Cold side's effectiveness", "P", "({Tc,out} − {Tc,in}) / ({Th,in} − {Tc,in})", display.Ratio, r.P, "")
	formula, note := "F({R}, {P})", display.Sentence(display.Geometry(p.Geometry))
	switch {
	case p.HotIn == p.HotOut || p.ColdIn == p.ColdOut:
		formula, note = "", "One side keeps its temperature, so the arrangement does not matter."
	case p.Arrangement == rating.Counterflow:
		formula = ""
	case p.Arrangement == rating.ShellAndTube && p.Shells <= 1 && s.values["R"] != "1" && r.Ft.Known:
		s.Add("", "S", "√({R}² + 1)", display.Ratio, Known(math.Hypot(r.R.Value, 1)), "")
		formula = "{S} · ln((1 − {P}) / (1 − {R} · {P})) / (({R} − 1) · ln((2 − {P} · ({R} + 1 − {S})) / (2 − {P} · ({R} + 1 + {S}))))"
	default:
		note += " Ft is the NTU that counterflow needs for this R and P, over the NTU that this arrangement needs."
	}
	s.Add("Correction factor", "Ft", formula, display.Ratio, r.Ft, note)
	s.Add("Corrected LMTD", "ΔTm", "{Ft} · {LMTD}", display.TemperatureDifference, r.CorrectedLMTD, "")
}

// AddCoefficient adds U or, with no area, UA.
func (s *Sheet) AddCoefficient(r *rating.Result) {
	s.Add("Actual coefficient", "U", "{Q} / ({A} · {ΔTm})", display.Coefficient, r.U, "")
	if !r.U.Known {
		s.Add("Conductance", "UA", "{Q} / {ΔTm}", display.Conductance, r.UA, "")
	}
}

// AddFouling adds Rf, from the symbols U and Uclean.
func (s *Sheet) AddFouling(rf rating.Optional) {
	s.Add("Fouling resistance", "Rf", "1 / {U} − 1 / {Uclean}", display.Resistance, rf, "")
}

package calculator

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/chart"
	"github.com/hxmon/hxmon/internal/present/figure"
	"github.com/hxmon/hxmon/internal/present/pdf"
	"github.com/hxmon/hxmon/internal/present/working"
	"github.com/hxmon/hxmon/rating"
)

// Sheet is a result written out for people. The terminal, the page and the PDF all show it.
type Sheet struct {
	Geometry string
	// Impossible is the reason as a sentence, or empty.
	Impossible string
	Notes      []string
	Given      Section
	Results    []Section
	// Shells has no rows when shell counts do not matter.
	Shells  ShellTable
	Curve   *chart.Chart
	Working []working.Step

	system display.System
}

// Section is a group of lines.
type Section struct {
	Title string
	Lines []Line
}

// Line is one number.
type Line struct {
	Label, Number, Unit string
	Abnormal            bool
}

// ShellTable compares shell counts.
type ShellTable struct {
	Titles []string
	// The row of the given count is bold, and one whose Ft is low or has no value is abnormal.
	Rows []pdf.Row
}

// Sheet writes the result out in a system of units.
func (r *Result) Sheet(system display.System) *Sheet {
	s := &Sheet{Geometry: display.Geometry(r.Input.Geometry), Notes: r.Notes(), system: system}
	if r.Impossible != nil {
		s.Impossible = display.Sentence(r.Impossible.Error())
	}
	s.Given, s.Results, s.Shells = s.given(r), s.results(r), s.shellTable(r)
	s.Working = r.working(system)
	others := []int{r.Input.Shells + 1, r.Input.Shells + 2}
	if r.ShellsNeeded > 0 {
		others = []int{r.ShellsNeeded, r.ShellsNeeded + 1}
	}
	s.Curve = figure.FtCurve(r.Input.Geometry, &r.Values, LowFt, others...)
	return s
}

// line is empty for a number that is not known.
func (s *Sheet) line(label string, quantity display.Quantity, number rating.Optional) Line {
	if !number.Known {
		return Line{}
	}
	unit := s.system.Unit(quantity)
	return Line{Label: label, Number: unit.Precise(number.Value), Unit: unit.Name}
}

func (s *Sheet) field(r *Result, field result.Field) Line {
	return s.line(field.Label(), field.Quantity(), r.get(field))
}

func section(title string, lines ...Line) Section {
	return Section{title, slices.DeleteFunc(lines, func(line Line) bool { return line.Label == "" })}
}

func (s *Sheet) given(r *Result) Section {
	in := &r.Input
	given := section("Given",
		s.field(r, result.HotIn), s.field(r, result.HotOut), s.field(r, result.HotFlow),
		s.line("Hot Cp", display.SpecificHeat, positive(in.Hot.Cp)), s.line("Hot latent heat", display.LatentHeat, positive(in.Hot.LatentHeat)),
		s.field(r, result.ColdIn), s.field(r, result.ColdOut), s.field(r, result.ColdFlow),
		s.line("Cold Cp", display.SpecificHeat, positive(in.Cold.Cp)), s.line("Cold latent heat", display.LatentHeat, positive(in.Cold.LatentHeat)),
		s.line("Area", display.Area, positive(in.Area)), s.line("U", display.Coefficient, positive(in.U)),
		s.field(r, result.CleanU), s.line("Target duty", display.Duty, positive(in.TargetDuty)),
	)
	if r.PredictedDuty.Known {
		given.Lines = slices.DeleteFunc(given.Lines, func(line Line) bool {
			return line.Label == result.HotOut.Label() || line.Label == result.ColdOut.Label()
		})
	}
	for i := range given.Lines {
		given.Lines[i].Number = display.TrimZeros(given.Lines[i].Number)
	}
	return given
}

func (s *Sheet) results(r *Result) []Section {
	ft, imbalance, duty, inferred := s.field(r, result.Ft), s.field(r, result.Imbalance), s.field(r, result.Duty), s.field(r, result.InferredFlow)
	ft.Abnormal, imbalance.Abnormal = value(r.get(result.Ft)) < LowFt, r.balanceNote() != ""
	if r.Values.Has(result.Imbalance) {
		duty.Label += " (" + string(r.Input.Basis) + ")"
	} else {
		duty = Line{}
	}
	if r.Values.Has(result.InferredFlow) {
		inferred.Label = "Inferred hot flow"
		if r.Input.Hot.Flow > 0 {
			inferred.Label = "Inferred cold flow"
		}
	}
	first, second := working.EndDifferences(r.Input.Temperatures)
	sections := []Section{
		section("Temperature difference", s.line("ΔT1", display.TemperatureDifference, first), s.line("ΔT2", display.TemperatureDifference, second),
			s.field(r, result.R), s.field(r, result.P), s.field(r, result.LMTD), ft, s.field(r, result.CorrectedLMTD)),
		section("From the streams, ṁ·Cp·ΔT", s.field(r, result.HotDuty), s.field(r, result.ColdDuty), duty, imbalance, inferred,
			s.field(r, result.UA), s.field(r, result.U)),
		section("From U·A·Ft·LMTD",
			s.line("Rated duty", display.Duty, r.RatedDuty),
			s.line("Rated over hot duty", display.Share, r.RatedOverHot), s.line("Rated over cold duty", display.Share, r.RatedOverCold),
			s.line("Required area", display.Area, r.RequiredArea), s.line("Area margin", display.Share, r.AreaMargin),
			s.line("Required U", display.Coefficient, r.RequiredU)),
		section("Fouling, 1/U − 1/clean U", s.field(r, result.Rf)),
	}
	if r.PredictedDuty.Known {
		// The other sections would only give the inputs back.
		sections = []Section{section("Predicted", s.field(r, result.HotOut), s.field(r, result.ColdOut), s.line("Duty", display.Duty, r.PredictedDuty),
			inferred, s.line("U", display.Coefficient, positive(r.Input.U)), s.field(r, result.CleanU),
			s.line("Required U", display.Coefficient, r.RequiredU)), sections[0]}
	}
	return slices.DeleteFunc(sections, func(s Section) bool { return len(s.Lines) == 0 })
}

func (r *Result) working(system display.System) []working.Step {
	in, w := &r.Input, working.New(system)
	w.GivenPoint(&in.Point)
	w.Given("U", display.Coefficient, in.U)
	w.Given("Uclean", display.Coefficient, in.CleanU)
	if r.PredictedDuty.Known {
		r.addPrediction(w)
		w.AddMeanDifference(&in.Point, &r.rated)
		w.Add("Check", "Q", "{U} · {A} · {ΔTm}", display.Duty, r.RatedDuty, "")
		return w.Steps
	}
	w.AddMeanDifference(&in.Point, &r.rated)
	w.AddDuties(&in.Point, &r.rated)
	w.Add("Rated duty", "Qrated", "{U} · {A} · {ΔTm}", display.Duty, r.RatedDuty, "With the given U.")
	w.Given("Qneeded", display.Duty, cmp.Or(in.TargetDuty, r.rated.Duty.Value))
	w.Add("Required area", "Aneeded", "{Qneeded} / ({U} · {ΔTm})", display.Area, r.RequiredArea, "")
	w.Add("Required U", "Uneeded", "{Qneeded} / ({A} · {ΔTm})", display.Coefficient, r.RequiredU, "")
	w.AddCoefficient(&r.rated)
	w.AddFouling(r.get(result.Rf))
	return w.Steps
}

// shellTable keeps the columns that have a number for some count.
func (s *Sheet) shellTable(r *Result) ShellTable {
	table := ShellTable{Titles: []string{"Shells"}}
	var columns [4][]Line
	for _, option := range r.withOtherShells() {
		table.Rows = append(table.Rows, pdf.Row{
			Cells: []string{strconv.Itoa(option.Input.Shells)}, Bold: option.Input.Geometry == r.Input.Geometry, Abnormal: option.Values.Number(result.Ft) < LowFt,
		})
		for i, line := range []Line{
			s.field(option, result.Ft), s.field(option, result.CorrectedLMTD),
			s.line("Rated duty", display.Duty, option.RatedDuty), s.line("Required area", display.Area, option.RequiredArea),
		} {
			columns[i] = append(columns[i], line)
		}
	}
	for _, lines := range columns {
		known := section("", slices.Clone(lines)...).Lines
		if len(known) == 0 {
			continue
		}
		table.Titles = append(table.Titles, strings.TrimSuffix(known[0].Label+", "+known[0].Unit, ", "))
		for i, line := range lines {
			table.Rows[i].Cells = append(table.Rows[i].Cells, cmp.Or(line.Number, display.Absent))
		}
	}
	if len(table.Titles) == 1 {
		return ShellTable{}
	}
	return table
}

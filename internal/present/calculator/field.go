package calculator

import (
	"math"
	"slices"
	"strconv"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/units"
	"github.com/hxmon/hxmon/rating"
)

// Field is one input. Its Name is that of the flag, the form's control and the API's parameter.
type Field struct {
	Name, Group, Label string
	// Help is the flag's, with its argument in back quotes.
	Help string
	// Choices, where there are any, start with the default.
	Choices []string
	// Rare marks a field that few calculations need.
	Rare bool

	// quantity is Ratio, which has no unit, for a count or a choice.
	quantity display.Quantity
}

// Fields lists every input, in the order of the form.
var Fields = slices.Concat(streamFields("hot", "Hot stream"), streamFields("cold", "Cold stream"), []Field{
	{Name: "arrangement", Group: "Exchanger", Label: "Arrangement", Choices: arrangementNames(), Help: "the flow `ARRANGEMENT`"},
	{Name: "shells", Group: "Exchanger", Label: "Shells", Help: "the `NUMBER` of shell passes in series (default 1)"},
	{Name: "parallel-shells", Group: "Exchanger", Label: "Shells in parallel", Rare: true, Help: "the `NUMBER` of equal trains of shells side by side; area and flows are totals (default 1)"},
	{Name: "tube-passes", Group: "Exchanger", Label: "Tube passes", Rare: true, Help: "the `NUMBER` of tube passes in a shell (default 2) or an air cooler (default 1)"},
	{
		Name: "tube-side", Group: "Exchanger", Label: "In the tubes", Rare: true, Choices: []string{"usual", "hot", "cold"},
		Help: "the `STREAM` in the tubes; usual is the hot one in an air cooler, and else the cold one",
	},
	{Name: "rows", Group: "Exchanger", Label: "Tube rows", Rare: true, Help: "the `NUMBER` of tube rows of an air cooler (default 4)"},
	{Name: "area", Group: "Exchanger", Label: "Area", quantity: display.Area, Help: "the heat transfer `AREA` (m2)"},
	{Name: "u", Group: "Exchanger", Label: "U", quantity: display.Coefficient, Help: "the overall `COEFFICIENT` to rate or size with (W/m2K)"},
	{Name: "clean-u", Group: "Exchanger", Label: "Clean U", quantity: display.Coefficient, Help: "the clean unit's `COEFFICIENT` at these flows, for Rf (W/m2K)"},
	{Name: "rf", Group: "Exchanger", Label: "Rf", quantity: display.Resistance, Help: "the fouling `RESISTANCE` that, with the clean U, gives U (m2K/W)"},
	{Name: "duty", Group: "Exchanger", Label: "Target duty", quantity: display.Duty, Help: "the `DUTY` to size for, in place of the streams' (W)"},
	{
		Name: "duty-basis", Group: "Exchanger", Label: "Duty basis", Choices: []string{string(rating.Mean), string(rating.Hot), string(rating.Cold)},
		Help: "the `STREAM` whose duty counts when both are known",
	},
})

func streamFields(side, group string) []Field {
	fields := []Field{
		{Name: "in", Label: "Inlet", quantity: display.Temperature, Help: "inlet `TEMPERATURE` (degC)"},
		{Name: "out", Label: "Outlet", quantity: display.Temperature, Help: "outlet `TEMPERATURE` (degC)"},
		{Name: "flow", Label: "Flow", quantity: display.MassFlow, Help: "mass or volume `FLOW` (kg/s)"},
		{Name: "cp", Label: "Cp", quantity: display.SpecificHeat, Help: "mean heat `CAPACITY` (J/kgK)"},
		{Name: "density", Label: "Density", quantity: display.Density, Rare: true, Help: "`DENSITY`, for a volume flow (kg/m3)"},
		{Name: "latent-heat", Label: "Latent heat", quantity: display.LatentHeat, Rare: true, Help: "latent `HEAT`, if it changes phase (J/kg)"},
		{Name: "passes", Label: "Plate passes", Rare: true, Help: "`NUMBER` of passes in a plate exchanger (default 1)"},
	}
	for i := range fields {
		field := &fields[i]
		field.Name, field.Group, field.Help = side+"-"+field.Name, group, "the "+side+" stream's "+field.Help
	}
	return fields
}

func arrangementNames() []string {
	var names []string
	for _, arrangement := range rating.Arrangements() {
		names = append(names, string(arrangement))
	}
	return names
}

func fieldNamed(name string) *Field {
	return &Fields[slices.IndexFunc(Fields, func(f Field) bool { return f.Name == name })]
}

// Unit is the unit that a form shows beside the field. It is empty for a count or a choice.
func (f *Field) Unit(system display.System) string { return system.Unit(f.quantity).Name }

// Signed reports whether the field may be zero or negative.
func (f *Field) Signed() bool {
	return f.quantity == display.Temperature || f.quantity == display.Resistance
}

func (f *Field) kind() units.Kind { return display.SI.Unit(f.quantity).Kind }

// WithUnit gives a bare number the unit that the form shows beside it. Any other text stays as it is.
func (f *Field) WithUnit(text string, system display.System) string {
	if _, bare := f.bareNumber(text); bare {
		return text + " " + f.Unit(system)
	}
	return text
}

// Convert rewrites a bare number of one system's form for the other's. Any other text stays as it is.
func (f *Field) Convert(text string, from, to display.System) string {
	if number, bare := f.bareNumber(text); bare && from != to {
		return f.Write(from.Unit(f.quantity).ToSI(number), to)
	}
	return text
}

// Write is the bare number that stands for an SI value in a system's form.
func (f *Field) Write(value float64, system display.System) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(system.Unit(f.quantity).FromSI(value), 'g', 7, 64), 64) // FormatFloat wrote it.
	if f.kind() == units.Temperature && math.Abs(rounded) < 1e-9 {                                               // What a conversion leaves of 32 °F.
		return "0"
	}
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

func (f *Field) bareNumber(text string) (float64, bool) {
	number, unit, err := units.Split(text)
	return number, f.kind() != "" && err == nil && unit == ""
}

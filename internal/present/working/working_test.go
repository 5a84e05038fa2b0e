package working

import (
	"go/ast"
	"go/parser"
	"go/token"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/rating"
)

// byHand works out a filled-in formula as a reader would. Kilo-units are multiplied out, and other units dropped.
func byHand(t *testing.T, text string) float64 {
	t.Helper()
	text = regexp.MustCompile(`(\d),(\d{3})`).ReplaceAllString(text, "$1$2")
	text = regexp.MustCompile(`([\d.]+) k(W/K|W|J/kgK|J/kg|Btu/h·°F|Btu/h)`).ReplaceAllString(text, "(1000*$1)")
	text = regexp.MustCompile(` (Btu/h·ft²·°F|h·ft²·°F/Btu|Btu/lb·°F|Btu/lb|lb/h|ft²|°F|W/m²K|m²K/W|kg/s|m²|°C|K)`).ReplaceAllString(text, "")
	text = regexp.MustCompile(`([\d.]+)²`).ReplaceAllString(text, "$1*$1")
	expression, err := parser.ParseExpr(strings.NewReplacer("·", "*", "−", "-", "√", "sqrt", "%", "/100").Replace(text))
	if err != nil {
		t.Fatal(text, err)
	}
	return evaluate(expression)
}

func evaluate(expression ast.Expr) float64 {
	switch e := expression.(type) {
	case *ast.BasicLit:
		value, _ := strconv.ParseFloat(e.Value, 64)
		return value
	case *ast.ParenExpr:
		return evaluate(e.X)
	case *ast.UnaryExpr:
		return -evaluate(e.X)
	case *ast.CallExpr:
		return map[string]func(float64) float64{"ln": math.Log, "sqrt": math.Sqrt}[e.Fun.(*ast.Ident).Name](evaluate(e.Args[0]))
	case *ast.BinaryExpr:
		x, y := evaluate(e.X), evaluate(e.Y)
		return map[token.Token]float64{token.ADD: x + y, token.SUB: x - y, token.MUL: x * y, token.QUO: x / y}[e.Op]
	}
	return math.NaN()
}

// The formulas are only text, so this is what keeps them true to the rating's code.
func TestEveryFormulaGivesItsResult(t *testing.T) {
	oil, water := rating.Stream{Flow: 3, Cp: 2300, FlowAccuracy: 0.01}, rating.Stream{Flow: 2.2, Cp: 4180, FlowAccuracy: 0.02}
	cooler := rating.Temperatures{HotIn: 180, HotOut: 120, ColdIn: 40, ColdOut: 90}
	for name, point := range map[string]rating.Point{
		"two meters": {Temperatures: cooler, Hot: oil, Cold: water, Area: 15},
		"mean duty":  {Temperatures: cooler, Hot: oil, Cold: water, Area: 15, Basis: rating.Mean},
		"one meter":  {Temperatures: cooler, Hot: rating.Stream{Cp: 2300}, Cold: water, Area: 15},
		"equal ends": {Temperatures: rating.Temperatures{HotIn: 180, HotOut: 130, ColdIn: 40, ColdOut: 90}, Hot: oil, Cold: rating.Stream{Cp: 4180}, Area: 15},
		"brine":      {Temperatures: rating.Temperatures{HotIn: 5, HotOut: -2, ColdIn: -20, ColdOut: -15}, Hot: oil, Area: 2},
		"steam": {
			Temperatures: rating.Temperatures{HotIn: 150, HotOut: 150, ColdIn: 40, ColdOut: 90},
			Hot:          rating.Stream{Flow: 0.21, PhaseChange: true, LatentHeat: 2114e3}, Cold: water, Area: 15,
		},
	} {
		point.Arrangement = rating.ShellAndTube
		rated, err := rating.Rate(&point)
		if err != nil {
			t.Fatal(name, err)
		}
		for _, system := range []display.System{display.SI, display.US} {
			s := New(system)
			s.GivenPoint(&point)
			s.Given("Uclean", display.Coefficient, 900)
			s.AddMeanDifference(&point, &rated)
			s.AddDuties(&point, &rated)
			s.AddCoefficient(&rated)
			s.AddFouling(Known(rating.Fouling(rated.U.Value, 900)))
			if len(s.Steps) < 11 {
				t.Errorf("%s: only %d steps", name, len(s.Steps))
			}
			checkByHand(t, name, s.Steps)
		}
	}
}

func checkByHand(t *testing.T, name string, steps []Step) {
	t.Helper()
	for _, step := range steps {
		if step.Filled == "" || strings.HasPrefix(step.Filled, "F(") {
			continue
		}
		got, want := byHand(t, step.Filled), byHand(t, step.Result)
		if !(math.Abs(got-want) <= 1e-2*math.Abs(want)) { // A difference of two close values keeps few of their digits.
			t.Errorf("%s: %s; by hand, %v", name, step.Equation(), got)
		}
	}
}

package calculator

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"flag"
	"io"
	"math"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/result"
)

const example = "hot-in=180 hot-out=120 cold-in=40 cold-out=90 "

// parse reads inputs written as name=value, where a later one replaces an earlier.
func parse(inputs string) (Input, error) {
	texts := map[string]string{}
	for pair := range strings.FieldsSeq(inputs) {
		name, text, _ := strings.Cut(pair, "=")
		texts[name] = text
	}
	return Parse(func(name string) string { return texts[name] })
}

func calculate(t *testing.T, inputs string) map[string]any {
	t.Helper()
	in, err := parse(inputs)
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	var object map[string]any
	if err := errors.Join(json.NewEncoder(&out).Encode(Calculate(&in)), json.Unmarshal(out.Bytes(), &object)); err != nil {
		t.Fatal(err)
	}
	return object
}

func TestKnownResults(t *testing.T) {
	const (
		fahrenheit  = 5.0 / 9
		coefficient = 5.678263341
	)
	kern := func(hot, cold [4]string, rest string) string {
		for side, values := range map[string][4]string{"hot": hot, "cold": cold} {
			rest += " " + side + "-in=" + values[0] + "°F " + side + "-out=" + values[1] + "°F " +
				side + "-flow=" + values[2] + "lb/h " + side + "-cp=" + values[3] + "Btu/lb·°F"
		}
		return rest
	}
	first := map[string]float64{"r": 1.2, "p": 0.3571, "ft": 0.9262, "corrected_lmtd_k": 78.6398, "rated_duty_w": 412859}
	for name, c := range map[string]struct {
		inputs string
		want   map[string]float64
		absent []string
	}{
		"celsius": {example + "u=350 area=15", first, []string{"duty_w", "u_w_m2k", "required_area_m2", "shells_needed", "reason", "notes"}},
		"kelvin":  {"hot-in=453.15K hot-out=393.15K cold-in=313.15K cold-out=363.15K u=350 area=15", first, nil},
		"Kern 7.3": {
			kern([4]string{"390", "200", "43800", "0.605"}, [4]string{"100", "170", "149000", "0.49"}, "area=661.83ft2 clean-u=69.84Btu/h.ft2.F"),
			map[string]float64{"lmtd_k": 152.196 * fahrenheit, "ft": 0.89169, "u_w_m2k": 56.478 * coefficient, "rf_m2k_w": (1/56.478 - 1/69.84) / coefficient}, nil,
		},
		"Kern 7.4": {
			kern([4]string{"93", "85", "175000", "1"}, [4]string{"75", "80", "280000", "1"}, "area=502.53ft² clean-u=539.2Btu/h·ft²·°F"),
			map[string]float64{"lmtd_k": 11.4345 * fahrenheit, "ft": 0.94655, "u_w_m2k": 257.40 * coefficient, "rf_m2k_w": (1/257.40 - 1/539.2) / coefficient}, nil,
		},
		"Kern 8.1": {
			kern([4]string{"358", "100", "49600", "0.545"}, [4]string{"90", "120", "233000", "1"}, "shells=2 area=1426.29ft2 clean-u=101.5Btu/hft2F"),
			map[string]float64{"lmtd_k": 71.931 * fahrenheit, "ft": 0.92429, "u_w_m2k": 73.63 * coefficient, "rf_m2k_w": (1/73.63 - 1/101.5) / coefficient}, nil,
		},
		"condenser, with one temperature in two units": {
			"hot-in=30 hot-out=86F cold-in=14 cold-out=22 area=45 u=2100 hot-latent-heat=2431kJ/kg hot-flow=0.45",
			map[string]float64{"lmtd_k": 11.5416, "ft": 1, "rated_duty_w": 1090700, "hot_duty_w": 0.45 * 2431e3}, nil,
		},
		"steam reboiler": {"hot-in=150 hot-out=150 cold-in=110 cold-out=110 u=1000 area=10", map[string]float64{"rated_duty_w": 4e5}, []string{"reason"}},
		"rated against both streams": {
			example + "u=350 area=15 hot-flow=3 hot-cp=2.3kJ/kgK cold-flow=2 cold-cp=4180",
			map[string]float64{
				"duty_w": 416e3, "imbalance": -4.0 / 416, "rated_over_hot_duty": 412.85892/414 - 1, "rated_over_cold_duty": 412.85892/418 - 1,
				"required_area_m2": 15 * 416 / 412.85892,
			}, []string{"inferred_flow_kg_s"},
		},
		"a target goes before the streams": {
			example + "u=350 area=15 duty=400kW hot-flow=3 hot-cp=2300 cold-cp=4180",
			map[string]float64{"required_area_m2": 400e3 / 350 / 78.6398, "required_u_w_m2k": 400e3 / 15 / 78.6398, "inferred_flow_kg_s": 414e3 / 4180 / 50},
			[]string{"imbalance", "cold_duty_w", "cold_flow_kg_s"},
		},
		"volume flow and cold basis": {
			example + "hot-flow=3 hot-cp=2300 cold-flow=7.2m3/h cold-density=1000 cold-cp=4180 duty-basis=cold", map[string]float64{"duty_w": 418e3}, nil,
		},
		"Rf of a given U": {example + "u=350 clean-u=420", map[string]float64{"rf_m2k_w": 1.0/350 - 1.0/420}, nil},
		"low Ft":          {example + "hot-out=90 cold-out=110", map[string]float64{"shells_needed": 2}, []string{"reason"}},
		"no Ft": {
			example + "hot-out=70 cold-out=150 u=350 area=15 clean-u=420 hot-flow=1 hot-cp=2000",
			map[string]float64{"r": 1, "lmtd_k": 30, "hot_duty_w": 220e3, "shells_needed": 4}, []string{"ft", "rated_duty_w", "ua_w_k", "rf_m2k_w"},
		},
		"no exchanger": {example + "cold-out=190", map[string]float64{"r": 0.4}, []string{"lmtd_k", "shells_needed"}},
	} {
		got := calculate(t, c.inputs)
		for key, want := range c.want {
			if number, ok := got[key].(float64); !ok || math.Abs(number/want-1) > 2e-4 {
				t.Errorf("%s: %s is %v, want %v", name, key, got[key], want)
			}
		}
		for _, key := range c.absent {
			if got[key] != nil {
				t.Errorf("%s: %s is %v, want none", name, key, got[key])
			}
		}
	}
}

func TestReferenceFt(t *testing.T) {
	data, err := os.ReadFile("../../../rating/testdata/ft.csv")
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		inputs := ""
		for i, name := range rows[0][:6] {
			inputs += strings.ReplaceAll(name, "_", "-") + "=" + row[i] + " "
		}
		got := calculate(t, inputs)
		if row[6] == "infeasible" {
			if got["status"] != "infeasible" || got["ft"] != nil {
				t.Errorf("%s: got %v, want it infeasible", inputs, got)
			}
			continue
		}
		for key, cell := range map[string]string{"lmtd_k": row[6], "ft": row[7]} {
			want, _ := json.Number(cell).Float64()
			if number, _ := got[key].(float64); !(math.Abs(number/want-1) <= 1e-9) {
				t.Errorf("%s: %s is %v, want %q", inputs, key, got[key], cell)
			}
		}
	}
}

func TestNotes(t *testing.T) {
	for inputs, want := range map[string]string{
		"hot-out=90 cold-out=110":                         "It takes 2 shells in series",
		"arrangement=parallel hot-out=80":                 "A shell-and-tube exchanger would take 2 shells",
		"hot-out=40.01 cold-out=179.99":                   "Not even 100 shells",
		"hot-flow=3 hot-cp=2.3":                           "If it is in kJ/kgK",
		"cold-flow=3":                                     "no Cp",
		"hot-out=180 hot-flow=3 hot-cp=4000":              "needs a latent heat",
		"hot-flow=3 hot-cp=2300 cold-flow=1 cold-cp=4180": "differ by 66%",
		"hot-flow=3 hot-cp=2300 u=700 area=15":            "99% above",
		"u=500 clean-u=420":                               "Rf is negative",
		"clean-u=420":                                     "There is no Rf",
	} {
		if notes, _ := calculate(t, example+inputs)["notes"].(string); !strings.Contains(notes, want) {
			t.Errorf("%s: the notes %q lack %q", inputs, notes, want)
		}
	}
}

func TestMistakesNameTheirField(t *testing.T) {
	for inputs, want := range map[string]string{
		"hot-in=":                          "hot-in: missing",
		"hot-in=NaN":                       `hot-in: "NaN" does not start with a number`,
		"cold-in=-5K":                      `cold-in: "-5K" is not above absolute zero`,
		"area=0":                           `area: "0" must be above zero`,
		"area=1,5":                         `area: "1,5" is ambiguous`,
		"u=350kW":                          `u: "kW" is a unit of duty`,
		"shells=1.5":                       "shells: \"1.5\" must be a whole number",
		"shells=2 arrangement=counterflow": "shells: only shell-and-tube",
		"arrangement=counter-flow":         `did you mean "counterflow"?`,
		"hot-flow=50gpm":                   "hot-density: missing",
		"hot-latent-heat=2000kJ/kg":        "hot-latent-heat: a stream that changes phase has one temperature",
		"duty-basis=hot":                   "duty-basis: the hot stream has no flow",
	} {
		var mistakes Mistakes
		if _, err := parse(example + inputs); !errors.As(err, &mistakes) || len(mistakes) != 1 || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want one mistake with %q", inputs, err, want)
		}
	}
}

func TestAnyAcceptedInputGivesValidOutput(t *testing.T) {
	extremes := rapid.SampledFrom([]string{"1e-320", "1e-9", "1", "40", "90", "120", "180", "1e9", "1e308"})
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		_ = flag.Set("rapid.seed", "1")
	}
	rapid.Check(t, func(t *rapid.T) {
		inputs := example
		for _, field := range Fields {
			switch {
			case field.Name == "arrangement":
				inputs += "arrangement=" + rapid.SampledFrom(field.Choices).Draw(t, field.Name) + " "
			case field.kind() != "" && !field.Rare && field.Name != "rf" && rapid.Bool().Draw(t, "give "+field.Name):
				inputs += field.Name + "=" + extremes.Draw(t, field.Name) + " "
			}
		}
		in, err := parse(inputs)
		if err != nil {
			t.Fatal(err)
		}
		result := Calculate(&in)
		var out strings.Builder
		sheet := result.Sheet(display.US)
		curve, err := sheet.Curve.HTML()
		if err := errors.Join(err, json.NewEncoder(io.Discard).Encode(result), result.WriteCSV(&out), sheet.WriteText(&out)); err != nil {
			t.Fatal(inputs, err)
		}
		if text := out.String() + string(curve); strings.Contains(text, "NaN") || strings.Contains(text, "+Inf") || strings.Contains(text, "-Inf") {
			t.Fatalf("%s gives:\n%.2000s", inputs, text)
		}
	})
}

func TestPredictedOutletsRateBackToTheGivenFouling(t *testing.T) {
	const streams = "hot-in=180 cold-in=30 cold-flow=2 cold-cp=4180 area=15 clean-u=420 rf=0.0005 "
	for _, hot := range []string{"hot-flow=3 hot-cp=2300", "hot-flow=3 hot-cp=2300 arrangement=parallel", "hot-flow=1 hot-cp=2300 shells=3", "hot-latent-heat=2e6", "hot-out=180"} {
		in, err := parse(streams + hot)
		if err != nil {
			t.Fatal(hot, err)
		}
		r := Calculate(&in)
		if math.Abs(r.Values.Number(result.Rf)-0.0005) > 1e-12 || math.Abs(r.Values.Number(result.Duty)/r.PredictedDuty.Value-1) > 1e-9 {
			t.Errorf("%s: Rf %v, duty %v", hot, r.Values.Number(result.Rf), r.PredictedDuty)
		}
	}
	// Steam at 180 °C: ε = 1 − exp(−NTU).
	in, _ := parse(streams + "hot-out=180")
	if got, want := Calculate(&in).Input.ColdOut, 180-150*math.Exp(-15/(1.0/420+0.0005)/(2*4180)); math.Abs(got-want) > 1e-9 {
		t.Errorf("the cold outlet is %v, want %v", got, want)
	}
	for inputs, want := range map[string]string{
		"hot-flow=3":                         "cold-out: missing",
		"hot-flow=3 hot-cp=2300 hot-out=120": "cold-out: missing",
		"hot-flow=3 hot-cp=2300 hot-in=20":   "hot-in: must be above",
		"hot-flow=3 hot-cp=2300 u=300":       "rf: goes with",
		"hot-flow=3 hot-cp=2300 rf=-1":       "no resistance",
	} {
		if _, err := parse(streams + inputs); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", inputs, err, want)
		}
	}
}

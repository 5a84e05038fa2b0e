package config

import (
	"reflect"
	"strings"
	"testing"
	"time"
)

const typedConfig = `interval: 1 min # a comment
exchangers:
  - id: E-1
    name: "Crude: first"
    arrangement: shell-and-tube
    area: 20 m2
    fouling_limit: 5e-4 m2K/W
    baseline: {from: 2025-01-06 12:00, to: 2025-02-05}
    hot:
      inlet: {tag: "TI #1", unit: degC, min: -5 degC}
      outlet: {mean: ['TI2', 'TI3'], unit: degC}
      flow: 5 kg/s
      cp: 4.18 kJ/kgK
    cold: {inlet: -2 degC, outlet: 40 degC}
`

func TestPastedCharactersCountAsTyped(t *testing.T) {
	want, err := Parse([]byte(typedConfig), "a.yaml")
	if err != nil {
		t.Fatal(err)
	}
	want.Warnings = nil
	for name, pairs := range map[string][]string{
		"no-break spaces":  {"TI #", "TI #", "Crude: ", "Crude: ", " ", "\u00a0"},
		"other spaces":     {"  ", "\u2003\u3000", "20 ", "20\u202f", "1 min", "1\u2009min", "\n", "\u00a0\r\n"},
		"invisible":        {"area", "\u200bar\u00adea", "E-1", "\u202aE-1\u202c", "degC", "degC\u200d", "hot:", "\ufeffhot:\u2060"},
		"dashes":           {"E-1", "E-1", "  - ", "  – ", "-and-", "‑and‑", "e-4", "e−4", "-5", "–5", "-2 ", "−2 ", "2025-01-06", "2025‐01‐06"},
		"bullets":          {"  - ", "  • "},
		"quotes":           {`"Crude: first"`, "“Crude: first”", `"TI #1"`, "„TI #1“", "'TI2'", "‘TI2’", "'TI3'", "«TI3»"},
		"full width":       {"area: 20", "area：２０"},
		"in quoted values": {"1 min", "\"1\u00a0min\u200b\""},
	} {
		got, err := Parse([]byte(strings.NewReplacer(pairs...).Replace(typedConfig)), "a.yaml")
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		if got.Warnings = nil; !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v\nwant %+v", name, got, want)
		}
	}
}

func TestNamesAndSecretsKeepTheirCharacters(t *testing.T) {
	const name, password = "“Big” cooler – north：1", "p–w\u00a0“x”"
	cfg, err := Parse([]byte(strings.Replace(typedConfig, `"Crude: first"`, name, 1)+"http: {password: '"+password+"'} # a\u00a0b\n"), "a.yaml")
	if err != nil || cfg.Exchangers[0].Name != name || cfg.HTTP.Password.Reveal() != password || strings.Contains(Problems(cfg.Warnings).Error(), "no-break") {
		t.Errorf("got %+v, %v", cfg, err)
	}
}

func TestScaleAndOffset(t *testing.T) {
	parse := func(outlet string) (*Config, error) {
		return Parse([]byte(strings.Replace(typedConfig, "{mean: ['TI2', 'TI3'], unit: degC}", outlet, 1)), "a.yaml")
	}
	cfg, err := parse("{mean: [A, {tag: B, scale: 0.01}], unit: degC, scale: 0.1, offset: -50}")
	if err != nil || cfg.Tags[0].Scale != 0 || cfg.Tags[1].Scale != 0.1 || cfg.Tags[2].Scale != 0.01 || cfg.Tags[2].Offset != -50 {
		t.Fatalf("got %+v, %v", cfg, err)
	}
	if cfg.SetInterval(time.Hour); cfg.Tags[0].MaxAge != 2*time.Hour {
		t.Errorf("max_age is %v", cfg.Tags[0].MaxAge)
	}
	for outlet, says := range map[string]string{
		"{tag: A, unit: degC, scale: 0}": "must not be zero", "{value: 5 degC, offset: 1}": "a constant has no scale", `{tag: "TI #1", unit: degC, scale: 2}`: "another scale",
	} {
		if _, err := parse(outlet); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%s: %v", outlet, err)
		}
	}
}

func FuzzPastedText(f *testing.F) {
	f.Add("a: “b”, c\u00a0# d\n– e：‘f’")
	f.Fuzz(func(t *testing.T, text string) {
		if repaired, _ := repairPasted([]byte(text)); strings.Count(string(repaired), "\n") != strings.Count(text, "\n") {
			t.Errorf("%q has other lines than %q", repaired, text)
		}
	})
}

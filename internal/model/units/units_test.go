package units

import (
	"math"
	"strings"
	"testing"
	"time"
)

// The wanted values are the usual conversion factors to seven digits.
func TestSpellings(t *testing.T) {
	for _, c := range []struct {
		kind  Kind
		want  float64
		texts []string
	}{
		{Temperature, 100, []string{"100", "100 degC", "100°C", "100 ºC", "100 ℃", "100 C", "100 deg C", "212 °F", "212 DEGF", "373.15 K", "671.67 degR", "100 celsius"}},
		{Temperature, -40, []string{"-40 degF", "−40 °C"}},
		{TemperatureDifference, 0.5, []string{"0.5 K", "0.5 degC", "0.9 °F"}},
		{MassFlow, 1, []string{"3600 kg/h", "3600 KG/HR", "3.6 t/h", "3.6 tph", "60 kg/min", "86.4 t/d", "7936.641 lb/h", "7.936641 klb/hr"}},
		{VolumeFlow, 6.309020e-5, []string{"1 gpm", "1 GPM", "1 gal/min", "3.785412 L/min", "0.2271247 m³/h", "0.2271247 m^3/hr"}},
		{VolumeFlow, 0.1589873 / 86400, []string{"1 bbl/d", "1 BPD", "1 bbl/day", "0.001 kbpd"}},
		{Area, 0.09290304, []string{"1 ft2", "1 ft²", "1 sq ft", "0.09290304 m²"}},
		{Power, 293071.07, []string{"1 MMBtu/h", "1e6 Btu/hr", "293.07107kW", "0.29307107 MW", "251995.76 kcal/h"}},
		{Coefficient, 5.678263, []string{"1 Btu/h·ft²·°F", "1 Btu/(hr-ft2-F)", "1 BTU/ft2/h/degF", "5.678263 W/m2K", "5.678263 W/(m²·K)", "5.678263 W/m2/degC", "4.882428 kcal/h.m2.C"}},
		{Resistance, 0.1761102, []string{"1 h·ft²·°F/Btu", "1 hr.ft2.F/Btu", "0.1761102 m2K/W", "176.1102 m²·K/kW", "0.1761102 K.m2/W", "0.2048161 m2 h degC/kcal"}},
		{SpecificHeat, 4186.8, []string{"1 Btu/lb·°F", "1 kcal/kg°C", "4.1868kJ/kgK", "4.1868 kJ/kg/K", "4186.8 J/(kg K)", "1 cal/g.C"}},
		{Density, 16.01846, []string{"1 lb/ft3", "16.01846 kg/m³", "0.01601846 g/cm3"}},
		{Pressure, 790800.7, []string{"100 psig", "6.894757 barg", "6.894757 bar(g)", "7.908007 bara", "790.8007 kPa abs", "7.030696 kg/cm2g"}},
		{PressureDifference, 6894.757, []string{"1 psi", "1 psid", "68.94757 mbar", "6.894757 kPa"}},
	} {
		for _, text := range c.texts {
			if got, err := Parse(text, c.kind); err != nil || math.Abs(got/c.want-1) > 5e-7 {
				t.Errorf("%q is %.9g (%v), want %.9g", text, got, err, c.want)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		text string
		kind Kind
		want string
	}{
		{"1,500 kg/h", MassFlow, "ambiguous"},
		{"10 800 kg/h", MassFlow, "ambiguous"},
		{"1.500.000 kg/h", MassFlow, "ambiguous"},
		{"5 bar", Pressure, "gauge or absolute"},
		{"2 MBtu/h", Power, "kBtu or MMBtu"},
		{"2 tons/h", MassFlow, "metric tonne"},
		{"3 kg/h", Temperature, "a unit of mass flow, not of temperature"},
		{"3 kJ/kgX", SpecificHeat, `did you mean "kJ/kgK"?`},
		{"NaN", Area, "does not start with a number"},
		{"1e999 m2", Area, "too large"},
		{"1e308 MW", Power, "too large"},
	} {
		if _, err := Parse(c.text, c.kind); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q gave %v, want %q", c.text, err, c.want)
		}
	}
}

func TestEveryOfferedUnitIsKnown(t *testing.T) {
	for kind, names := range usual {
		for _, name := range names {
			if unit, err := Lookup(name, kind); err != nil || math.Abs(unit.FromSI(unit.ToSI(3))-3) > 1e-9 {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

func TestDurations(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"0": 0, "0s": 0, "90s": 90 * time.Second, "1h30m": 90 * time.Minute, "30 days": 720 * time.Hour, "1.5D": 36 * time.Hour, "500ms": time.Second / 2,
	} {
		if got, err := ParseDuration(text); got != want || err != nil {
			t.Errorf("%q is %v (%v), want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "15", "-1h", "1 month", "300y"} {
		if got, err := ParseDuration(text); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
	if got := FormatDuration(84 * time.Hour); got != "3.5 days" {
		t.Errorf("84 h is written %q", got)
	}
}

func TestTimes(t *testing.T) {
	zone := time.FixedZone("plant", 3600)
	for text, want := range map[string]string{
		"2025-03-01": "2025-02-28T23:00:00Z", "2025-03-01 14:30": "2025-03-01T13:30:00Z", "2025-03-01T14:30:00Z": "2025-03-01T14:30:00Z",
	} {
		if got, err := ParseTime(text, zone); err != nil || got.UTC().Format(time.RFC3339) != want {
			t.Errorf("%q is %v (%v), want %s", text, got, err, want)
		}
	}
	if got, err := ParseTime("01/03/2025", zone); err == nil {
		t.Errorf("a date that could be either way round was read as %v", got)
	}
}

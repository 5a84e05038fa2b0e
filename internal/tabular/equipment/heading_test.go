package equipment

import "testing"

func TestEachHeadingMeansItsOwnColumn(t *testing.T) {
	for _, c := range Columns() {
		if got := meaningOf(c.Heading); got.key != c.Key || got.kind != c.kind {
			t.Errorf("%q means %+v, want %s", c.Heading, got, c.Key)
		}
		if got := meaningOf(c.Key); got.key != c.Key {
			t.Errorf("%q means %+v", c.Key, got)
		}
	}
}

func TestWordings(t *testing.T) {
	for heading, want := range map[string][2]string{
		"Hot Inlet Temperature Tag [°F]": {"hot.inlet", "°F"}, "T_cold_out, degC": {"cold.outlet", "degC"}, "Temperature hot (in)": {"hot.inlet", ""},
		"Hot in (tag)": {"hot.inlet", ""}, "Hot in in °C": {"hot.inlet", "°C"}, "CW supply": {"cold.inlet", ""}, "Hot fluid flow / t/h": {"hot.flow", "t/h"},
		"Tube OD (in)": {"tubes.outer_diameter", "in"}, "Number of tubes": {"tubes.count", ""}, "Hot minimum flow": {"hot.min_flow", ""},
		"hot.flow.min": {"hot.flow.min", ""}, "U, clean Btu/h·ft²·°F": {"clean_u", "Btu/h·ft²·°F"}, "Heat exchanger": {"id", ""}, "Hot in (°C) tag": {"hot.inlet", "°C"},
		// These say something else, and a guess would give wrong numbers.
		"Design U (W/m2K)": {}, "Service U": {}, "U": {}, "Area per shell (m2)": {}, "Shell design temperature": {}, "Hot design pressure": {}, "No.": {},
		"Inlet temperature": {}, "Hot inlet pressure": {}, "Shell ID": {}, "Tube ID (mm)": {}, "Hot temperature (°C)": {}, "Shell fouling": {},
	} {
		if got := meaningOf(heading); [2]string{got.key, got.unit} != want {
			t.Errorf("%q means %+v, want %q", heading, got, want)
		}
	}
}

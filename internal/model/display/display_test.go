package display

import (
	"math"
	"testing"
	"time"

	"github.com/hxmon/hxmon/internal/model/result"
)

func TestFormat(t *testing.T) {
	for _, c := range []struct {
		quantity Quantity
		value    float64
		si, us   string
	}{
		{Ratio, 0.92624, "0.926", "0.926"},
		{Share, -0.0961, "-9.6%", "-9.6%"},
		{Temperature, 100, "100.0 °C", "212.0 °F"},
		{Temperature, -0.01, "0.0 °C", "32.0 °F"},
		{TemperatureDifference, 10, "10.0 K", "18.0 °F"},
		{Duty, 12345678, "12,346 kW", "42,125 kBtu/h"},
		{Conductance, 1000, "1.00 kW/K", "1.90 kBtu/h·°F"},
		{Coefficient, 567.826, "568 W/m²K", "100 Btu/h·ft²·°F"},
		{Resistance, 0.00017611, "0.000176 m²K/W", "0.00100 h·ft²·°F/Btu"},
		{MassFlow, 1, "1.00 kg/s", "7937 lb/h"},
		{Area, 1, "1.00 m²", "10.8 ft²"},
		{SpecificHeat, 4186.8, "4.19 kJ/kgK", "1.00 Btu/lb·°F"},
		{LatentHeat, 2326e3, "2326 kJ/kg", "1000 Btu/lb"},
		{Density, 1000, "1000 kg/m³", "62.4 lb/ft³"},
		{PressureDrop, 1e5, "100 kPa", "14.5 psi"},
		{Mass, 0, "0 kg", "0 lb"},
	} {
		if si, us := SI.Format(c.quantity, c.value), US.Format(c.quantity, c.value); si != c.si || us != c.us {
			t.Errorf("%v: got %q and %q, want %q and %q", c.value, si, us, c.si, c.us)
		}
	}
}

func TestNumbers(t *testing.T) {
	for i, pair := range [][2]string{
		{Significant(99.96, 3), "100"}, {Significant(-1234567.8, 3), "-1,234,568"}, {Significant(1e-30, 3), "0"}, {Significant(2e20, 3), "2e+20"},
		{Significant(math.NaN(), 3), Absent}, {Fixed(math.Inf(1), 0), Absent}, {TrimZeros("1,200.500"), "1,200.5"}, {TrimZeros("100"), "100"},
		{Amount(-3000, "EUR"), "-3,000 EUR"}, {Amount(0.5, ""), "0.50"}, {SI.Margin(Resistance, 5.26e-5), "± 0.000053 m²K/W"},
		{Sentence("ärger"), "Ärger."}, {Sentence("really?"), "Really?"}, {Count(1, "shell"), "1 shell"},
	} {
		if pair[0] != pair[1] {
			t.Errorf("case %d: got %q, want %q", i, pair[0], pair[1])
		}
	}
}

func TestEveryFieldHasALabel(t *testing.T) {
	for field := range result.NumFields {
		if field.Label() == "" {
			t.Errorf("%s has no label", field.Name())
		}
	}
}

func TestLimitDate(t *testing.T) {
	date := func(day int) *time.Time { return new(time.Date(2025, 3, day, 0, 0, 0, 0, time.UTC)) }
	for want, forecast := range map[[2]string]*result.Forecast{
		{Absent, "too few days"}:                                      nil,
		{"20 Mar 2025", "15 Mar 2025 to 30 Mar 2025"}:                 {LimitAt: date(20), Earliest: date(15), Latest: date(30)},
		{"20 Mar 2025", "15 Mar 2025 at the earliest, perhaps never"}: {LimitAt: date(20), Earliest: date(15)},
		{"Not expected", "at the earliest 15 Mar 2025"}:               {Earliest: date(15)},
		{"Not expected", "the trend stays below the limit"}:           {},
		{"Passed", "about 2 Mar 2025"}:                                {LimitAt: date(2)},
	} {
		if got, detail := LimitDate(&result.Outlook{Time: *date(10), Forecast: forecast, NoForecast: "too few days"}, true, time.UTC); [2]string{got, detail} != want {
			t.Errorf("got %q and %q, want %q", got, detail, want)
		}
	}
}

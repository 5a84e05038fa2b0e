package cell

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

func TestNumber(t *testing.T) {
	for text, want := range map[string]float64{
		"0": 0, "-0.5": -0.5, ".5": 0.5, "5.": 5, " 81.2 ": 81.2, "+1e3": 1000, "1,234.5": 1234.5, "1,234,567": 1234567, "12,34,567.5": 1234567.5,
		"1 234.5": 1234.5, "1'234": 1234, "−３.５": -3.5, "14.358887499999980": 14.35888749999998,
	} {
		swapped := strings.NewReplacer(".", ",", ",", ".").Replace(text)
		for mark, spelled := range map[Mark]string{Point: text, Comma: swapped} {
			if got, ok := Number(spelled, mark); !ok || got != want {
				t.Errorf("%q with a decimal %s is %v, %v; want %v", spelled, mark, got, ok, want)
			}
		}
	}
	for _, text := range []string{"", "-", ".", "-.", "1,5", "0,123", "1234,567", "1,2345", "1,234 567", "1.2.3", "1,234e2", "1e", "NaN", "Inf", "1e400", "0x1p2", "1_0", "5-", "1 2"} {
		if got, ok := Number(text, Point); ok {
			t.Errorf("%q reads as %v", text, got)
		}
	}
}

// FuzzNumber holds the quick path to the bits that strconv gives.
func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"81.2", "-0.000001", "999999999999999", "0.1234567890123", "1e-7", "1,234.5", "-"} {
		f.Add(seed)
	}
	decimal := regexp.MustCompile(`^[-+0-9.eE]*$`)
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := Number(text, Point)
		if math.IsNaN(got) || ok && math.IsInf(got, 0) {
			t.Fatalf("%q reads as %v", text, got)
		}
		if want, err := strconv.ParseFloat(text, 64); decimal.MatchString(text) && (ok != (err == nil) || ok && math.Float64bits(got) != math.Float64bits(want)) {
			t.Fatalf("%q reads as %v, %v; strconv has %v, %v", text, got, ok, want, err)
		}
	})
}

func instant(text string, order Order) (time.Time, bool) {
	stamp, ok := ParseStamp(text)
	day, exists := stamp.Day(order)
	return time.Unix(day*secondsPerDay-int64(stamp.Offset), 0).Add(stamp.Clock).UTC(), ok && exists
}

func TestStamps(t *testing.T) {
	for text, want := range map[string]string{
		"12-Mar-25 12:05 AM":                       "2025-03-12T00:05:00Z",
		"12-Mar-25 12:05 p.m.":                     "2025-03-12T12:05:00Z",
		"12. März 2025 13:05 Uhr":                  "2025-03-12T13:05:00Z",
		"March 3rd, 2025 1 PM":                     "2025-03-03T13:00:00Z",
		"2025-03-12T13:05:00.123456789123Z":        "2025-03-12T13:05:00.123456789Z",
		"2025-03-12T13:05:00+01:00[Europe/Berlin]": "2025-03-12T12:05:00Z",
		"2025-03-12 13:05:00:250":                  "2025-03-12T13:05:00.25Z",
		"29/02/2024":                               "2024-02-29T00:00:00Z",
		"31.12.69 23:00":                           "1969-12-31T23:00:00Z",
	} {
		if got, ok := instant(text, DayFirst); !ok || got.Format(time.RFC3339Nano) != want {
			t.Errorf("%q is %v, %v; want %s", text, got, ok, want)
		}
	}
	for _, text := range []string{"29/02/2025", "2025-13-01", "2025-03-12 25:00", "2025-03-12 10:60", "2025-03-12 13:05 AM", "2025-03", "1.234.567", "12/03/225", "2025-03-12 10:00+25:00", "32:08.1", "Mar Mar 2025"} {
		if got, ok := instant(text, DayFirst); ok {
			t.Errorf("%q reads as %v", text, got)
		}
	}
}

// FuzzStamp holds ISO times to what the standard library makes of them, and any text to not panicking.
func FuzzStamp(f *testing.F) {
	for _, seed := range []string{"2025-03-12T13:05:00.5-03:30", "12-Mar-25 1:05 PM", "20250312130500", "Wed Mar 12 13:05:00 CET 2025", "45728,545"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := instant(text, MonthFirst)
		if want, err := time.Parse(time.RFC3339Nano, text); err == nil && ok && !got.Equal(want) {
			t.Fatalf("%q is %v, want %v", text, got, want)
		}
		for _, count := range NumericTimes {
			if _, rest, ok := count.Read(text, Comma); ok && (rest < 0 || rest > time.Second) {
				t.Fatalf("%q as %s leaves %v", text, count.Name, rest)
			}
		}
	})
}

func TestCountsKeepWhatTheirDigitsCanSay(t *testing.T) {
	for _, c := range []struct {
		count      NumericTime
		text, want string
	}{
		{EpochNanoseconds, "1741784700123456789", "2025-03-12T13:05:00.123456789Z"},
		{EpochSeconds, "1741784700.25", "2025-03-12T13:05:00.25Z"},
		{EpochMilliseconds, "1741784700250.5", "2025-03-12T13:05:00.2505Z"},
		{Excel, "45728.54514", "2025-03-12T13:05:00Z"},
		{Excel, "45728.545144675926", "2025-03-12T13:05:00.5Z"},
	} {
		seconds, rest, ok := c.count.Read(c.text, Point)
		if got := time.Unix(seconds, int64(rest)).UTC().Format(time.RFC3339Nano); !ok || got != c.want {
			t.Errorf("%s as %s is %s, want %s", c.text, c.count.Name, got, c.want)
		}
	}
}

func TestZeroIsGoodOrBadByItsCompany(t *testing.T) {
	for _, c := range []struct{ column, flags, usual, want string }{
		{"Quality", "0 192 216 64", "0", "192 216"},
		{"Quality", "0 2147483648 1073741824", "", "0"},
		{"Quality", "0 100", "", "100"},
		{"Quality", "0 1", "1", "1"},
		{"Quality", "0 1", "0", "0"},
		{"IsGood", "0 1", "0", "1"},
		{"Quality", "Bad", "Bad", ""},
	} {
		if good, ok := GoodFlags(c.column, strings.Fields(c.flags), c.usual); !ok || !slices.Equal(good, strings.Fields(c.want)) {
			t.Errorf("%+v: got %q, %v", c, good, ok)
		}
	}
	for _, flags := range []string{"0 1", "Running Stopped"} {
		if good, ok := GoodFlags("Status", strings.Fields(flags), ""); ok {
			t.Errorf("%s: guessed %q", flags, good)
		}
	}
}

package payload

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/config"
)

// golden is one payload of the test data, and what it must decode to.
type golden struct {
	subscription  config.Subscription
	payload, want string
}

func goldens(t testing.TB) (all []golden) {
	t.Helper()
	files, _ := filepath.Glob("testdata/*.txt")
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		subscription := config.Subscription{Format: strings.TrimSuffix(filepath.Base(file), ".txt")}
		for line := range strings.Lines(strings.ReplaceAll(string(text), "\r", "")) {
			switch word, rest, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " "); word {
			case "", "#":
			case "paths":
				subscription.Paths = config.JSONPaths{}
				if err := json.Unmarshal([]byte(rest), &subscription.Paths); err != nil {
					t.Fatal(err)
				}
			case "decimal":
				subscription.DecimalComma = rest == "comma"
			case "<":
				all = append(all, golden{subscription: subscription, payload: strings.ReplaceAll(rest, "⏎", "\n")})
			default:
				all[len(all)-1].want += line
			}
		}
	}
	if len(all) == 0 {
		t.Fatal("no golden payloads")
	}
	return all
}

func describe(payload string, subscription config.Subscription) string {
	var text strings.Builder
	decoder := Decoder{Location: time.FixedZone("CET", 3600), Emit: func(r *Reading) {
		var names []string
		for spelling := range r.Spellings() {
			if name := r.AppendName(nil, "gw", spelling); name != nil {
				names = append(names, string(name))
			}
		}
		text.WriteString(strings.Join(names, " | "))
		switch {
		case r.Fault == "":
			fmt.Fprint(&text, " = ", r.Number, strings.TrimRight(" "+r.Unit, " "))
		case r.Evidence == "":
			fmt.Fprint(&text, " bad: ", r.Fault)
		default:
			fmt.Fprintf(&text, " bad: %s (%s)", r.Fault, r.Evidence)
		}
		if text.WriteString(describeTime(" at ", r.Time) + describeTime(" sent ", r.Sent)); r.Incidental {
			text.WriteString(" if expected")
		}
		text.WriteString("\n")
	}}
	if err := decoder.Decode(payload, NewFormat(&subscription)); err != nil {
		fmt.Fprintln(&text, "error:", err)
	}
	return text.String()
}

func describeTime(label string, at int64) string {
	switch at {
	case 0:
		return ""
	case Unreadable:
		return label + "unreadable"
	}
	return label + strings.TrimPrefix(time.Unix(0, at).UTC().Format("2006-01-02 15:04:05.999999999"), "2025-03-01 ")
}

var auto = config.Subscription{Format: "auto"}

func TestGoldenPayloads(t *testing.T) {
	for _, g := range goldens(t) {
		subscriptions := []config.Subscription{g.subscription, {Format: "auto", DecimalComma: g.subscription.DecimalComma}}
		if g.subscription.Format == "paths" {
			subscriptions = subscriptions[:1]
		}
		for _, subscription := range subscriptions {
			// Gateways on Windows add a byte-order mark and a line end, and those in C a zero.
			for _, payload := range []string{g.payload, "\ufeff" + g.payload + "\r\n", g.payload + "\x00"} {
				if got := describe(payload, subscription); got != g.want {
					t.Errorf("format %s, payload %q:\ngot\n%swant\n%s", subscription.Format, payload, got, g.want)
					break
				}
			}
		}
	}
}

func TestAFormatThatIsSetDecidesWhatAutoWouldGuess(t *testing.T) {
	const payload = `{"value":1,"setpoint":2}`
	for format, want := range map[string]string{
		"auto":    "gw = 1\n",
		"flat":    "gw/value = 1\ngw/setpoint = 2\n",
		"kepware": "error: the payload does not have the shape that its subscription asks for (kepware)\n",
	} {
		if got := describe(payload, config.Subscription{Format: format}); got != want {
			t.Errorf("%s: got %q, want %q", format, got, want)
		}
	}
}

func TestLimits(t *testing.T) {
	for payload, want := range map[string]string{
		strings.Repeat("[", 1e6):                                                    "nested more than 32",
		strings.Repeat(`{"a":`, 33) + "1" + strings.Repeat("}", 33):                 "nested more than 32",
		`{"value":1,"note":"\"` + strings.Repeat("[", 100) + `"}`:                   "gw = 1",
		"{" + strings.Repeat(`"a":1,`, maxMembers) + `"a":1}`:                       "more than 100000 members",
		"m " + strings.Repeat("a=1,", maxMembers) + "a=1":                           "more than 100000 fields",
		"m" + strings.Repeat(",t=v", 65) + " a=1":                                   "more than 64 tags",
		strings.Repeat("m", 2000) + " a=1":                                          "longer than 1024 bytes",
		strings.Repeat("[", 33) + "NaN" + strings.Repeat("]", 33):                   "nested more than 32",
		`{"name":"m","fields":{` + strings.Repeat(`"a":1,`, maxMembers) + `"a":1}}`: "more than 100000 members",
		"\x08\x96\x01\xff":     "binary",
		"\xff\xfe8\x001\x00.2": "binary",
	} {
		if got := describe(payload, auto); !strings.Contains(got, want) {
			t.Errorf("%.40q: got %.200q, want %q", payload, got, want)
		}
	}
}

func fuzzDecoder(f *testing.F, mapped bool) {
	var formats []*Format
	for _, g := range goldens(f) {
		if (g.subscription.Format == "paths") == mapped {
			f.Add(g.payload, uint8(len(formats)))
			formats = append(formats, NewFormat(&g.subscription))
		}
	}
	f.Fuzz(func(t *testing.T, payload string, choice uint8) {
		decoder := Decoder{Location: time.UTC, Emit: func(r *Reading) {
			if math.IsNaN(r.Number) || math.IsInf(r.Number, 0) || len(r.AppendName(nil, "gw", 0)) == 0 || r.Time < 0 && r.Time != Unreadable {
				t.Errorf("emitted %+v", r)
			}
		}}
		_ = decoder.Decode(payload, formats[int(choice)%len(formats)])
		_ = decoder.Decode(payload, NewFormat(&auto))
	})
}

func FuzzPresets(f *testing.F) { fuzzDecoder(f, false) }

func FuzzPaths(f *testing.F) { fuzzDecoder(f, true) }

func TestALineProtocolTagMayBeSpelledLikeInfinity(t *testing.T) {
	const payload = "temp,loc=INF value=12.3\n\n temp,area=a\\ b,loc=nan value=NaN,other=2"
	got := describe(payload, auto)
	renamed := describe(strings.NewReplacer("=INF", "=INLET", "=nan", "=north").Replace(payload), auto)
	want := strings.NewReplacer("INLET", "INF", "north", "nan").Replace(renamed)
	if got != want || !strings.Contains(got, "temp/INF/value") || !strings.Contains(got, " = 2") {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

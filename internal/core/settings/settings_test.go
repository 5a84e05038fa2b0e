package settings

import (
	"strings"
	"testing"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/dev/testplant"
	"github.com/hxmon/hxmon/internal/model/result"
)

func of(t *testing.T, old, edited string) result.Settings {
	t.Helper()
	text := testplant.Defaults + testplant.Exchangers("E-1")
	if !strings.Contains(text, old) {
		t.Fatalf("the config has no %q", old)
	}
	cfg, err := config.Parse([]byte(strings.Replace(text, old, edited, 1)), "plant.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return Of(cfg, &cfg.Exchangers[0])
}

func TestWhichEditsChangeTheFingerprint(t *testing.T) {
	base := of(t, "", "")
	for _, c := range []struct {
		old, edited     string
		rating, reading bool
	}{
		{"2.3 kJ/kgK", "2300 J/kgK", false, false},
		{"0.001 m2K/W", "0.002 m2K/W", false, false},
		{"area:", "name: cooler\n  labels: {unit: crude}\n  alerts: {low_ft: false}\n  area:", false, false},
		{"15 m2", "16 m2", true, false},
		{"420 W/m2K", "400 W/m2K", true, false},
		{"2.3 kJ/kgK", "2.4 kJ/kgK", true, false},
		{"cp: 4.18 kJ/kgK", "fluid: water", true, false},
		{"area:", "shells: 2\n  area:", true, false},
		{"area:", "baseline: {from: 2025-03-01, to: 2025-04-01}\n  area:", true, false},
		{"unit: kg/s", "unit: t/h", false, true},
		{"hot_in", "other", false, true},
	} {
		got := of(t, c.old, c.edited)
		rating := strings.TrimSuffix(string(got), got.Readings()) != strings.TrimSuffix(string(base), base.Readings())
		if rating != c.rating || (got.Readings() != base.Readings()) != c.reading {
			t.Errorf("%q takes the fingerprint from %s to %s", c.edited, base, got)
		}
	}
}

// Stores keep fingerprints. If this fails, an upgrade would pass for an edit of every config: give the new field no
// value unless the file sets it, or add it to ignored.
func TestAFingerprintStaysTheSameInEveryRelease(t *testing.T) {
	for edited, want := range map[string]result.Settings{
		"cp: 4.18 kJ/kgK": "ce084d-1aae77",
		"fluid: water\n    side: tube\n    design_flow: 2 kg/s\n    film: 3000 W/m2K": "4c3ea9-1aae77",
	} {
		if got := of(t, "cp: 4.18 kJ/kgK", edited); got != want {
			t.Errorf("with %q the fingerprint is %s, want %s", edited, got, want)
		}
	}
}

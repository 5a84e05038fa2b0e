package initconfig

import (
	"bytes"
	"regexp"
	"testing"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest"
)

func written(t *testing.T, tags ...ingest.HistoryTag) []byte {
	t.Helper()
	var text bytes.Buffer
	if err := Write(&text, []string{"a\nb.csv"}, tags); err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

func TestEveryCommentedSettingIsValid(t *testing.T) {
	t.Setenv("INFLUX_TOKEN", "secret")
	uncommented := regexp.MustCompile(`(?m)^( *)# ( *(- |[a-z_]+:))`).ReplaceAll(written(t), []byte("$1$2"))
	cfg, err := config.Parse(uncommented, "hxmon.yaml")
	if err != nil {
		t.Fatalf("%v\n%s", err, uncommented)
	}
	if len(cfg.Warnings) > 0 || len(cfg.Brokers) != 1 || cfg.Exchangers[0].Hot.Film != 900 || cfg.Currency != "EUR" {
		t.Errorf("got %+v", cfg)
	}
}

func TestNamesStayText(t *testing.T) {
	const odd = `hot in: "a" #1, \b ü`
	text := written(t, ingest.HistoryTag{Name: odd, Unit: "°F"}, ingest.HistoryTag{Name: "x\nsite: other\u2028site: more"}, ingest.HistoryTag{Name: "cold in ${HOME}"})
	cfg, err := config.Parse(text, "hxmon.yaml")
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	e := cfg.Exchangers[0]
	if hot, cold := cfg.Tags[e.Hot.Inlet.Tags[0]], cfg.Tags[e.Cold.Inlet.Tags[0]]; hot.Name != odd || hot.Unit != "°F" || cold.Name != "COLD_INLET_TAG" || cfg.Site != "plant" {
		t.Errorf("got %+v and %+v at %s", hot, cold, cfg.Site)
	}
}

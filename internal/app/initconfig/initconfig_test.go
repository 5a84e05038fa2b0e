package initconfig

import (
	"bytes"
	"errors"
	"regexp"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest"
)

func written(t *testing.T, tags ...ingest.HistoryTag) []byte {
	t.Helper()
	var text bytes.Buffer
	if err := writeConfig(&text, []string{"a\nb.csv"}, ingest.HistoryOutline{Tags: tags}, ""); err != nil {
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

func TestABlankWorkbookCanBeFilledIn(t *testing.T) {
	t.Chdir(t.TempDir())
	job := Job{Out: "hxmon.yaml", Equipment: "my ${list}.xlsx", History: ingest.HistoryOptions{Note: func(string) {}}}
	if err := Run(t.Context(), &job); err != nil {
		t.Fatal(err)
	}
	if _, err := config.Load(job.Out); err == nil || !strings.Contains(err.Error(), "no exchanger is listed") {
		t.Errorf("blank: %v", err)
	}
	workbook, err := excelize.OpenFile(job.Equipment)
	if err != nil {
		t.Fatal(err)
	}
	row := []any{"E-1", "Cooler", "AES", 2, 310, nil, nil, "shell", nil, "T1", "T2", "F1", 2.3, nil, 61000, nil, "tube", "water", "T3", "T4"}
	if err := errors.Join(workbook.SetSheetRow("Exchangers", "A2", &row), workbook.Save()); err != nil {
		t.Fatal(err)
	}
	cfg, err := config.Load(job.Out)
	if err != nil || len(cfg.Warnings) > 0 || cfg.Exchangers[0].Area != 310 || len(cfg.Tags) != 5 {
		t.Errorf("filled in: %+v, %v", cfg, err)
	}
}

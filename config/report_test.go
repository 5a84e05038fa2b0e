package config

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestAScheduleRunsOnceADayThroughClockChanges(t *testing.T) {
	for zone, wants := range map[string][]string{
		"Europe/Berlin":       {"2025-03-30 03:30", "2025-10-26 02:30"},
		"America/Chicago":     {"2025-03-09 03:30", "2025-11-02 02:30"},
		"Australia/Lord_Howe": {"2025-10-05 02:30"},
	} {
		for _, clock := range []string{"30 2", "30 1", "0 0"} {
			cfg, err := parseBesideOneExchanger(fmt.Sprintf("timezone: %s\nreports: [{schedule: %s * * *, folder: out}]", zone, clock))
			if err != nil {
				t.Fatal(err)
			}
			runs, schedule := map[string]bool{}, cfg.Reports[0].Schedule
			run := time.Date(2024, 12, 31, 12, 0, 0, 0, cfg.Location)
			for day := 1; day <= 365; day++ {
				if run = schedule.Next(run); run.In(cfg.Location).YearDay() != day {
					t.Fatalf("%s in %s: run %d is at %v", clock, zone, day, run)
				}
				runs[run.In(cfg.Location).Format("2006-01-02 15:04")] = true
			}
			for _, want := range wants {
				if clock == "30 2" && !runs[want] {
					t.Errorf("%s has no run at %s", zone, want)
				}
			}
		}
	}
}

func TestEachReportMistakeGetsOneMessage(t *testing.T) {
	const daily = "schedule: '@daily', "
	for settings, want := range map[string]string{
		"folder: out":                                               "schedule is missing",
		"schedule: '', folder: out":                                 "day of week",
		"schedule: CRON_TZ=UTC, folder: out":                        "timezone",
		"schedule: 0 0 30 2 *, folder: out":                         "never comes",
		"schedule: 0 0 6 * * MON, folder: out":                      "day of week",
		"schedule: '@every 1h', folder: out":                        "time of day",
		daily + "units: us":                                         "where the report goes",
		daily + "folder: ''":                                        "is empty",
		daily + "email: emial":                                      `"email"`,
		daily + "folder: out, to: a@example.com":                    "add email",
		daily + "email: email, keep: 3":                             "add folder",
		daily + "folder: out, name: ../x":                           "file names",
		daily + "folder: out, formats: [docx]":                      "is not known",
		daily + "folder: out, period: 0s":                           "at least 1h",
		daily + "folder: a}, {name: REPORT, " + daily + "folder: b": "its own name",
	} {
		_, err := parseBesideOneExchanger("notify: [{" + anEmail + ", host: smtp}]\nreports: [{" + settings + "}]")
		if text := fmt.Sprint(err); !strings.Contains(text, "has 1 mistake") || !strings.Contains(text, want) {
			t.Errorf("%s: got %v, want one mistake with %q", settings, err, want)
		}
	}
}

func TestReportsFollowTheSitesUnits(t *testing.T) {
	cfg, err := Parse([]byte(`
units: us
reports: [{schedule: "0 6 * * *", folder: a}, {schedule: "0 6 * * *", folder: b, units: si}]
exchangers:
  - {id: E-1, hot: {inlet: 90 degC, outlet: {tag: T1, unit: degC}}, cold: {inlet: 20 degC, outlet: {tag: T2, unit: degC}}}
`), "test.yaml")
	if err != nil {
		t.Fatal(err)
	}
	if cfg.Units != "us" || cfg.Reports[0].Units != "us" || cfg.Reports[1].Units != "si" {
		t.Errorf("the site has %q, and its reports %+v", cfg.Units, cfg.Reports)
	}
}

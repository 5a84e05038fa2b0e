package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/internal/dev/simulate"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/rating"
)

// The simulated history behind the tests of reports and dashboards. One exchanger fouls past its limit, is cleaned
// and fouls again. The other has one flow meter, and stops near the end.
const (
	storedPlantSite     = "north (a/b)"
	foulingUnit         = `E-1 'x'+"y"`
	stoppedUnit         = "E-2"
	storedPlantDays     = 64
	storedPlantCleaning = 40
	storedPlantRate     = 1.6e-5
	storedPlantLimit    = 5e-4
)

var storedPlantStart = time.Date(2025, 1, 6, 0, 0, 0, 0, time.UTC)

const storedPlantConfig = `
interval: 30m
economics: {energy_price: 35 EUR/MWh, cleaning_cost: 2000 EUR}
defaults:
  area: 60 m2
  clean_u: 600 W/m2K
  fouling_limit: %g m2K/W
  hot: {side: shell, cp: 2.5 kJ/kgK, design_flow: 17 kg/s, film: 1200 W/m2K,
    inlet: {tag: "{n}0", unit: degC}, outlet: {tag: "{n}1", unit: degC}, flow: {tag: "{n}4", unit: kg/s}}
  cold: {side: tube, cp: 2.1 kJ/kgK, design_flow: 32 kg/s, film: 1200 W/m2K,
    inlet: {tag: "{n}2", unit: degC}, outlet: {tag: "{n}3", unit: degC}}
exchangers:
  - {id: %q, vars: {n: a}, cold: {flow: {tag: a5, unit: kg/s}}, labels: {unit: crude}}
  - {id: %q, vars: {n: b}}
`

// storePlant replays the history into a new store, and returns the folder that holds it and hxmon.yaml.
func storePlant(t *testing.T, site, settings string) string {
	t.Helper()
	var units [2]simulate.Exchanger
	for i := range units {
		units[i] = simulate.Exchanger{
			Seed: uint64(i + 1), Start: storedPlantStart, Geometry: rating.Geometry{Arrangement: rating.ShellAndTube, Shells: 1}, Area: 60,
			Hot:  simulate.Stream{Inlet: 200, Flow: 17, Cp: 2500, Film: 1200, Exponent: 0.6, InletSwing: 3, FlowSwing: 0.05},
			Cold: simulate.Stream{Inlet: 45, Flow: 32, Cp: 2100, Film: 1200, Exponent: 0.8, InletSwing: 3, FlowSwing: 0.05},
		}
	}
	units[0].Fouling = simulate.Cleaned(simulate.Linear(0, storedPlantRate), storedPlantCleaning, 1)
	units[1].Shutdowns = []simulate.Span{{From: storedPlantDays - 2, To: storedPlantDays}}
	history := []byte("time,a0,a1,a2,a3,a4,a5,b0,b1,b2,b3,b4,b5\n")
	for step := range storedPlantDays * 48 {
		at := storedPlantStart.Add(time.Duration(step) * 30 * time.Minute)
		history = at.AppendFormat(history, time.RFC3339)
		for i := range units {
			for _, reading := range units[i].Read(at) {
				history = fmt.Appendf(history, ",%.3f", reading)
			}
		}
		history = append(history, '\n')
	}
	dir := t.TempDir()
	config := fmt.Appendf(nil, "site: %q\n%s"+storedPlantConfig, site, settings, storedPlantLimit, foulingUnit, stoppedUnit)
	for name, content := range map[string][]byte{"hxmon.yaml": config, "history.csv": history} {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if output, err := runInFolder(t, dir, "hxmon", "replay", "--store", "history.csv"); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return dir
}

func runInFolder(t *testing.T, dir, program string, args ...string) (string, error) {
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	return strings.Join(strings.Fields(string(output)), " "), err
}

func TestReportFromTheStore(t *testing.T) {
	pdftotext := testserver.Find(t, "install Debian's poppler-utils package", "pdftotext")
	relay := testserver.StartSMTP(t, testserver.SMTPOptions{})
	dir := storePlant(t, storedPlantSite, fmt.Sprintf(`
notify: [{type: email, host: %q, security: none, from: a@example.com, to: b@example.com}]
reports: [{name: weekly, schedule: "@weekly", folder: sent, email: email}]`, relay.Address))

	for args, want := range map[string]string{
		"": "",
		"--out a.pdf --from 2025-02-01 --units us --paper letter --label unit=crude": "",
		"--send weekly":                  "",
		"--send weakly":                  `did you mean "weekly"`,
		"--send weekly --out b.pdf":      "none of the others",
		"--out hxmon.yaml":               "end its name in .pdf or .xlsx",
		"--out absent/a.pdf":             "cannot write absent/a.pdf",
		"--from 2026-01-01":              "earlier start",
		"--from 1/2/2025":                "--from:",
		"--label unit --charts -1":       "NAME=VALUE",
		"--exchanger E-3":                `no exchanger "E-3"`,
		"--period 0d --paper foolscap":   "a4 or letter",
		"--from 2025-02-01 --period 30d": "none of the others",
	} {
		output, err := runInFolder(t, dir, "hxmon", append([]string{"report"}, strings.Fields(args)...)...)
		if (err == nil) != (want == "") || !strings.Contains(output, want) {
			t.Errorf("report %s: %v with %q, want %q", args, err, output, want)
		}
	}

	for _, pattern := range []string{"hxmon-north__a_b_-report-*", "sent/hxmon-north__a_b_-weekly-*"} {
		if files, _ := filepath.Glob(filepath.Join(dir, pattern)); len(files) != 2 {
			t.Errorf("%s matches %q, want a PDF and a workbook", pattern, files)
		}
	}
	if mails := relay.Mails(); len(mails) != 1 || len(mails[0].Attachments) != 2 {
		t.Errorf("%d mails have come, want one with two attachments", len(mails))
	}
	text, err := runInFolder(t, dir, pdftotext, "-layout", "a.pdf", "-")
	for _, want := range []string{"1 Feb 2025 00:00 to 11 Mar 2025 00:00", "Cleaning ranking", "1 " + foulingUnit, "15 Feb 2025: Cleaning, detected", "Btu/h"} {
		if err != nil || !strings.Contains(text, want) || strings.Contains(text, stoppedUnit) {
			t.Fatalf("want %q, and only one exchanger, in: %s (%v)", want, text, err)
		}
	}
	if strings.Contains(text, "page 3") {
		t.Error("the exchanger takes more than one page")
	}
	if content, _ := os.ReadFile(filepath.Join(dir, "a.pdf")); !bytes.Contains(content, []byte("612.00 792.00")) {
		t.Error("the paper is not Letter")
	}
}

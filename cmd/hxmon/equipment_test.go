package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/internal/dev/cellsim"
	"github.com/hxmon/hxmon/internal/dev/testserver"
)

func TestEquipmentReachesInfluxDBItsDashboardAndTheReport(t *testing.T) {
	server := testserver.StartInfluxDB(t)
	pdftotext := testserver.Find(t, "install Debian's poppler-utils package", "pdftotext")
	units := []*cellsim.Unit{
		cellsim.RiverCondenser("C-1", 1, storedPlantStart), cellsim.FinFanCooler("A-1", 1, storedPlantStart),
		cellsim.BypassedPreheater("B-1", 1, storedPlantStart, cellsim.Valve).WithBaseline(),
	}
	config, history := fmt.Appendf(nil, "site: %q\ninterval: 1h\n%sexchangers:\n", storedPlantSite, server.Config()), []byte("time,tag,value\n")
	for _, u := range units {
		config = append(config, u.Config()...)
	}
	for at := storedPlantStart; at.Before(storedPlantStart.AddDate(0, 0, 3)); at = at.Add(time.Hour) {
		for _, u := range units {
			shown := u.Truth(at)
			for _, i := range u.Instruments {
				history = fmt.Appendf(history, "%s,%s,%.3f\n", at.Format(time.RFC3339), u.Tag(i), shown[i])
			}
		}
	}
	dir := filepath.Dir(testserver.WriteFile(t, "hxmon.yaml", string(config)))
	if err := os.WriteFile(filepath.Join(dir, "history.csv"), history, 0o600); err != nil {
		t.Fatal(err)
	}
	if output, err := runInFolder(t, dir, "hxmon", "replay", "--store", "--report", "report.pdf", "history.csv"); err != nil {
		t.Fatalf("%v: %s", err, output)
	}

	for name, queries := range dashboardQueries(t, "equipment.json") {
		for _, query := range queries {
			var rows []testserver.InfluxRow
			for _, u := range units {
				rows = append(rows, askAsGrafana(t, server, query, u.ID, 3)...)
			}
			for _, column := range regexp.MustCompile(`AS "([^"]+)"`).FindAllStringSubmatch(query, -1) {
				if !slices.ContainsFunc(rows, func(row testserver.InfluxRow) bool { return row.Numbers[column[1]] != 0 }) {
					t.Errorf("%q has no value for %q: %s", name, column[1], query)
				}
			}
		}
	}
	text, err := runInFolder(t, dir, pdftotext, "report.pdf", "-")
	for _, want := range []string{"HEI cleanliness", "above a clean unit's", "Bypassed share", "Cold outlet, inferred", "Fan speed", "turbulent"} {
		if err != nil || !strings.Contains(text, want) {
			t.Errorf("the report lacks %q: %v", want, err)
		}
	}
}

package main

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/internal/dev/testplant"
	"github.com/hxmon/hxmon/internal/dev/testserver"
)

// hourlyExport is 20 days of the test plant's exchanger E-1.
func hourlyExport(t *testing.T) string {
	var rows strings.Builder
	rows.WriteString("Time,T1,T2,T3,T4,F1,F2\n")
	for hour := range 20 * 24 {
		at := time.Date(2024, 5, 1, hour, 0, 0, 0, time.UTC)
		wobble := float64(hour%7) / 100
		fmt.Fprintf(&rows, "%s,%g,%g,%g,%g,%g,%g\n", at.Format(time.RFC3339), 180+wobble, 120+wobble, 40+wobble, 90+wobble, 3+wobble/10, 1.98+wobble/10)
	}
	return testserver.WriteFile(t, "export.csv", rows.String())
}

const viewedExchanger = `exchangers:
  - id: E-1
    area: 15 m2
    clean_u: 420 W/m2K
    fouling_limit: 0.0002 m2K/W
    hot: {inlet: {tag: T1, unit: degC}, outlet: {tag: T2, unit: degC}, flow: {tag: F1, unit: kg/s}, cp: 2.3 kJ/kgK}
    cold: {inlet: {tag: T3, unit: degC}, outlet: {tag: T4, unit: degC}, flow: {tag: F2, unit: kg/s}, cp: 4.18 kJ/kgK}
`

func TestViewServesAHistoryAndFollowsItsConfig(t *testing.T) {
	hook, data, temporary := testplant.StartWebhook(t), hourlyExport(t), t.TempDir()
	settings := "interval: 1h\n" + hook.Config() + viewedExchanger
	d := newDaemon(t, settings)
	t.Setenv("TMPDIR", temporary)
	d.Process = testserver.Start(t, "hxmon", "view", "--config", d.configPath, "--listen", d.address, data)
	d.await("/", http.StatusOK, "Fouled past its limit")
	d.await("/exchangers/E-1", http.StatusOK, "Daily values from 1 May 2024 00:00 to 21 May 2024 00:00")
	d.await("/alerts", http.StatusOK, "These data are not current")
	d.await("/readyz", http.StatusOK, `"ready":true`)
	if output, err := d.command("cleaned", "E-1", "--at", "2024-05-10", "--note", "acid wash"); err != nil {
		t.Fatal(output, err)
	}

	d.configure(strings.Replace(settings, "15 m2", "15 kg", 1))
	d.await("/", http.StatusOK, "The saved settings cannot be used")
	d.await("/exchangers/E-1", http.StatusOK, "15.0 m²")
	d.configure("units: us\n" + strings.Replace(settings, "15 m2", "12.6 m2", 1))
	d.await("/exchangers/E-1", http.StatusOK, "136 ft²")
	d.await("/exchangers/E-1", http.StatusOK, "acid wash")
	d.await("/api/v1/exchangers/E-1", http.StatusOK, `"level":"normal"`)

	d.Kill()
	left, _ := filepath.Glob(filepath.Join(temporary, "hxmon*"))
	beside, _ := os.ReadDir(d.dir)
	if len(left) > 0 || len(beside) != 1 || len(hook.Notices()) > 0 {
		t.Errorf("it left %v and %v, and sent %v", left, beside, hook.Notices())
	}
}

//go:build linux

package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/hxmon/hxmon/internal/dev/testplant"
	"github.com/hxmon/hxmon/internal/dev/testserver"
)

// This runs the unit's own commands as systemd does: each with the environment file as it is at that moment.
func TestTheUnitsReloadAppliesAChangedSecret(t *testing.T) {
	t.Parallel()
	var token atomic.Value
	influx := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { token.Store(r.Header.Get("Authorization")) }))
	defer influx.Close()
	d := newDaemon(t, fmt.Sprintf("influxdb: {url: %q, bucket: b, token: \"${UNIT_SECRET}\"}\n", influx.URL)+testplant.Defaults+testplant.Exchangers("E-1"))
	unit, err := os.ReadFile("../../deployments/systemd/hxmon.service")
	if err != nil {
		t.Fatal(err)
	}
	local := strings.NewReplacer("/usr/bin/hxmon", "hxmon", "/etc/hxmon", d.dir, "/run/hxmon", d.dir, "$$", "$").Replace(string(unit))
	commands := func(key string) [][]string {
		return regexp.MustCompile(`(?m)^`+key+`=(.*)`).FindAllStringSubmatch(local, -1)
	}
	awaitToken := func(want string) {
		testserver.Eventually(t, func() error {
			if token.Load() != "Token "+want {
				return fmt.Errorf("InfluxDB got %v, want the token %s", token.Load(), want)
			}
			return nil
		})
	}
	pidFile, logFile := filepath.Join(d.dir, "pid"), filepath.Join(d.dir, "logs", "hxmon.log")
	testserver.Start(t, "sh", "-c", fmt.Sprintf("echo $$ >%s; UNIT_SECRET=old exec %s --log-file %s", pidFile, commands("ExecStart")[0][1], logFile))
	awaitToken("old")
	pid, _ := os.ReadFile(pidFile)
	for _, command := range commands("ExecReload") {
		reload := exec.CommandContext(t.Context(), "sh", "-c", command[1])
		reload.Env = append(os.Environ(), "UNIT_SECRET=new", "MAINPID="+strings.TrimSpace(string(pid)))
		if output, err := reload.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v: %s", command[1], err, output)
		}
	}
	awaitToken("new")
	if _, err := os.Stat(filepath.Join(d.dir, "environment")); err == nil {
		t.Error("the file with the secrets has stayed")
	}
	if log, _ := os.ReadFile(logFile); !strings.Contains(string(log), "hxmon is running") {
		t.Errorf("the log file holds %q", log)
	}
}

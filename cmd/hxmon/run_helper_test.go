package main

import (
	"fmt"
	"io"
	"math"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/internal/dev/testplant"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// runningDaemon is the real command, with one-second windows.
type runningDaemon struct {
	*testserver.Process
	t                        *testing.T
	dir, configPath, address string
}

func newDaemon(t *testing.T, settings string) *runningDaemon {
	d := &runningDaemon{t: t, dir: t.TempDir(), address: testserver.FreeAddress(t)}
	d.configPath = filepath.Join(d.dir, "hxmon.yaml")
	d.configure(settings)
	return d
}

func (d *runningDaemon) configure(settings string) {
	if !strings.Contains(settings, "interval:") {
		settings = "interval: 1s\ngrace: 300ms\n" + settings
	}
	if err := os.WriteFile(d.configPath, fmt.Appendf(nil, "site: north\nhttp: {listen: %q}\n%s", d.address, settings), 0o600); err != nil {
		d.t.Fatal(err)
	}
}

func (d *runningDaemon) start() *runningDaemon {
	d.t.Helper()
	d.Process = testserver.Start(d.t, "hxmon", "run", "--config", d.configPath)
	d.await("/healthz", http.StatusOK, "")
	return d
}

// command runs another hxmon command with the daemon's config.
func (d *runningDaemon) command(args ...string) (string, error) {
	output, err := exec.CommandContext(d.t.Context(), "hxmon", append(args, "--config", d.configPath)...).CombinedOutput()
	return string(output), err
}

func (d *runningDaemon) request(method, path, body string) (int, string) {
	request, _ := http.NewRequestWithContext(d.t.Context(), method, "http://"+d.address+path, strings.NewReader(body))
	request.Close = true
	request.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, err.Error()
	}
	defer func() { _ = response.Body.Close() }()
	answer, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(answer)
}

func (d *runningDaemon) await(path string, status int, text string) {
	d.t.Helper()
	testserver.Eventually(d.t, func() error {
		if got, body := d.request(http.MethodGet, path, ""); got != status || !strings.Contains(body, text) {
			return fmt.Errorf("%s answers %d, want %d with %q: %.2000s", path, got, status, text, body)
		}
		return nil
	})
}

func (d *runningDaemon) awaitLog(text string) {
	d.t.Helper()
	testserver.Eventually(d.t, func() error {
		if !strings.Contains(d.Output(), text) {
			return fmt.Errorf("the log lacks %q", text)
		}
		return nil
	})
}

// metric returns NaN for a series that is not there.
func (d *runningDaemon) metric(series string) float64 {
	_, body := d.request(http.MethodGet, "/metrics", "")
	for line := range strings.Lines(body) {
		if text, ok := strings.CutPrefix(line, series+" "); ok {
			value, _ := strconv.ParseFloat(strings.TrimSpace(text), 64)
			return value
		}
	}
	return math.NaN()
}

func readStore[T any](t *testing.T, dir string, read func(*store.View) (T, error)) T {
	t.Helper()
	db, err := store.OpenReadOnly(t.Context(), dir)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	found, err := store.Read(t.Context(), db, read)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func (d *runningDaemon) dataDir() string { return filepath.Join(d.dir, "data") }

func (d *runningDaemon) stored(id string, from time.Time) []result.Rating {
	d.t.Helper()
	return readStore(d.t, d.dataDir(), func(v *store.View) ([]result.Rating, error) { return v.Ratings(id, from, time.Time{}, 0) })
}

// awaitRated waits until the store has an OK window from a time on, and returns the first.
func (d *runningDaemon) awaitRated(id string, from time.Time) (at time.Time) {
	d.t.Helper()
	testserver.Eventually(d.t, func() error {
		for _, r := range d.stored(id, from) {
			if at = r.Time; r.Status == result.OK {
				return nil
			}
		}
		return fmt.Errorf("%s has no OK window since %v", id, from)
	})
	return at
}

func isRightU(u float64, at time.Time) bool { return math.Abs(u/testplant.U(at)-1) < 3e-6 }

// awaitUnbroken waits until every second of [from, to] is stored with the right U.
func (d *runningDaemon) awaitUnbroken(id string, from, to time.Time) {
	d.t.Helper()
	testserver.Eventually(d.t, func() error {
		stored := d.stored(id, from)
		for at := from; !at.After(to); at, stored = at.Add(time.Second), stored[1:] {
			if len(stored) == 0 || !stored[0].Time.Equal(at) {
				return fmt.Errorf("%s has no window at %v", id, at)
			}
			if u, _ := stored[0].Get(result.U); stored[0].Status != result.OK || !isRightU(u, at) {
				return fmt.Errorf("%s at %v is %s (%s) with U %v, want %v", id, at, stored[0].Status, stored[0].Reason, u, testplant.U(at))
			}
		}
		return nil
	})
}

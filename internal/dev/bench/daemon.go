package main

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/prometheus/procfs"

	"github.com/hxmon/hxmon/internal/dev/testserver"
)

// daemon is 'hxmon run' as a process of its own.
type daemon struct {
	*testserver.Process
	r             *run
	url, profiles string
	dataDir       string
}

// startDaemon runs hxmon on a config that lacks only http and data_dir, and waits until it is ready.
func startDaemon(r *run, settings string) *daemon {
	dir, address, profiles := r.TempDir(), testserver.FreeAddress(r), testserver.FreeAddress(r)
	d := &daemon{r: r, url: "http://" + address, profiles: "http://" + profiles + "/debug/pprof/", dataDir: filepath.Join(dir, "data")}
	path := filepath.Join(dir, "hxmon.yaml")
	r.check(os.WriteFile(path, fmt.Appendf(nil, "http: {listen: %q}\ndata_dir: %q\n%s", address, d.dataDir, settings), 0o600))
	d.Process = testserver.Start(r, r.binary, "run", "--config", path, "--pprof", profiles)
	testserver.Eventually(r, func() error {
		_, err := d.get(d.url + "/readyz")
		return err
	})
	return d
}

func (d *daemon) get(url string) ([]byte, error) {
	request, err := http.NewRequestWithContext(d.r.ctx, http.MethodGet, url, nil)
	if err != nil {
		return nil, err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(response.Body)
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("%s: %s: %s", url, response.Status, body)
	}
	return body, err
}

// metrics returns each series of /metrics as it is written there, and under the bare name the sum over its labels.
func (d *daemon) metrics() map[string]float64 {
	page, err := d.get(d.url + "/metrics")
	d.r.check(err)
	values := map[string]float64{}
	for line := range strings.Lines(string(page)) {
		space := strings.LastIndexByte(line, ' ')
		if value, err := strconv.ParseFloat(strings.TrimSpace(line[space+1:]), 64); err == nil && line[0] != '#' {
			values[line[:space]] = value
			if name, _, labelled := strings.Cut(line[:space], "{"); labelled {
				values[name] += value
			}
		}
	}
	return values
}

// observe lets the daemon work for a time, and with -profile saves its profiles under a name.
func (d *daemon) observe(length time.Duration, name string) {
	if *profileFlag == "" {
		d.r.sleep(length)
		return
	}
	d.r.check(os.MkdirAll(*profileFlag, 0o755))
	for _, kind := range []string{fmt.Sprintf("profile?seconds=%.0f", length.Seconds()), "heap"} {
		profile, err := d.get(d.profiles + kind)
		d.r.check(err)
		kind, _, _ = strings.Cut(kind, "?")
		d.r.check(os.WriteFile(filepath.Join(*profileFlag, name+"."+kind), profile, 0o644))
	}
}

// cost is what a process has used since it started.
type cost struct {
	// codeMB is the part of residentMB that maps files: the binary, mostly.
	cpuSeconds, peakMB, residentMB, codeMB float64
}

func costOf(r *run, process *testserver.Process) cost {
	proc, err := procfs.NewProc(process.PID())
	r.check(err)
	stat, err := proc.Stat()
	r.check(err)
	status, err := proc.NewStatus()
	r.check(err)
	return cost{stat.CPUTime(), float64(status.VmHWM) / 1e6, float64(status.VmRSS) / 1e6, float64(status.RssFile) / 1e6}
}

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

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/dev/testserver"
)

// daemon is 'hxmon run' as a process of its own.
type daemon struct {
	*testserver.Process
	r             *run
	url, profiles string
	configPath    string
}

// newDaemon writes a config from settings that lack only http. The store will be beside it.
func newDaemon(r *run, settings string) *daemon {
	address := testserver.FreeAddress(r)
	path := testserver.WriteFile(r, "hxmon.yaml", fmt.Sprintf("http: {listen: %q}\n%s", address, settings))
	return &daemon{r: r, url: "http://" + address, profiles: testserver.FreeAddress(r), configPath: path}
}

// start runs hxmon, and waits until it is ready.
func (d *daemon) start() {
	d.Process = testserver.Start(d.r, d.r.binary, "run", "--config", d.configPath, "--pprof", d.profiles)
	testserver.Eventually(d.r, func() error {
		_, err := d.get(d.url + "/readyz")
		return err
	})
}

func (d *daemon) config() *config.Config {
	cfg, err := config.Load(d.configPath)
	d.r.check(err)
	return cfg
}

func (d *daemon) get(url string) ([]byte, error) {
	request, err := http.NewRequestWithContext(d.r.ctx, http.MethodGet, url, nil)
	d.r.check(err)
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
		profile, err := d.get("http://" + d.profiles + "/debug/pprof/" + kind)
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

package main

import (
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/dev/simulate"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/model/units"
)

func benchView(r *run) {
	r.step(timeFirstPage)
	r.step(timeZooms)
}

// startView returns once the plant page has been served.
func startView(r *run, config, data string) *daemon {
	address := testserver.FreeAddress(r)
	d := &daemon{r: r, url: "http://" + address, Process: testserver.Start(r, r.binary, "view", "--config", config, "--listen", address, data)}
	testserver.Eventually(r, func() error {
		_, err := d.get(d.url + "/")
		return err
	})
	return d
}

func timeFirstPage(r *run) {
	plant := &feed{exchangers: 30}
	config := testserver.WriteFile(r, "hxmon.yaml", "interval: 1h\n"+plant.exchangersConfig())
	data := writeHistory(r, plant, 365*simulate.Day, time.Hour)
	var replays, views []time.Duration
	for range replayRounds {
		replays = append(replays, replayOnce(r, config, data).wall)
		began := time.Now()
		d := startView(r, config, data)
		views = append(views, time.Since(began))
		d.Kill()
	}
	replay, view := slices.Min(replays), slices.Min(views)
	r.target("until the plant page", view <= 3*replay+time.Second, "%.2f s, at most 3 × %.2f s of replay + 1 s", view.Seconds(), replay.Seconds())
}

// timeZooms sets zooms beside the page of the whole year, and of the half year that a daemon opens on. The cheaper one
// counts. Two weeks is the longest period of windows, and so the one with the most blocks to unpack.
func timeZooms(r *run) {
	plant := &feed{exchangers: 2}
	config := testserver.WriteFile(r, "hxmon.yaml", "interval: 1m\n"+plant.exchangersConfig())
	d := startView(r, config, writeHistory(r, plant, 365*simulate.Day, time.Minute))
	timePage := func(query string) time.Duration {
		return fastest(15, func() {
			_, err := d.get(d.url + "/exchangers/E-0?" + query)
			r.check(err)
		})
	}
	page := min(timePage(""), timePage("range=6m"))
	r.note("the exchanger's page", "%.1f ms", page.Seconds()*1e3)
	start := time.Date(2025, 2, 1, 7, 30, 0, 0, time.UTC)
	for _, length := range []time.Duration{time.Hour, simulate.Day, 14 * simulate.Day, 29 * simulate.Day, 300 * simulate.Day} {
		zoom := timePage("from=" + start.Format(time.RFC3339) + "&to=" + start.Add(length).Format(time.RFC3339))
		r.target("a zoom to "+units.FormatDuration(length), zoom <= 2*page, "%.1f ms, %.2f of the page, at most 2", zoom.Seconds()*1e3, zoom.Seconds()/page.Seconds())
	}
}

package main

import (
	"time"

	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/outbox"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// benchDrain does not wait out the hour: it fills the outbox with the plant's live windows, moved back in time.
func benchDrain(r *run) {
	const exchangers, interval, outage = 2000, 10 * time.Second, time.Hour
	const waiting, liveRate = `hxmon_outbox_waiting{queue="influxdb"}`, exchangers / 10.0
	p := startLivePlant(r, &feed{exchangers: exchangers, format: singleJSON}, interval)
	p.influx.Kill()
	stop := p.feed.start(r, p.broker.Address)
	for p.metrics()[`hxmon_ratings_total{status="ok"}`] < exchangers {
		r.sleep(time.Second)
	}
	r.sleep(time.Second)
	enqueueOutage(r, p, outage)
	r.sleep(2 * time.Second)
	before := p.metrics()
	r.note("outbox", "%.0f points in %.0f MB", before[waiting], before["hxmon_outbox_waiting_bytes"]/1e6)

	p.influx.Restart()
	testserver.Eventually(r, func() error {
		_, err := p.influx.Query("SHOW DATABASES")
		return err
	})
	began, hxmonBefore, influxBefore := time.Now(), costOf(r, p.Process), costOf(r, p.influx.Process)
	after := before
	if *profileFlag != "" {
		p.observe(20*time.Second, "drain")
	}
	for after[waiting] > exchangers {
		r.sleep(500 * time.Millisecond)
		after = p.metrics()
	}
	const sent = `hxmon_outbox_sent_total{queue="influxdb"}`
	seconds, points := time.Since(began).Seconds(), after[sent]-before[sent]
	r.note("CPU", "hxmon %.1f s, InfluxDB %.1f s", costOf(r, p.Process).cpuSeconds-hxmonBefore.cpuSeconds, costOf(r, p.influx.Process).cpuSeconds-influxBefore.cpuSeconds)
	r.target("against the live rate", points/seconds >= 50*liveRate, "%.0f points in %.1f s from InfluxDB's return, %.0f times, at least 50", points, seconds, points/seconds/liveRate)
	const stale = `hxmon_ratings_total{status="stale"}`
	r.target("intake meanwhile", after[stale] == before[stale], "%.0f windows stale", after[stale]-before[stale])
	r.note("peak memory", "%.1f MB", costOf(r, p.Process).peakMB)
	stop()
	p.checkNothingLost()
}

func enqueueOutage(r *run, p *livePlant, outage time.Duration) {
	cfg := p.config()
	db, err := store.Open(r.ctx, cfg.DataDir)
	r.check(err)
	defer func() { r.check(db.Close()) }()
	exchangers, err := db.History(cfg).Exchangers(r.ctx)
	r.check(err)
	r.check(db.Register(r.ctx, cfg))
	for back := outage + time.Minute; back > time.Minute; back -= p.interval {
		r.check(outbox.Update(r.ctx, db, cfg, time.Now(), func(w *outbox.Writer) error {
			window := make([]*result.Rating, len(exchangers))
			for i := range exchangers {
				window[i] = new(*exchangers[i].LatestOK)
				window[i].Time = window[i].Time.Add(-back)
			}
			w.Closed(window)
			return nil
		}))
	}
}

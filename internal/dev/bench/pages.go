package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/core/settings"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/sample"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// benchPages asks the same of a store with two months of history and of one with a year. The exchanger that is
// opened has a window a minute. The others have one every four hours, since a year of minutes for all would be 80 GB.
func benchPages(r *run) {
	const slack = 1.5
	requests := []string{
		"/", "/api/v1/exchangers", "/exchangers/E-0", "/exchangers/E-0?range=7d", "/alerts",
		"/api/v1/exchangers/E-0/ratings?limit=400&from=2000-01-01T00:00:00Z",
	}
	var short, long map[string]time.Duration
	r.step(func(r *run) { short = timePages(r, 60, requests) })
	r.step(func(r *run) { long = timePages(r, 365, requests) })
	if short == nil || long == nil {
		return
	}
	for _, what := range append([]string{"start-up"}, requests...) {
		// Below a few milliseconds the ratio is mostly noise.
		met := float64(long[what]) <= slack*float64(short[what])+float64(5*time.Millisecond)
		r.target(fmt.Sprintf("%.34s", what), met, "%.1f ms with a year, %.1f ms with 60 days", long[what].Seconds()*1e3, short[what].Seconds()*1e3)
	}
}

func timePages(r *run, days int, requests []string) map[string]time.Duration {
	d := newDaemon(r, (&feed{exchangers: 2000}).exchangersConfig())
	fillStore(r, d.config(), days)
	times := map[string]time.Duration{"start-up": fastest(3, func() {
		if d.Process != nil {
			d.Kill()
		}
		d.start()
	})}
	for _, request := range requests {
		times[request] = fastest(15, func() {
			_, err := d.get(d.url + request)
			r.check(err)
		})
	}
	r.note(fmt.Sprintf("%d days: peak memory", days), "%.1f MB", costOf(r, d.Process).peakMB)
	return times
}

// fastest takes the least time, which other work on the machine disturbs least.
func fastest(rounds int, do func()) time.Duration {
	times := make([]time.Duration, rounds)
	for i := range times {
		began := time.Now()
		do()
		times[i] = time.Since(began)
	}
	return slices.Min(times)
}

// recording is what the core made of one exchanger's history.
type recording struct {
	ratings []result.Rating
	days    []result.Day
}

func (h *recording) Rating(_ int, r *result.Rating) { h.ratings = append(h.ratings, *r) }
func (h *recording) Day(_ int, day *result.Day)     { h.days = append(h.days, *day) }
func (*recording) Cleaning(int, result.Cleaning)    {}
func (*recording) Outlook(int, result.Outlook)      {}
func (*recording) Alert(int, alerts.Alert)          {}

// record rates a simulated history that ends today: noisy readings, with flows that sink as if by fouling.
func record(r *run, cfg *config.Config, days int) (h *recording, state []byte) {
	plant := &feed{exchangers: 1}
	one, err := config.Parse([]byte(plant.exchangersConfig()), "bench.yaml")
	r.check(err)
	h = &recording{}
	replay, noise := monitor.NewReplay(one, h), rand.New(rand.NewPCG(1, 2))
	end := time.Now().Truncate(24 * time.Hour)
	for at := end.AddDate(0, 0, -days); at.Before(end); at = at.Add(cfg.Interval) {
		for i, instrument := range instruments {
			tag := slices.IndexFunc(one.Tags, func(t config.Tag) bool { return t.Name == plant.tag(0, i) })
			value := instrument.value * (1 + 0.001*noise.NormFloat64())
			if instrument.name[0] == 'F' {
				value *= 1 + 0.0004*end.Sub(at).Hours()/24
			}
			replay.Add([]sample.Sample{{Time: at.UnixNano(), Tag: int32(tag), Value: math.Round(100*value) / 100}})
		}
	}
	replay.Finish()
	if len(h.days) != days {
		r.Fatalf("the simulated history gave %d daily values in %d days", len(h.days), days)
	}
	state, err = replay.Monitor().Snapshot(0)
	r.check(err)
	return h, state
}

// fillStore gives every exchanger the same history.
func fillStore(r *run, cfg *config.Config, days int) {
	h, state := record(r, cfg, days)
	db, err := store.Open(r.ctx, cfg.DataDir)
	r.check(err)
	r.check(db.Register(r.ctx, cfg))
	windows := 0
	for unit := range cfg.Exchangers {
		id := cfg.Exchangers[unit].ID
		// Each has tags of its own, so a plain copy would count as history from older settings.
		own := settings.Of(cfg, &cfg.Exchangers[unit])
		state, err := monitor.Stamp(state, own)
		r.check(err)
		var ratings []result.Rating
		for i := 0; i < len(h.ratings); i += 1 + 239*min(unit, 1) {
			rating := h.ratings[i]
			rating.Exchanger, rating.Settings = id, own
			ratings = append(ratings, rating)
		}
		windows += len(ratings)
		r.check(db.Update(r.ctx, func(tx *store.Tx) error {
			tx.PutRatings(ratings)
			tx.PutState(id, store.State{Live: true, Data: state})
			for _, day := range h.days {
				day.Exchanger, day.Settings = id, own
				tx.PutDay(&day, 48)
			}
			return nil
		}))
		if unit == 0 {
			r.check(db.Close())
			r.note(fmt.Sprintf("%d days: disk a window", days), "%.0f bytes", float64(db.Size())/float64(windows))
			db, err = store.Open(r.ctx, cfg.DataDir)
			r.check(errors.Join(err, db.Register(r.ctx, cfg)))
		}
	}
	r.check(db.Close())
	r.note(fmt.Sprintf("%d days: store", days), "%d windows and %d daily values in %.0f MB", windows, len(h.days)*len(cfg.Exchangers), float64(db.Size())/1e6)
}

package store

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
)

// History is the plant.History of a store, for the exchangers of a config.
type History struct {
	store       *Store
	plant       atomic.Pointer[indexedConfig]
	assessments assessments
}

// indexedConfig is a config with the index of each exchanger's id.
type indexedConfig struct {
	*config.Config
	units map[string]int
}

// History returns the plant as the store knows it. It works whether or not a daemon runs.
func (s *Store) History(cfg *config.Config) *History {
	h := &History{store: s}
	h.Configure(cfg)
	return h
}

// Configure takes over another config. Reads may go on meanwhile.
func (h *History) Configure(cfg *config.Config) {
	units := make(map[string]int, len(cfg.Exchangers))
	for unit := range cfg.Exchangers {
		units[cfg.Exchangers[unit].ID] = unit
	}
	h.plant.Store(&indexedConfig{cfg, units})
}

// Config returns the present config.
func (h *History) Config() *config.Config { return h.plant.Load().Config }

// Unit returns an exchanger's index in the config.
func (h *History) Unit(id string) (int, error) {
	unit, ok := h.plant.Load().units[id]
	if !ok {
		return 0, fmt.Errorf("exchanger %q: %w", id, plant.ErrNotFound)
	}
	return unit, nil
}

func readOf[T any](ctx context.Context, h *History, id string, read func(*View) (T, error)) (none T, err error) {
	if _, err := h.Unit(id); err != nil {
		return none, err
	}
	return Read(ctx, h.store, read)
}

// Exchangers returns every exchanger in the config's order.
func (h *History) Exchangers(ctx context.Context) ([]plant.Exchanger, error) {
	return Read(ctx, h.store, func(v *View) ([]plant.Exchanger, error) { return v.exchangers(h.Config().Exchangers, h.Config().Units) })
}

// Exchanger returns one exchanger.
func (h *History) Exchanger(ctx context.Context, id string) (plant.Exchanger, error) {
	cfg := h.plant.Load()
	found, err := readOf(ctx, h, id, func(v *View) ([]plant.Exchanger, error) {
		return v.exchangers(cfg.Exchangers[cfg.units[id]:][:1], cfg.Units)
	})
	if err != nil {
		return plant.Exchanger{}, err
	}
	return found[0], nil
}

func (v *View) exchangers(configs []config.Exchanger, units string) ([]plant.Exchanger, error) {
	// The view keeps the first error of these reads.
	out, _ := v.OutOfService()
	open, _ := v.OpenAlerts()
	firing := map[string][]alerts.Record{}
	for _, entry := range open {
		if entry.State == alerts.Firing {
			firing[entry.Exchanger] = append(firing[entry.Exchanger], entry.Record)
		}
	}
	all := make([]plant.Exchanger, len(configs))
	for i := range configs {
		id, e := configs[i].ID, &all[i]
		e.Config, e.Alerts, e.OutOfService = &configs[i], firing[id], out[id]
		e.Latest, e.LatestOK, _ = v.Latest(id)
		e.Outlook, _ = v.Outlook(id)
		e.Annotations, _ = v.Annotations(id)
		e.UpdateFigures(units)
	}
	return all, v.err
}

// Ratings returns at most limit windows, spread evenly over the range when it holds more.
func (h *History) Ratings(ctx context.Context, id string, from, to time.Time, limit int) ([]result.Rating, error) {
	return readOf(ctx, h, id, func(v *View) ([]result.Rating, error) { return v.Ratings(id, from, to, limit) })
}

// EachRating visits every window of the range, until visit fails.
func (h *History) EachRating(ctx context.Context, id string, from, to time.Time, visit func(*result.Rating) error) error {
	if _, err := h.Unit(id); err != nil {
		return err
	}
	return h.store.EachRating(ctx, id, from, to, visit)
}

// Days returns the days that start in the range.
func (h *History) Days(ctx context.Context, id string, from, to time.Time) ([]result.Day, error) {
	return readOf(ctx, h, id, func(v *View) ([]result.Day, error) { return v.Days(id, from, to) })
}

// Cleanings returns the recorded and the detected cleanings.
func (h *History) Cleanings(ctx context.Context, id string) ([]result.Cleaning, error) {
	return readOf(ctx, h, id, func(v *View) ([]result.Cleaning, error) { return v.Cleanings(id) })
}

// Alerts returns those that the query selects, newest first. An exchanger's alerts outlast its place in the config.
func (h *History) Alerts(ctx context.Context, query plant.AlertQuery) ([]alerts.Record, error) {
	entries, err := Read(ctx, h.store, func(v *View) ([]plant.AlertEntry, error) { return v.Alerts(query) })
	records := make([]alerts.Record, len(entries))
	for i := range entries {
		records[i] = entries[i].Record
	}
	return records, err
}

package store

import (
	"context"
	"fmt"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
)

// History is the plant.History of a store, for the exchangers of one config.
type History struct {
	store *Store
	cfg   *config.Config
	units map[string]int
}

// History returns the plant as the store knows it. It works whether or not a daemon runs.
func (s *Store) History(cfg *config.Config) *History {
	h := &History{store: s, cfg: cfg, units: make(map[string]int, len(cfg.Exchangers))}
	for unit := range cfg.Exchangers {
		h.units[cfg.Exchangers[unit].ID] = unit
	}
	return h
}

// Config returns the config that the history was made for.
func (h *History) Config() *config.Config { return h.cfg }

// Unit returns an exchanger's index in the config.
func (h *History) Unit(id string) (int, error) {
	unit, ok := h.units[id]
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
	return Read(ctx, h.store, func(v *View) ([]plant.Exchanger, error) { return v.exchangers(h.cfg.Exchangers) })
}

// Exchanger returns one exchanger.
func (h *History) Exchanger(ctx context.Context, id string) (plant.Exchanger, error) {
	found, err := readOf(ctx, h, id, func(v *View) ([]plant.Exchanger, error) { return v.exchangers(h.cfg.Exchangers[h.units[id]:][:1]) })
	if err != nil {
		return plant.Exchanger{}, err
	}
	return found[0], nil
}

func (v *View) exchangers(configs []config.Exchanger) ([]plant.Exchanger, error) {
	out, err := v.OutOfService()
	if err != nil {
		return nil, err
	}
	open, err := v.OpenAlerts()
	if err != nil {
		return nil, err
	}
	firing := map[string][]alerts.Record{}
	for i := range open {
		if entry := &open[i]; entry.State == alerts.Firing {
			firing[entry.Exchanger] = append(firing[entry.Exchanger], entry.Record)
		}
	}
	all := make([]plant.Exchanger, len(configs))
	for i := range configs {
		id, e := configs[i].ID, &all[i]
		e.Config, e.Alerts, e.OutOfService = &configs[i], firing[id], out[id]
		if e.Latest, e.LatestOK, err = v.Latest(id); err != nil {
			return nil, err
		}
		if e.Outlook, err = v.Outlook(id); err != nil {
			return nil, err
		}
	}
	return all, nil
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

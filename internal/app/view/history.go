package view

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/app/daemon"
	"github.com/hxmon/hxmon/internal/app/replay"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/sample"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// ratedHistory is the plant of one rating of the files. It lives in a temporary store, so that a year of minutes needs
// little memory and people's actions work as they do in the daemon.
type ratedHistory struct {
	plant.Live
	notice atomic.Pointer[plant.Component]
	close  func()
}

func (s *session) rate(ctx context.Context, cfg *config.Config) (_ *ratedHistory, err error) {
	for _, warning := range cfg.Warnings {
		_, _ = fmt.Fprintln(s.Stderr, "warning:", warning)
	}
	_, _ = fmt.Fprintf(s.Stderr, "Rating %s...\n", display.Count(len(cfg.Exchangers), "exchanger"))
	began := time.Now()
	cfg.Units = cmp.Or(string(s.Units), cfg.Units)
	// A daemon's config may be given, and none of its servers, people or files may be touched.
	cfg.Brokers, cfg.InfluxDB, cfg.Notifiers, cfg.Reports = nil, nil, nil, nil
	if cfg.DataDir, err = os.MkdirTemp("", "hxmon-view-"); err != nil {
		return nil, fmt.Errorf("make a temporary folder: %w", err)
	}
	defer func() {
		if err != nil {
			_ = os.RemoveAll(cfg.DataDir)
		}
	}()
	end, err := replay.Fill(ctx, &replay.Job{Config: cfg, Data: s.Data, History: s.History, Stderr: s.Stderr})
	if err != nil {
		return nil, err
	}
	db, err := store.Open(ctx, cfg.DataDir)
	if err != nil {
		return nil, err
	}
	live, stop, err := daemon.OpenStored(ctx, cfg, db, end, s.log)
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	_ = db.Unlink(ctx) // Where it fails, close removes the folder.
	_, _ = fmt.Fprintf(s.Stderr, "Rated in %.1f s.\n", time.Since(began).Seconds())
	return &ratedHistory{Live: live, close: func() {
		stop()
		_ = db.Close() // Nothing in it is kept.
		_ = os.RemoveAll(cfg.DataDir)
	}}, nil
}

// announce puts a notice at the top of every page.
func (h *ratedHistory) announce(title, detail string) {
	h.notice.Store(&plant.Component{Name: title, Detail: detail})
}

func (h *ratedHistory) Health() plant.Health {
	health := plant.Health{Ready: true}
	if h.notice.Load() != nil {
		health.Components = []plant.Component{*h.notice.Load()}
	}
	return health
}

// Tags has none to show: only live tags have an age and a rate.
func (*ratedHistory) Tags(string) []sample.TagState { return nil }

// takeRecords repeats what people have done on an earlier rating, for the exchangers and alerts that still exist.
func (h *ratedHistory) takeRecords(ctx context.Context, old plant.Live) error {
	var failures []error
	keep := func(err error) {
		if !errors.Is(err, plant.ErrNotFound) && !errors.Is(err, plant.ErrInvalid) {
			failures = append(failures, err)
		}
	}
	exchangers, err := old.Exchangers(ctx)
	keep(err)
	for _, e := range exchangers {
		id := e.Config.ID
		if e.OutOfService != nil {
			keep(h.SetOutOfService(ctx, id, true, *e.OutOfService))
		}
		for _, annotation := range e.Annotations {
			_, err := h.Annotate(ctx, id, annotation)
			keep(err)
		}
		cleanings, err := old.Cleanings(ctx, id)
		keep(err)
		for _, cleaning := range cleanings {
			if cleaning.Recorded {
				keep(h.RecordCleaning(ctx, id, cleaning))
			}
		}
	}
	records, err := old.Alerts(ctx, plant.AlertQuery{})
	keep(err)
	for _, alert := range records {
		if alert.Acknowledged != nil {
			_, err := h.Acknowledge(ctx, alert.ID, *alert.Acknowledged)
			keep(err)
		}
		if alert.Shelved != nil {
			_, err := h.Shelve(ctx, alert.ID, alert.ShelvedUntil, *alert.Shelved)
			keep(err)
		}
	}
	return errors.Join(failures...)
}

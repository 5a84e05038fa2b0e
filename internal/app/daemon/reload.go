package daemon

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/app/backfill"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/present/web"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// watchReloads runs on a goroutine of its own, so that reading a large config holds up no window.
func (e *engine) watchReloads(ctx context.Context, options Options, server *web.Server) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-options.Reload:
		}
		if err := e.reload(ctx, options.Load, server); err != nil {
			e.counts.reloadFailures.Add(1)
			e.log.Error("the config was not reloaded; the old one keeps running", zap.Error(err))
		}
		debug.FreeOSMemory()
	}
}

func (e *engine) reload(ctx context.Context, load func() (*config.Config, error), server *web.Server) error {
	cfg, err := load()
	if err != nil {
		return err
	}
	old := e.live.Config()
	if cfg.DataDir != old.DataDir {
		return fmt.Errorf("a change of data_dir, from %s to %s, needs a restart", old.DataDir, cfg.DataDir)
	}
	if err := backfill.Prepare(ctx, e.store, cfg); err != nil {
		return err
	}
	exchangers, err := e.store.History(cfg).Exchangers(ctx)
	if err != nil {
		return fmt.Errorf("read the store: %w", err)
	}
	if err := server.Reload(cfg.HTTP); err != nil {
		return err
	}
	if err := e.do(ctx, func() error {
		e.reconfigure(cfg, exchangers)
		return nil
	}); err != nil {
		return err
	}
	e.log.follow(cfg)
	logWarnings(e.log.Logger, cfg)
	e.counts.reloads.Add(1)
	e.log.Info("the config was reloaded", zap.Int("exchangers", len(cfg.Exchangers)))
	return nil
}

// reconfigure takes over a config. stored is its exchangers as the store knows them, which serves those that are new.
func (e *engine) reconfigure(cfg *config.Config, stored []plant.Exchanger) {
	e.takeSamples()
	e.revise()
	_ = e.commit() // A failure is reported there, and what is pending does not depend on the config.

	if len(e.cfg.Brokers) == 0 {
		e.core.Start(e.now()) // No window has closed so far, and those since the start should not now.
	}
	// The old core may hand over a last day as it goes, under the old indices, so the sink must still know those.
	e.core = e.core.Reconfigure(cfg)
	var added []int
	for unit := range stored {
		if old, err := e.live.Unit(cfg.Exchangers[unit].ID); err == nil {
			stored[unit] = e.live.exchangers[old]
			stored[unit].Config = &cfg.Exchangers[unit]
		} else {
			added = append(added, unit)
		}
	}
	e.heard = carryOver(e.heard, e.cfg.Tags, cfg.Tags)
	e.cfg = cfg
	e.live.mu.Lock()
	e.live.Configure(cfg)
	e.live.exchangers = stored
	e.live.mu.Unlock()
	e.dispatcher.Configure(cfg, e.now())
	e.subscriber.Reload(cfg)
	// An exchanger that returns to the config, or was backfilled first, gets its history.
	err := e.store.View(e.ctx, func(v *store.View) error {
		for _, unit := range added {
			e.restoreUnit(v, unit)
			e.core.FollowSettings(unit, e.now())
		}
		return nil
	})
	if err := errors.Join(err, e.reconcile()); err != nil {
		e.log.Error("cannot read the stored state of the exchangers", zap.Error(err))
	}
	e.configureSenders()
	e.scheduleWindowEnd()
	e.windows.due = true
	e.tick()
}

func carryOver(heard []uint32, old, next []config.Tag) []uint32 {
	byName := make(map[string]uint32, len(old))
	for i := range old {
		byName[old[i].Name] = heard[i]
	}
	carried := make([]uint32, len(next))
	for i := range next {
		carried[i] = byName[next[i].Name]
	}
	return carried
}

package daemon

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/config"
)

// Packing keeps the table of recent windows small. Pruning visits every exchanger, and retention counts in days.
const packEvery, pruneEvery = time.Minute, time.Hour

// runUpkeep packs and prunes the store until the context ends. It runs on a goroutine of its own.
func (e *engine) runUpkeep(ctx context.Context) {
	var lastPrune time.Time
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(packEvery):
		}
		prune := time.Since(lastPrune) >= pruneEvery
		if prune {
			lastPrune = time.Now()
		}
		if err := e.upkeep(ctx, prune); err != nil && ctx.Err() == nil {
			e.log.Error("the store's upkeep failed", zap.Error(err))
		}
	}
}

func (e *engine) upkeep(ctx context.Context, prune bool) (err error) {
	defer func() {
		// A panic here must not stop the watch on the plant.
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v\n%s", cause, debug.Stack())
		}
	}()
	err = e.store.Pack(ctx)
	if !prune {
		return err
	}
	cfg := e.live.Config()
	baselines := map[string][]config.Period{}
	for _, exchanger := range cfg.Exchangers {
		baselines[exchanger.ID] = exchanger.Baselines()
	}
	return errors.Join(err, e.store.Prune(ctx, e.now(), cfg.Retention, baselines))
}

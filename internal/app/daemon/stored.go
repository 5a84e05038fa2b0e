package daemon

import (
	"context"
	"sync"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// OpenStored returns the plant of a store whose data end at a time. It takes no samples, closes no windows and sends
// nothing, but people can act on it as on a running daemon, until stop is called.
func OpenStored(ctx context.Context, cfg *config.Config, db *store.Store, end time.Time, log *zap.Logger) (stored plant.Live, stop func(), err error) {
	e, err := newEngine(context.WithoutCancel(ctx), cfg, db, newLog(cfg, Options{Logger: log}), nil)
	if err != nil {
		return nil, nil, err
	}
	e.core.Start(end.Add(cfg.Interval))
	if err := e.reconcile(); err != nil {
		return nil, nil, err
	}
	if err := e.commit(); err != nil {
		return nil, nil, err
	}
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	var rerates sync.WaitGroup
	rerates.Go(func() { e.runRerates(ctx) })
	go func() {
		defer close(e.stopped)
		ticker := time.NewTicker(time.Second)
		defer ticker.Stop()
		for {
			select {
			case request := <-e.requests:
				request()
			case <-ticker.C:
				e.followBackfills()
				_ = e.commit() // It reports a failure itself.
			case <-ctx.Done():
				return
			}
		}
	}()
	return e.live, func() {
		cancel()
		<-e.stopped
		rerates.Wait()
	}, nil
}

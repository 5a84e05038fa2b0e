package daemon

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/dispatch"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/sample"
	"github.com/hxmon/hxmon/internal/present/report"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// engine owns the core and the dispatcher. All of its methods run on one goroutine, unless they say otherwise;
// other goroutines reach it through do.
type engine struct {
	// ctx is for the store, and does not end: a shutdown must still write.
	ctx   context.Context
	cfg   *config.Config
	store *store.Store
	log   logger
	now   func() time.Time

	core       *monitor.Monitor
	dispatcher *dispatch.Dispatcher
	subscriber *ingest.Subscriber
	senders    *senders
	reports    *report.Scheduler
	live       *live

	samples []sample.Sample
	// heard holds, for each tag, the Unix time in seconds at which its last good sample arrived.
	heard   []uint32
	windows windowClock
	pending pending
	counts  counters
	// justRevised holds the latest revised windows while a backlog comes in. The next piece of the
	// backlog may complete one of them, and the store has kept only seven digits of it.
	justRevised  map[windowKey]*result.Rating
	lastRevision time.Time
	// dropped is the subscriber's count of dropped samples, and lastDrop is when it last grew.
	dropped  uint64
	lastDrop time.Time

	// statesRenewed is the day of the last renewStates.
	statesRenewed time.Time

	requests chan func()
	stopped  chan struct{}
}

// run returns when the context has ended and all is saved.
func (e *engine) run(ctx context.Context, started func()) error {
	defer close(e.stopped)
	if err := e.start(); err != nil {
		return err
	}
	var intake, background sync.WaitGroup
	intake.Go(func() { e.subscriber.Run(ctx) })
	background.Go(func() { e.reports.Run(ctx) })
	background.Go(func() { e.runUpkeep(ctx) })
	background.Go(func() { e.runRerates(ctx) })
	defer background.Wait()
	e.scheduleWindowEnd()
	e.tick()
	started()
	tellSystemd(systemd.SdNotifyReady)

	ticker := time.NewTicker(time.Second)
	defer ticker.Stop()
	for {
		select {
		case <-e.subscriber.Ready():
			e.takeSamples()
		case <-e.windows.ended:
			e.scheduleWindowEnd()
			e.windows.due = true
			e.tick()
		case <-ticker.C:
			e.tick()
		case request := <-e.requests:
			request()
		case <-ctx.Done():
			tellSystemd(systemd.SdNotifyStopping)
			e.log.Info("shutting down")
			intake.Wait()
			return e.shutDown()
		}
	}
}

// tellSystemd does nothing outside a systemd service.
func tellSystemd(state string) { _, _ = systemd.SdNotify(false, state) }

func (e *engine) takeSamples() {
	e.samples = e.subscriber.Take(e.samples)
	now := uint32(e.now().Unix())
	for _, s := range e.samples {
		if s.Quality == sample.Good && !s.Historical {
			e.heard[s.Tag] = now
		}
	}
	e.core.Add(e.samples)
}

// tick does all that is due. It runs once a second, and when a window has ended.
func (e *engine) tick() {
	e.followClock()
	e.renewStates()
	e.takeSamples()
	e.closeWindows()
	e.revise()
	e.followBackfills()
	e.checkHealth()
	e.dispatcher.Tick(e.now(), e.senders.failing)
	_ = e.commit() // It reports a failure itself, and keeps the changes for the next tick.
	e.senders.resend(e.dispatcher)
	// The watchdog is fed from here, so that it notices an engine that hangs while the rest of the process lives.
	tellSystemd(systemd.SdNotifyWatchdog)
}

// shutDown saves the open windows with the core's state. The next start completes them from the broker's backlog.
func (e *engine) shutDown() error {
	e.takeSamples()
	e.revise()
	e.core.Stop()
	err := e.commit()
	e.senders.stop()
	if err != nil {
		return fmt.Errorf("the last %d windows and the exchangers' state were not saved: %w", len(e.pending.closed), err)
	}
	e.log.Info("stopped")
	return nil
}

var errStopped = errors.New("hxmon is shutting down")

// do runs a request on the engine's goroutine, from any other.
func (e *engine) do(ctx context.Context, request func() error) error {
	done := make(chan error, 1)
	select {
	case e.requests <- func() { done <- request() }:
		return <-done
	case <-e.stopped:
		return errStopped
	case <-ctx.Done():
		return ctx.Err()
	}
}

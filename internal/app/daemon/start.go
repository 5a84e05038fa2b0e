package daemon

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest"
	"github.com/hxmon/hxmon/internal/app/backfill"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/dispatch"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/report"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// newEngine reads the plant's last state. It starts nothing and writes no result.
func newEngine(ctx context.Context, cfg *config.Config, db *store.Store, log logger, now func() time.Time) (*engine, error) {
	if now == nil {
		now = time.Now
	}
	e := &engine{
		ctx: ctx, cfg: cfg, store: db, log: log, now: now, heard: make([]uint32, len(cfg.Tags)),
		requests: make(chan func()), stopped: make(chan struct{}), pending: newPending(),
	}
	if err := backfill.Prepare(ctx, db, cfg); err != nil {
		return nil, err
	}
	e.core = monitor.New(cfg, sink{e})
	e.live = &live{History: db.History(cfg), engine: e}
	e.live.condition.Store(&condition{})
	var err error
	e.live.exchangers, err = e.live.History.Exchangers(ctx)
	if err == nil {
		err = db.View(ctx, e.restore)
	}
	if err != nil {
		return nil, fmt.Errorf("read the store: %w", err)
	}
	options := ingest.SubscriberOptions{Logger: log.Logger}
	if !e.windows.newest.IsZero() {
		options.LastHeard = e.windows.newest.Add(cfg.Interval)
	}
	e.subscriber = ingest.NewSubscriber(cfg, options)
	e.senders = newSenders(db, log.Logger)
	e.reports = report.NewScheduler(e.live, log.Logger)
	return e, nil
}

func (e *engine) restore(v *store.View) error {
	// The view keeps the first error of these reads.
	open, _ := v.OpenAlerts()
	outOfService, _ := v.OutOfService()
	e.windows.newest, _ = v.NewestClosed()
	e.dispatcher = dispatch.New(e.cfg, sources{e}, open, outOfService, e.now())
	for unit := range e.cfg.Exchangers {
		e.restoreUnit(v, unit)
	}
	return nil
}

// restoreUnit rebuilds a state that cannot be read from the stored days, so that one damaged row stops no plant.
func (e *engine) restoreUnit(v *store.View, unit int) {
	id := e.cfg.Exchangers[unit].ID
	state, _ := v.State(id) // The view keeps the error.
	e.guessLastHeard(unit)
	e.core.Annotate(unit, e.live.exchangers[unit].Annotations)
	if state.Data == nil {
		return
	}
	if !state.Live {
		e.pending.unsaved[id] = true
	}
	if err := e.core.Restore(unit, state.Data); err != nil {
		e.log.Error("the trend is rebuilt from the stored days", zap.String("exchanger", id), zap.Error(err))
		e.rebuildStored(v, unit)
	}
}

// guessLastHeard keeps an exchanger that had data before a restart from passing for one that never had.
func (e *engine) guessLastHeard(unit int) {
	exchanger := &e.live.exchangers[unit]
	last := exchanger.Latest
	if last != nil && lacksData(last) {
		last = exchanger.LatestOK
	}
	if last == nil {
		return
	}
	for _, tag := range tagsOf(exchanger.Config) {
		e.heard[tag] = max(e.heard[tag], uint32(last.Time.Unix()))
	}
}

func lacksData(r *result.Rating) bool { return r.Status == result.Stale || r.Status == result.BadData }

func (e *engine) start() error {
	e.windows.start(e.now())
	e.core.Start(e.now())
	if err := e.reconcile(); err != nil {
		return fmt.Errorf("read the store: %w", err)
	}
	for record := range e.dispatcher.Firing {
		if record.Group == "" {
			logAlert(e.log.Logger, "alert still firing", &record.Alert)
		}
		if record.Exchanger != "" {
			e.subscriber.PublishAlert(record.Alert)
		}
	}
	// Reading a large config takes several times the memory that running it does.
	debug.FreeOSMemory()
	e.configureSenders()
	return nil
}

// reconcile brings the dispatcher, the pages and the baselines in line with a core that has just been given a config.
func (e *engine) reconcile() error {
	all := make([]int, len(e.cfg.Exchangers))
	for unit := range all {
		all[unit] = unit
		e.core.Annotate(unit, e.live.exchangers[unit].Annotations)
		e.live.change(unit, func(x *plant.Exchanger) { x.Outlook = e.core.Outlook(unit) })
		if !e.core.NeedsBaseline(unit) {
			continue
		}
		if err := e.learnBaseline(unit); err != nil {
			return err
		}
	}
	return e.store.View(e.ctx, func(v *store.View) error {
		e.reconcileAlerts(v, all, "the exchanger's state was reset")
		return e.followEdits(v)
	})
}

// reconcileAlerts gives the dispatcher the alerts that some units have firing in the core, and ends their others.
func (e *engine) reconcileAlerts(v *store.View, units []int, why string) {
	exchangers, firing := map[string]bool{}, map[string]bool{}
	for _, unit := range units {
		exchangers[e.cfg.Exchangers[unit].ID] = true
		for _, alert := range e.core.Firing(unit) {
			firing[alert.ID] = true
			record := alerts.Record{}
			// It may have ended once, and people may have acted on it then.
			if stored, _ := v.Alert(alert.ID); stored != nil {
				record = stored.Record
			}
			record.Alert = alert
			e.dispatcher.Resume(record, e.now())
		}
	}
	for record := range e.dispatcher.Firing {
		if exchangers[record.Exchanger] && !firing[record.ID] {
			e.dispatcher.Report(record.Resolve(e.now(), why), e.now())
		}
	}
}

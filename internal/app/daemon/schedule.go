package daemon

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/robfig/cron/v3"
	"go.uber.org/zap"

	"github.com/hxmon/hxmon/config"
)

// schedule runs the ends of windows and the store's upkeep.
type schedule struct {
	engine *engine
	cron   *cron.Cron
	// ctx ends the jobs at a shutdown.
	ctx         context.Context
	windowEnded chan struct{}
	// windows is the entry that a reload replaces.
	windows   cron.EntryID
	lastPrune time.Time
}

func newSchedule(e *engine) *schedule {
	log := cronLog{e.log.Logger}
	return &schedule{
		engine: e, windowEnded: make(chan struct{}, 1),
		// In the other order, one panic would stop a job for good.
		cron: cron.New(cron.WithLogger(log), cron.WithChain(cron.SkipIfStillRunning(log), cron.Recover(log))),
	}
}

func (s *schedule) start(ctx context.Context, cfg *config.Config) {
	s.ctx = ctx
	s.cron.Schedule(cron.Every(time.Minute), cron.FuncJob(s.upkeep))
	s.configure(cfg)
	s.cron.Start()
}

func (s *schedule) configure(cfg *config.Config) {
	s.cron.Remove(s.windows)
	s.windows = s.cron.Schedule(windowEnds{cfg.Interval, cfg.Grace, s.engine.now}, cron.FuncJob(func() {
		select {
		case s.windowEnded <- struct{}{}:
		default:
		}
	}))
}

// realign works the next runs out again. After the clock went back, cron would wait for it to return.
func (s *schedule) realign() {
	s.cron.Stop()
	s.cron.Start()
}

func (s *schedule) stop() { <-s.cron.Stop().Done() }

// windowEnds is a cron schedule that, unlike @every, keeps to the windows' grid.
type windowEnds struct {
	interval, grace time.Duration
	now             func() time.Time
}

func (w windowEnds) Next(time.Time) time.Time {
	sinceLast := time.Duration(w.now().Add(-w.grace).UnixNano()) % w.interval
	// The margin keeps a clock that is being slewed from reading just before the end when the timer fires.
	return time.Now().Add(w.interval - sinceLast + 5*time.Millisecond)
}

// upkeep runs on a goroutine of cron's.
func (s *schedule) upkeep() {
	e := s.engine
	err := e.store.Pack(s.ctx)
	if s.lastPrune.IsZero() || time.Since(s.lastPrune) >= time.Hour {
		s.lastPrune = time.Now()
		cfg := e.live.Config()
		baselines := map[string]config.Period{}
		for i := range cfg.Exchangers {
			if exchanger := &cfg.Exchangers[i]; exchanger.Baseline != nil {
				baselines[exchanger.ID] = *exchanger.Baseline
			}
		}
		err = errors.Join(err, e.store.Prune(s.ctx, e.now(), cfg.Retention, baselines))
	}
	if err != nil && s.ctx.Err() == nil {
		e.log.Error("the store's upkeep failed", zap.Error(err))
	}
}

// cronLog leaves out cron's note of every run.
type cronLog struct{ log *zap.Logger }

func (cronLog) Info(string, ...any) {}

func (l cronLog) Error(err error, message string, details ...any) {
	l.log.Error("a scheduled job failed", zap.String("how", message), zap.Error(err), zap.String("details", fmt.Sprint(details...)))
}

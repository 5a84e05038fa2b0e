package daemon

import (
	"context"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/internal/app/backfill"
	"github.com/hxmon/hxmon/internal/model/text"
	"github.com/hxmon/hxmon/internal/storage/store"
)

const (
	// reratePoll is how soon a request to rate again is noticed. rerateRetry is the pause after a failure, such as
	// an outbox that is full, which lasts and is costly to run into.
	reratePoll, rerateRetry = 2 * time.Second, 10 * time.Minute
	// exchangersLogged keeps an edit of the defaults from naming a whole plant.
	exchangersLogged = 20
)

// runRerates rates again the histories for which the store holds a request. It runs on a goroutine of its own, and
// the engine takes the results up as it does those of 'hxmon rerate'.
func (e *engine) runRerates(ctx context.Context) {
	for pause := time.Duration(0); ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
		pause = reratePoll
		if err := e.rerateRequested(ctx); err != nil && ctx.Err() == nil {
			e.log.Warn("the history has not been rated again; this will be tried again later", zap.Error(err))
			pause = rerateRetry
		}
	}
}

func (e *engine) rerateRequested(ctx context.Context) error {
	requests, err := store.Read(ctx, e.store, (*store.View).RerateRequests)
	var ids []string
	for _, request := range requests {
		// The request for an exchanger that is not in the config waits until it is.
		if _, unknown := e.live.Unit(request.Exchanger); unknown == nil {
			ids = append(ids, request.Exchanger)
		}
	}
	if len(ids) == 0 {
		return err
	}
	e.log.Info("rating the history again", zap.String("exchangers", text.List(ids, exchangersLogged)))
	summary, err := backfill.Rerate(ctx, e.live.Config(), backfill.RerateOptions{IDs: ids, DaemonsStore: e.store})
	if err == nil {
		e.log.Info("the history has been rated again", zap.Int("windows", summary.Windows), zap.Error(summary.Unfinished()))
	}
	return err
}

// takeRerated takes over the state that rating a unit's history again has left, if any.
func (e *engine) takeRerated(unit int) error {
	return e.store.View(e.ctx, func(v *store.View) error {
		state, err := v.Rerated(e.cfg.Exchangers[unit].ID)
		if state == nil {
			return err
		}
		if err := e.core.TakeRerated(unit, state); err != nil {
			return err
		}
		e.reconcileAlerts(v, []int{unit}, backfill.NotBorneOut)
		return nil
	})
}

// followEdits builds the trends anew whose settings have changed, and says which have history from older settings.
func (e *engine) followEdits(v *store.View) error {
	var older []string
	var remedy string
	for unit := range e.cfg.Exchangers {
		if e.core.NeedsRebuild(unit) {
			e.rebuildStored(v, unit)
		}
		advice := e.live.exchangers[unit].OlderSettingsAdvice()
		if advice != "" {
			remedy = advice
			older = append(older, e.cfg.Exchangers[unit].ID)
		}
	}
	requests, err := v.RerateRequests()
	older = slices.DeleteFunc(older, func(id string) bool {
		return slices.ContainsFunc(requests, func(r store.RerateRequest) bool { return r.Exchanger == id })
	})
	if len(older) > 0 {
		e.log.Warn("history is from older settings, and is left out of trends and alerts",
			zap.String("exchangers", text.List(older, exchangersLogged)), zap.String("remedy", remedy))
	}
	return err
}

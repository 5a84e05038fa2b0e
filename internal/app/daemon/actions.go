package daemon

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/outbox"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// act runs a person's request on the engine, and answers once it is on disk. It refuses while the store cannot
// be written, so that nobody is told of a change that a restart would undo.
func (l *live) act(ctx context.Context, request func(*engine) error) error {
	e := l.engine
	return e.do(ctx, func() error {
		if err := e.commit(); err != nil {
			return err
		}
		if err := request(e); err != nil {
			return err
		}
		return e.commit()
	})
}

func (e *engine) logAction(event, subject, id string, action alerts.Action, more ...zap.Field) {
	e.log.Info(event, append([]zap.Field{zap.String(subject, id), zap.String("by", action.By), zap.String("note", action.Note)}, more...)...)
}

// actOnExchanger is act for a request about an exchanger, which it gets by its index.
func (l *live) actOnExchanger(ctx context.Context, id string, request func(e *engine, unit int) error) error {
	return l.act(ctx, func(e *engine) error {
		unit, err := l.Unit(id)
		if err != nil {
			return err
		}
		return request(e, unit)
	})
}

// holdAlert gives the dispatcher an alert from the store, if it has resolved and been let go.
func (e *engine) holdAlert(id string) error {
	if e.dispatcher.Holds(id) {
		return nil
	}
	entry, err := store.Read(e.ctx, e.store, func(v *store.View) (*plant.AlertEntry, error) { return v.Alert(id) })
	if entry == nil || err != nil {
		return cmp.Or(err, fmt.Errorf("alert %q: %w", id, plant.ErrNotFound))
	}
	e.dispatcher.Hold(*entry, e.now())
	return nil
}

func (l *live) Acknowledge(ctx context.Context, id string, action alerts.Action) (record alerts.Record, err error) {
	err = l.act(ctx, func(e *engine) error {
		if err := e.holdAlert(id); err != nil {
			return err
		}
		record = e.dispatcher.Acknowledge(id, action)
		e.logAction("alert acknowledged", "id", id, action)
		return nil
	})
	return record, err
}

func (l *live) Shelve(ctx context.Context, id string, until time.Time, action alerts.Action) (record alerts.Record, err error) {
	err = l.act(ctx, func(e *engine) error {
		if !until.IsZero() && !until.After(e.now()) {
			return fmt.Errorf("%w: an alert can be shelved only until a time in the future", plant.ErrInvalid)
		}
		if err := e.holdAlert(id); err != nil {
			return err
		}
		record = e.dispatcher.Shelve(id, until, action, e.now())
		if until.IsZero() {
			e.logAction("alert taken off the shelf", "id", record.ID, action)
		} else {
			e.logAction("alert shelved", "id", record.ID, action, zap.Time("until", until))
		}
		return nil
	})
	return record, err
}

func (l *live) SetOutOfService(ctx context.Context, id string, out bool, action alerts.Action) error {
	return l.actOnExchanger(ctx, id, func(e *engine, unit int) error {
		event, state := "exchanger back in service", (*alerts.Action)(nil)
		if out {
			event, state = "exchanger out of service", &action
		}
		e.dispatcher.SetOutOfService(id, state)
		l.change(unit, func(x *plant.Exchanger) { x.OutOfService = state })
		e.pending.add(func(w *outbox.Writer) { w.PutServiceChange(id, out, action) })
		e.logAction(event, "exchanger", id, action)
		return nil
	})
}

// clockSlack is how far another machine's idea of now may be ahead.
const clockSlack = 5 * time.Minute

func (l *live) RecordCleaning(ctx context.Context, id string, cleaning result.Cleaning) error {
	cleaning.Recorded = true
	cleaning.Time = cleaning.Time.UTC().Truncate(time.Second)
	return l.actOnExchanger(ctx, id, func(e *engine, unit int) error {
		if cleaning.Time.After(e.now().Add(clockSlack)) || cleaning.Time.Unix() <= 0 {
			return fmt.Errorf("%w: a cleaning is recorded after it is done, and %s is not such a time", plant.ErrInvalid, cleaning.Time.Format(time.RFC3339))
		}
		if err := e.store.View(e.ctx, func(v *store.View) error {
			e.rebuildStored(v, unit, cleaning)
			return nil
		}); err != nil {
			return err
		}
		e.pending.add(func(w *outbox.Writer) { w.Cleaning(id, cleaning) })
		e.logAction("cleaning recorded", "exchanger", id, alerts.Action{By: cleaning.By, Note: cleaning.Note}, zap.Time("at", cleaning.Time))
		return nil
	})
}

// WithdrawCleaning takes back the cleaning that was recorded for a time.
func (l *live) WithdrawCleaning(ctx context.Context, id string, at time.Time, action alerts.Action) error {
	at = at.UTC().Truncate(time.Second)
	return l.actOnExchanger(ctx, id, func(e *engine, unit int) error {
		return e.store.View(e.ctx, func(v *store.View) error {
			days, recorded, err := v.TrendInputs(id)
			if err != nil {
				return err
			}
			index := slices.IndexFunc(recorded, func(c result.Cleaning) bool { return c.Time.Equal(at) })
			if index < 0 {
				return fmt.Errorf("a cleaning of %q recorded for %s: %w", id, at.Format(time.RFC3339), plant.ErrNotFound)
			}
			e.pending.add(func(w *outbox.Writer) { w.Withdrawal(id, at, action.By) })
			e.rebuild(unit, days, slices.Delete(recorded, index, index+1))
			e.logAction("cleaning withdrawn", "exchanger", id, action, zap.Time("at", at))
			return nil
		})
	})
}

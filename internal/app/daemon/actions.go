package daemon

import (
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

// recall puts an alert on the desk, if it has resolved and left it.
func (e *engine) recall(id string) error {
	if e.desk.Holds(id) {
		return nil
	}
	entry, err := store.Read(e.ctx, e.store, func(v *store.View) (*plant.AlertEntry, error) { return v.Alert(id) })
	if err != nil {
		return err
	} else if entry == nil {
		return fmt.Errorf("alert %q: %w", id, plant.ErrNotFound)
	}
	e.desk.Recall(*entry, e.now())
	return nil
}

func (l *live) Acknowledge(ctx context.Context, id string, action alerts.Action) (record alerts.Record, err error) {
	err = l.act(ctx, func(e *engine) error {
		if err := e.recall(id); err != nil {
			return err
		}
		record = e.desk.Acknowledge(id, action)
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
		if err := e.recall(id); err != nil {
			return err
		}
		if record = e.desk.Shelve(id, until, action, e.now()); until.IsZero() {
			e.logAction("alert taken off the shelf", "id", record.ID, action)
		} else {
			e.logAction("alert shelved", "id", record.ID, action, zap.Time("until", until))
		}
		return nil
	})
	return record, err
}

func (l *live) SetOutOfService(ctx context.Context, id string, out bool, action alerts.Action) error {
	return l.act(ctx, func(e *engine) error {
		unit, err := l.history.Unit(id)
		if err != nil {
			return err
		}
		event, state := "exchanger back in service", (*alerts.Action)(nil)
		if out {
			event, state = "exchanger out of service", &action
		}
		e.desk.SetOutOfService(id, state)
		l.change(unit, func(x *plant.Exchanger) { x.OutOfService = state })
		e.pending.add(func(w *outbox.Writer) error {
			return w.PutServiceChange(id, store.ServiceChange{Out: out, Action: action})
		})
		e.logAction(event, "exchanger", id, action)
		return nil
	})
}

// clockSlack is how far another machine's idea of now may be ahead.
const clockSlack = 5 * time.Minute

func (l *live) RecordCleaning(ctx context.Context, id string, cleaning result.Cleaning) error {
	cleaning.Recorded, cleaning.Time = true, cleaning.Time.UTC().Truncate(time.Second)
	return l.act(ctx, func(e *engine) error {
		unit, err := l.history.Unit(id)
		if err != nil {
			return err
		}
		if cleaning.Time.After(e.now().Add(clockSlack)) || cleaning.Time.Unix() <= 0 {
			return fmt.Errorf("%w: a cleaning is recorded after it is done, and %s is not such a time", plant.ErrInvalid, cleaning.Time.Format(time.RFC3339))
		}
		if err := e.store.View(e.ctx, func(v *store.View) error { return e.refold(v, unit, cleaning) }); err != nil {
			return err
		}
		e.pending.add(func(w *outbox.Writer) error { return w.Cleaning(id, cleaning) })
		e.logAction("cleaning recorded", "exchanger", id, alerts.Action{By: cleaning.By, Note: cleaning.Note}, zap.Time("at", cleaning.Time))
		return nil
	})
}

// WithdrawCleaning takes back the cleaning that was recorded for a time.
func (l *live) WithdrawCleaning(ctx context.Context, id string, at time.Time, action alerts.Action) error {
	at = at.UTC().Truncate(time.Second)
	return l.act(ctx, func(e *engine) error {
		unit, err := l.history.Unit(id)
		if err != nil {
			return err
		}
		return e.store.View(e.ctx, func(v *store.View) error {
			days, recorded, err := v.TrendInputs(id)
			if err != nil {
				return err
			}
			index := slices.IndexFunc(recorded, func(c result.Cleaning) bool { return c.Time.Equal(at) })
			if index < 0 {
				return fmt.Errorf("a cleaning of %q recorded for %s: %w", id, at.Format(time.RFC3339), plant.ErrNotFound)
			}
			e.pending.add(func(w *outbox.Writer) error { return w.Withdrawal(id, at, action.By) })
			e.rebuild(unit, days, slices.Delete(recorded, index, index+1))
			e.logAction("cleaning withdrawn", "exchanger", id, action, zap.Time("at", at))
			return nil
		})
	})
}

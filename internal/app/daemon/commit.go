package daemon

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/outbox"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// maxHeldWindows bounds the windows that wait in memory while the store cannot be written: about 20 MB.
const maxHeldWindows = 50_000

// pending is all that has happened since the last commit. It goes into one transaction, so after a crash the
// alerts, the core's state and the notices in the outbox agree.
type pending struct {
	closed  []*result.Rating
	revised map[windowKey]*result.Rating
	writes  []func(*outbox.Writer) error
	// unsaved holds the ids of the exchangers whose state must be written.
	unsaved map[string]bool
	// notices holds each notifier's, in order.
	notices map[string][]*outbox.Direct

	// fault is why commits fail, and since is when they began to.
	fault error
	since time.Time
}

type windowKey struct {
	exchanger string
	time      int64
}

func keyOf(r *result.Rating) windowKey { return windowKey{r.Exchanger, r.Time.Unix()} }

func (p *pending) add(write func(*outbox.Writer) error) { p.writes = append(p.writes, write) }

func (p *pending) markUnsaved(id string) {
	if p.unsaved == nil {
		p.unsaved = map[string]bool{}
	}
	p.unsaved[id] = true
}

func (p *pending) empty() bool {
	return len(p.closed)+len(p.revised)+len(p.writes)+len(p.unsaved)+len(p.notices) == 0
}

// collect moves the changes of the core and the desk into pending.
func (e *engine) collect() {
	p := &e.pending
	for _, unit := range e.core.Unsaved() {
		p.markUnsaved(e.cfg.Exchangers[unit].ID)
	}
	changes := e.desk.Take()
	for i := range changes.Entries {
		entry := &changes.Entries[i]
		e.live.showAlert(entry.Record)
		p.add(func(w *outbox.Writer) error { return w.PutAlert(entry) })
	}
	for i := range changes.Transitions {
		alert := &changes.Transitions[i]
		logAlert(e.log.Logger, "alert "+string(alert.State), alert)
		if alert.Exchanger != "" {
			e.subscriber.PublishAlert(*alert)
		}
		p.add(func(w *outbox.Writer) error { return w.Transition(alert) })
	}
	for _, delivery := range changes.Deliveries {
		if p.notices == nil {
			p.notices = map[string][]*outbox.Direct{}
		}
		p.notices[delivery.Notifier] = append(p.notices[delivery.Notifier], &outbox.Direct{Notice: delivery.Notice})
	}
	e.senders.cancelResends(p.notices)
}

// commit writes what is pending. When that fails it stays pending, and its notices are sent from memory.
func (e *engine) commit() error {
	e.collect()
	p := &e.pending
	if p.empty() {
		return nil
	}
	began := time.Now()
	var dropped int64
	err := e.store.Update(e.ctx, func(tx *store.Tx) (err error) {
		if err := outbox.Write(tx, e.cfg, e.now(), e.writePending); err != nil {
			return err
		}
		dropped, err = tx.TrimOutbox(e.cfg.OutboxLimit)
		return err
	})
	if err != nil {
		e.commitFailed(err)
		return fmt.Errorf("write to the store: %w", err)
	}
	e.counts.committed(time.Since(began))
	if p.fault != nil {
		e.log.Info("the store can be written again", zap.Duration("after", time.Since(p.since).Round(time.Second)))
	}
	if dropped > 0 {
		e.log.complain("the outbox is at storage.outbox_limit, so its oldest entries are dropped; their ratings stay in the store")
	}
	for _, r := range p.closed {
		if r.Time.After(e.windows.newest) {
			e.windows.newest = r.Time
		}
	}
	*p = pending{}
	e.senders.committed()
	return nil
}

func (e *engine) commitFailed(err error) {
	p := &e.pending
	if p.fault == nil {
		p.since = time.Now()
		e.log.Error("cannot write to the store; results wait in memory", zap.String("data_dir", e.cfg.DataDir), zap.Error(err))
	}
	p.fault = err
	e.counts.commitFailures.Add(1)
	if excess := len(p.closed) - max(maxHeldWindows, 2*len(e.cfg.Exchangers)); excess > 0 {
		p.closed = slices.Delete(p.closed, 0, excess)
		e.counts.lostWindows.Add(uint64(excess))
	}
	if len(p.revised) > maxHeldWindows {
		e.counts.lostWindows.Add(uint64(len(p.revised)))
		p.revised = nil
	}
	e.senders.sendUnstored(p.notices)
}

func (e *engine) writePending(w *outbox.Writer) error {
	closed, err := e.withoutRepeats(w, e.pending.closed)
	if err != nil {
		return err
	}
	if err := w.Closed(closed); err != nil {
		return err
	}
	if err := writeRevised(w, e.pending.revised); err != nil {
		return err
	}
	for _, write := range e.pending.writes {
		if err := write(w); err != nil {
			return err
		}
	}
	for notifier, notices := range e.pending.notices {
		for _, direct := range notices {
			if !direct.Sent() {
				if err := w.Notice(notifier, &direct.Notice); err != nil {
					return err
				}
			}
		}
	}
	return e.writeStates(w)
}

// withoutRepeats protects the history from a clock that went back: a time that has a window with data keeps it.
func (e *engine) withoutRepeats(w *outbox.Writer, closed []*result.Rating) ([]*result.Rating, error) {
	kept := make([]*result.Rating, 0, len(closed))
	for _, r := range closed {
		if e.windows.mayRepeat(r.Time) {
			stored, err := w.RatingsAt(r.Exchanger, []time.Time{r.Time})
			if err != nil {
				return nil, err
			}
			if stored[0] != nil && stored[0].Status != result.Stale {
				continue
			}
		}
		kept = append(kept, r)
	}
	return kept, nil
}

func writeRevised(w *outbox.Writer, revised map[windowKey]*result.Rating) error {
	var run []result.Rating
	for _, key := range slices.SortedFunc(maps.Keys(revised), func(a, b windowKey) int {
		return cmp.Or(cmp.Compare(a.exchanger, b.exchanger), cmp.Compare(a.time, b.time))
	}) {
		if len(run) > 0 && run[0].Exchanger != key.exchanger {
			if err := w.Past(run); err != nil {
				return err
			}
			run = nil
		}
		run = append(run, *revised[key])
	}
	return w.Past(run)
}

// writeStates takes each snapshot as it writes it, so that a whole plant's are never in memory at once.
func (e *engine) writeStates(w *outbox.Writer) error {
	if len(e.pending.unsaved) == 0 {
		return nil
	}
	for unit := range e.cfg.Exchangers {
		id := e.cfg.Exchangers[unit].ID
		if !e.pending.unsaved[id] {
			continue
		}
		data, err := e.core.Snapshot(unit)
		if err != nil {
			// Failing the transaction would hold back every other exchanger for as long as this lasts.
			e.log.Error("cannot save an exchanger's state", zap.String("exchanger", id), zap.Error(err))
			continue
		}
		if err := w.PutState(id, store.State{Live: true, Time: e.now(), Data: data}); err != nil {
			return err
		}
	}
	return nil
}

package daemon

import (
	"fmt"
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
	writes  []func(*outbox.Writer)
	// unsaved holds the ids of the exchangers whose state must be written.
	unsaved map[string]bool
	// notices holds each notifier's, in order.
	notices map[string][]*outbox.HeldNotice

	// fault is why commits fail, and since is when they began to.
	fault error
	since time.Time
}

func newPending() pending {
	return pending{revised: map[windowKey]*result.Rating{}, unsaved: map[string]bool{}, notices: map[string][]*outbox.HeldNotice{}}
}

type windowKey struct {
	exchanger string
	time      int64
}

func keyOf(r *result.Rating) windowKey { return windowKey{r.Exchanger, r.Time.Unix()} }

func (p *pending) add(write func(*outbox.Writer)) { p.writes = append(p.writes, write) }

func (p *pending) empty() bool {
	return len(p.closed)+len(p.revised)+len(p.writes)+len(p.unsaved)+len(p.notices) == 0
}

// collect moves the changes of the core and the dispatcher into pending.
func (e *engine) collect() {
	p := &e.pending
	for _, unit := range e.core.Unsaved() {
		p.unsaved[e.cfg.Exchangers[unit].ID] = true
	}
	changes, now := e.dispatcher.TakeChanges(), e.now()
	for i := range changes.Entries {
		entry := &changes.Entries[i]
		e.live.showAlert(entry.Record)
		p.add(func(w *outbox.Writer) { w.PutAlert(entry) })
	}
	for i := range changes.Transitions {
		alert := &changes.Transitions[i]
		logAlert(e.log.Logger, "alert "+string(alert.State), alert)
		if alert.Exchanger != "" {
			e.subscriber.PublishAlert(*alert)
		}
		p.add(func(w *outbox.Writer) {
			w.Transition(alert)
			// The transition bears the time of its window, and may lie before the last renewal.
			w.AlertState(alert, now.Add(time.Duration(i+1)*time.Millisecond))
		})
	}
	for _, delivery := range changes.Deliveries {
		p.notices[delivery.Notifier] = append(p.notices[delivery.Notifier], &outbox.HeldNotice{Notice: delivery.Notice})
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
	err := outbox.Update(e.ctx, e.store, e.cfg, e.now(), func(w *outbox.Writer) error {
		err := e.writePending(w)
		w.Flush()
		dropped = w.TrimOutbox(e.cfg.OutboxLimit)
		return err
	})
	if err != nil {
		e.commitFailed(err)
		return fmt.Errorf("write to the store: %w", err)
	}
	e.counts.commits.Add(1)
	e.counts.commitMicroseconds.Add(uint64(time.Since(began).Microseconds()))
	if p.fault != nil {
		e.log.Info("the store can be written again", zap.Duration("after", time.Since(p.since).Round(time.Second)))
	}
	if dropped > 0 {
		e.log.errorOnceAMinute("the outbox is at storage.outbox_limit, so its oldest entries are dropped; their ratings stay in the store")
	}
	for _, r := range p.closed {
		if r.Time.After(e.windows.newest) {
			e.windows.newest = r.Time
		}
	}
	*p = newPending()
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
	excess := len(p.closed) - max(maxHeldWindows, 2*len(e.cfg.Exchangers))
	if excess > 0 {
		p.closed = slices.Delete(p.closed, 0, excess)
		e.counts.lostWindows.Add(uint64(excess))
	}
	if len(p.revised) > maxHeldWindows {
		e.counts.lostWindows.Add(uint64(len(p.revised)))
		p.revised = map[windowKey]*result.Rating{}
	}
	e.senders.sendUnstored(p.notices)
}

func (e *engine) writePending(w *outbox.Writer) error {
	w.Closed(e.withoutRepeats(w, e.pending.closed))
	writeRevised(w, e.pending.revised)
	for _, write := range e.pending.writes {
		write(w)
	}
	e.writeStates(w)
	for notifier, notices := range e.pending.notices {
		for _, held := range notices {
			if !held.Sent() {
				if err := w.Notice(notifier, &held.Notice); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// withoutRepeats protects the history from a clock that went back: a time that has a window with data keeps it.
func (e *engine) withoutRepeats(w *outbox.Writer, closed []*result.Rating) []*result.Rating {
	return slices.DeleteFunc(slices.Clone(closed), func(r *result.Rating) bool {
		return e.windows.mayRepeat(r.Time) && len(w.HaveData(r.Exchanger, []time.Time{r.Time})) > 0
	})
}

func writeRevised(w *outbox.Writer, revised map[windowKey]*result.Rating) {
	byExchanger := map[string][]result.Rating{}
	for _, r := range revised {
		byExchanger[r.Exchanger] = append(byExchanger[r.Exchanger], *r)
	}
	for _, ratings := range byExchanger {
		slices.SortFunc(ratings, func(a, b result.Rating) int { return a.Time.Compare(b.Time) })
		w.Past(ratings)
	}
}

// writeStates takes each snapshot as it writes it, so that a whole plant's are never in memory at once.
func (e *engine) writeStates(w *outbox.Writer) {
	for id := range e.pending.unsaved {
		unit, err := e.live.Unit(id)
		if err != nil {
			continue // It has left the config.
		}
		data, err := e.core.Snapshot(unit)
		if err != nil {
			// Failing the transaction would hold back every other exchanger for as long as this lasts.
			e.log.Error("cannot save an exchanger's state", zap.String("exchanger", id), zap.Error(err))
			continue
		}
		w.PutState(id, store.State{Live: true, Time: e.now(), Data: data})
	}
}

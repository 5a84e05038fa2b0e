package backfill

import (
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/outbox"
)

// windowWriter stores one batch of a group's windows while the next is being rated, since both take about as long.
type windowWriter struct {
	backfill *Backfill
	// filling and writing hold windows by unit, and change places. count is the number in filling.
	filling, writing map[int][]result.Rating
	count            int
	// written has the outcome of the last batch, once that is written.
	written chan error
}

func newWindowWriter(b *Backfill) *windowWriter {
	w := &windowWriter{backfill: b, filling: map[int][]result.Rating{}, writing: map[int][]result.Rating{}, written: make(chan error, 1)}
	w.written <- nil
	return w
}

// add returns its copy of a window, which may be changed until the next call.
func (w *windowWriter) add(unit int, r *result.Rating) *result.Rating {
	ratings := w.filling[unit]
	ratings = append(ratings, *r)
	w.filling[unit] = ratings
	w.count++
	return &ratings[len(ratings)-1]
}

// writeIfFull returns the error of an earlier batch, if any.
func (w *windowWriter) writeIfFull() error {
	if w.count < windowsPerTransaction {
		return nil
	}
	return w.startBatch()
}

func (w *windowWriter) startBatch() error {
	if err := <-w.written; err != nil {
		w.written <- err
		return err
	}
	batch := w.filling
	w.filling, w.writing = w.writing, batch
	w.count = 0
	go func() {
		err := w.backfill.update(func(tx *outbox.Writer) error {
			for unit, ratings := range batch {
				tx.Past(ratings)
				batch[unit] = ratings[:0]
			}
			return nil
		})
		if err == nil {
			err = w.backfill.makeRoom()
		}
		w.written <- err
	}()
	return nil
}

// finish writes the rest, and waits for it.
func (w *windowWriter) finish() error {
	_ = w.startBatch() // Its error stays in written.
	return <-w.written
}

// Package backfill writes a replayed history to the store and to InfluxDB. It notifies nobody, and it is safe
// beside a running daemon.
package backfill

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/outbox"
	"github.com/hxmon/hxmon/internal/storage/store"
)

const (
	// windowsPerTransaction keeps each transaction short, since a daemon's own must wait for it.
	windowsPerTransaction = 10_000
	// About a block of each exchanger's windows is gathered before writing, within these bounds on memory.
	windowsPerUnit, maxGathered = 120, 100_000
	// drainAbove is the size of the outbox at which the backfill stops to send.
	drainAbove = 16 << 20
	// longestPause is the longest Retry-After that a backfill waits for. InfluxDB Cloud counts its quota over five minutes.
	longestPause = 5 * time.Minute
)

// Backfill is a monitor.Sink. It is not safe for concurrent use.
type Backfill struct {
	ctx    context.Context
	cfg    *config.Config
	store  *store.Store
	points *outbox.PointSender
	units  []gathered

	unwritten int
	summary   Summary
	err       error
}

// gathered is what has come for one exchanger and is not yet written.
type gathered struct {
	// from and to bound all its windows so far.
	from, to time.Time
	ratings  []result.Rating
	// days always keeps the newest, which may be the partial last day of the history.
	days     []result.Day
	outlooks []result.Outlook
	alerts   []alerts.Alert
	coverage
}

func (u *gathered) extend(window time.Time, interval time.Duration) {
	if u.from.IsZero() {
		u.from = window
	}
	u.to = window.Add(interval)
}

// longestDay is the hours of a day on which the clocks go back.
const longestDay = 25

// writeDay keeps a day that may be only part of the day from replacing a fuller one.
func (b *Backfill) writeDay(w *outbox.Writer, u *gathered, day *result.Day, mayBePartial bool) {
	hours := float64(longestDay)
	if covered, ok := u.covered[day.Time.Unix()]; ok {
		hours = covered.hours
		covered.written = true
	} else if mayBePartial {
		hours = day.Hours
	}
	b.summary.Days++
	w.Day(day, hours)
}

// Open opens the config's store. The context bounds the whole backfill.
func Open(ctx context.Context, cfg *config.Config) (*Backfill, error) {
	s, err := store.Open(ctx, cfg.DataDir)
	if err != nil {
		return nil, err
	}
	if err := Prepare(ctx, s, cfg); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return newBackfill(ctx, cfg, s), nil
}

func newBackfill(ctx context.Context, cfg *config.Config, s *store.Store) *Backfill {
	b := &Backfill{ctx: ctx, cfg: cfg, store: s, units: make([]gathered, len(cfg.Exchangers)), summary: Summary{cfg: cfg}}
	if cfg.InfluxDB != nil {
		b.points = outbox.NewPointSender(s, cfg, zap.NewNop())
	}
	return b
}

// Close releases the store. What has been written stays, and a second run completes it.
func (b *Backfill) Close() error {
	b.closeIdle()
	return b.store.Close()
}

func (b *Backfill) closeIdle() {
	if b.points != nil {
		b.points.Close()
	}
}

// Err returns the first failure. After one, the backfill ignores what it is given.
func (b *Backfill) Err() error { return b.err }

// Rating takes a window. Each exchanger's windows must come in time order.
func (b *Backfill) Rating(index int, r *result.Rating) {
	if b.err != nil {
		return
	}
	u := &b.units[index]
	u.extend(r.Time, b.cfg.Interval)
	u.ratings = append(u.ratings, *r)
	b.unwritten++
	if b.unwritten >= min(max(windowsPerUnit*len(b.units), windowsPerTransaction), maxGathered) {
		b.err = b.flush()
	}
}

// Day takes a day, in place of an earlier version of it.
func (b *Backfill) Day(index int, day *result.Day) {
	u := &b.units[index]
	last := len(u.days) - 1
	if last >= 0 && u.days[last].Time.Equal(day.Time) {
		u.days = u.days[:last]
	}
	u.days = append(u.days, *day)
}

// Cleaning does nothing: Finish finds the cleanings in all the stored days, these among them.
func (b *Backfill) Cleaning(int, result.Cleaning) {}

// Outlook takes the outlook of one day of the history.
func (b *Backfill) Outlook(index int, outlook result.Outlook) {
	b.units[index].outlooks = append(b.units[index].outlooks, outlook)
}

// Alert takes an alert's firing or its end.
func (b *Backfill) Alert(index int, alert alerts.Alert) {
	u := &b.units[index]
	for i := range slices.Backward(u.alerts) {
		if alert.State == alerts.Resolved && u.alerts[i].ID == alert.ID {
			u.alerts[i] = alert
			return
		}
	}
	u.alerts = append(u.alerts, alert)
}

func (b *Backfill) update(write func(*outbox.Writer) error) error {
	if err := outbox.Update(b.ctx, b.store, b.cfg, time.Now(), write); err != nil {
		return fmt.Errorf("write to the store: %w", err)
	}
	return nil
}

func (b *Backfill) flush() (err error) {
	b.unwritten = 0
	for next := 0; next < len(b.units) && err == nil; {
		err = b.update(func(w *outbox.Writer) error {
			for windows := 0; next < len(b.units) && windows < windowsPerTransaction; next++ {
				windows += len(b.units[next].ratings)
				b.flushUnit(w, next)
			}
			return nil
		})
		if err == nil {
			err = b.makeRoom()
		}
	}
	return err
}

func (b *Backfill) flushUnit(w *outbox.Writer, index int) {
	u, id := &b.units[index], b.cfg.Exchangers[index].ID
	b.summary.Windows += len(u.ratings)
	w.Past(withoutCoveredGaps(w, id, u.ratings))
	for ; len(u.days) > 1; u.days = u.days[1:] {
		b.writeDay(w, u, &u.days[0], u.days[0].Time.Before(u.from))
	}
	for _, outlook := range u.outlooks {
		w.PastOutlook(id, outlook)
	}
	u.ratings, u.outlooks = u.ratings[:0], nil
}

// withoutCoveredGaps leaves out the windows for which the history has no data and the store has some.
func withoutCoveredGaps(w *outbox.Writer, id string, ratings []result.Rating) []result.Rating {
	var gaps []time.Time
	for i := range ratings {
		if ratings[i].Status == result.Stale {
			gaps = append(gaps, ratings[i].Time)
		}
	}
	covered := w.HaveData(id, gaps)
	return slices.DeleteFunc(ratings, func(r result.Rating) bool { return covered[r.Time.Unix()] })
}

func (b *Backfill) waiting() (store.Queue, error) {
	queues, err := store.Read(b.ctx, b.store, (*store.View).Queues)
	return store.FindQueue(queues, outbox.InfluxQueue), err
}

// makeRoom keeps the outbox below its warning level, so that a history never pushes live points out of it.
func (b *Backfill) makeRoom() error {
	if b.points == nil {
		return nil
	}
	queue, err := b.waiting()
	full := queue.Bytes > b.cfg.OutboxLimit/3
	// After a failure each further try might cost a whole time-out, so the next waits until it is needed.
	if err != nil || !full && (queue.Bytes < drainAbove || b.points.Status().Fault != "") {
		return err
	}
	if err := b.points.DrainPatiently(b.ctx, longestPause); err != nil && full {
		return fmt.Errorf("%d points wait in the outbox, which has no room for more history; run this again once they can be sent, or raise storage.outbox_limit: %w", queue.Items, err)
	}
	return b.ctx.Err()
}

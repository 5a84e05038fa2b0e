package outbox

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/storage/influx"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// A request stays under a megabyte, and a round, which only a backlog fills, at about three.
const pointsPerRequest, pointsPerRound = 500, 12_000

// PointSender drains the queue of points.
type PointSender struct {
	*Sender
	dir    string
	client atomic.Pointer[influx.Client]
	lines  []byte
}

// NewPointSender returns a sender for a config that has an InfluxDB.
func NewPointSender(s *store.Store, cfg *config.Config, log *zap.Logger) *PointSender {
	p := &PointSender{Sender: newSender(s, InfluxQueue, maxPointPause, log), dir: cfg.DataDir}
	p.step = p.send
	p.Configure(*cfg.InfluxDB)
	return p
}

// Configure takes over new settings for the next request.
func (p *PointSender) Configure(settings config.InfluxDB) {
	old := p.client.Swap(influx.New(settings))
	if old != nil {
		old.Close()
		signal(p.retry)
	}
}

// Close ends idle connections.
func (p *PointSender) Close() { p.client.Load().Close() }

func (p *PointSender) send(ctx context.Context) (bool, error) {
	release, err := store.TryLock(p.dir, store.InfluxSender)
	if err != nil {
		return false, err
	} else if release == nil {
		return false, errOtherSender
	}
	defer release()
	items := pointsPerRound
	if p.Status().Fault != "" {
		items = pointsPerRequest
	}
	messages, err := p.peek(ctx, items)
	if len(messages) == 0 {
		if err == nil {
			p.succeeded(0, nil) // Another process may have sent what this one failed to.
		}
		return false, err
	}
	r := round{sender: p, lines: p.lines[:0]}
	err = r.send(ctx, messages)
	p.lines = r.lines
	if err != nil {
		return false, err
	}
	p.remove(ctx, messages[len(messages)-1].ID, r.rejections)
	p.succeeded(r.sent, r.rejections)
	return true, nil
}

// round sends some messages, in as many requests as they need.
type round struct {
	sender *PointSender
	// lines holds the next request, of waiting points.
	lines         []byte
	waiting, sent int
	rejections    []store.Rejection
	// The request that is under way leaves its outcome in refused and err.
	underWay sync.WaitGroup
	refused  []influx.Rejection
	err      error
}

func (r *round) send(ctx context.Context, messages []store.Message) error {
	items := 0
	for _, m := range messages {
		items += m.Items
	}
	ratings := make([]store.WaitingRating, 0, items)
	for _, m := range messages {
		var err error
		if m.Format == store.LinesFormat {
			r.lines = append(r.lines, m.Data...)
			r.waiting += m.Items
		} else {
			ratings, err = m.AppendRatings(ratings)
		}
		if err != nil {
			r.rejections = append(r.rejections, r.sender.rejection(err.Error(), fmt.Sprintf("message %d with %d windows", m.ID, m.Items)))
		}
		if err := r.flush(ctx, pointsPerRequest); err != nil {
			return err
		}
	}
	// InfluxDB takes a backlog at half the cost when a request holds several windows of each exchanger.
	// The sort is stable, so a revision still follows the point that it replaces.
	slices.SortStableFunc(ratings, func(a, b store.WaitingRating) int { return bytes.Compare(a.Exchanger, b.Exchanger) })
	for i, waiting := range ratings {
		rating := waiting.Rating()
		r.lines = influx.AppendRating(r.lines, waiting.Site, &rating)
		r.waiting++
		// A refused point alone in a last request could not be told from a server that refuses all.
		if len(ratings)-i < pointsPerRequest/2 {
			continue
		}
		if err := r.flush(ctx, pointsPerRequest); err != nil {
			return err
		}
	}
	if err := r.flush(ctx, 1); err != nil {
		return err
	}
	return r.await()
}

// flush starts a request once the one before has succeeded, so that the next is written while the server works.
func (r *round) flush(ctx context.Context, least int) error {
	if r.waiting < least {
		return nil
	}
	if err := r.await(); err != nil {
		return err
	}
	lines := string(r.lines)
	r.sent += r.waiting
	r.lines, r.waiting = r.lines[:0], 0
	r.underWay.Go(func() { r.refused, r.err = r.sender.client.Load().Write(ctx, lines) })
	return nil
}

func (r *round) await() error {
	r.underWay.Wait()
	for _, point := range r.refused {
		r.rejections = append(r.rejections, r.sender.rejection(point.Reason, point.Line))
	}
	r.refused = nil
	return r.err
}

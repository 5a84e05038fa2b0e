package outbox

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/storage/influx"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// Each request leaves the queue as soon as it has been taken, so a failure repeats nothing that went before.
const (
	// smallRequest takes little memory and fits under a write quota. largeRequest is the batch that InfluxDB's makers
	// advise. It matters most to InfluxDB 3, where each write waits up to a second for the next flush.
	smallRequest, largeRequest = ratingsPerMessage, 5000
	// Requests grow after this many quick successes in a row, which only a backlog brings.
	successesToGrow = 10
	// quickRequest leaves room to double a request well within the default time-out.
	quickRequest = 3 * time.Second
)

// PointSender drains the queue of points.
type PointSender struct {
	*Sender
	dir    string
	client atomic.Pointer[influx.Client]
	// size is the number of points to send next, and successes counts the quick requests in a row.
	size, successes int
}

// NewPointSender returns a sender for a config that has an InfluxDB.
func NewPointSender(s *store.Store, cfg *config.Config, log *zap.Logger) *PointSender {
	p := &PointSender{Sender: newSender(s, InfluxQueue, maxPointPause, log), dir: cfg.DataDir, size: smallRequest}
	p.step = p.send
	p.client.Store(influx.New(*cfg.InfluxDB))
	return p
}

// Configure takes over new settings for the next request.
func (p *PointSender) Configure(settings config.InfluxDB) {
	p.client.Swap(influx.New(settings)).Close()
	p.retryNow()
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
	messages, err := p.peek(ctx, p.size)
	if len(messages) == 0 {
		p.size, p.successes = smallRequest, 0
		if err == nil {
			p.succeeded(0, nil) // Another process may have sent what this one failed to.
		}
		return false, err
	}
	// A deletion goes alone, after all that is before it.
	deletion := slices.IndexFunc(messages, func(m store.Message) bool { return m.Format == store.DeletionFormat })
	if deletion == 0 {
		return true, p.delete(ctx, messages[0])
	} else if deletion > 0 {
		messages = messages[:deletion]
	}
	began := time.Now()
	err = p.write(ctx, messages)
	p.resize(err == nil, time.Since(began))
	return true, err
}

func (p *PointSender) resize(succeeded bool, took time.Duration) {
	if !succeeded {
		p.size, p.successes = smallRequest, 0
	} else if took < quickRequest {
		p.successes++
		if p.successes >= successesToGrow {
			p.size = min(2*p.size, largeRequest)
		}
	}
}

func (p *PointSender) delete(ctx context.Context, m store.Message) error {
	var deletion influx.Deletion
	var refusal string
	err := json.Unmarshal(m.Data, &deletion)
	if err != nil {
		refusal = err.Error()
	} else if refusal, err = p.client.Load().Delete(ctx, deletion); err != nil {
		return err
	}
	var rejections []store.Rejection
	if refusal != "" {
		rejections = append(rejections, p.rejection(refusal, string(m.Data)))
	}
	p.remove(ctx, m.ID, rejections)
	p.succeeded(0, rejections)
	return nil
}

// write sends some messages in one request.
func (p *PointSender) write(ctx context.Context, messages []store.Message) error {
	var lines []byte
	var ratings []store.WaitingRating
	var rejections []store.Rejection
	points := 0
	for _, m := range messages {
		points += m.Items
		var err error
		if m.Format == store.LinesFormat {
			lines = append(lines, m.Data...)
		} else {
			ratings, err = m.AppendRatings(ratings)
		}
		if err != nil {
			rejections = append(rejections, p.rejection(err.Error(), fmt.Sprintf("message %d with %d windows", m.ID, m.Items)))
		}
	}
	// InfluxDB takes a backlog at half the cost when a request holds each exchanger's windows together.
	// The sort is stable, so a revision still follows the point that it replaces.
	slices.SortStableFunc(ratings, func(a, b store.WaitingRating) int { return bytes.Compare(a.Exchanger, b.Exchanger) })
	lines = slices.Grow(lines, len(ratings)*usualLine)
	for _, waiting := range ratings {
		rating := waiting.Rating()
		lines = influx.AppendRating(lines, waiting.Site, &rating)
	}
	refused, err := p.client.Load().Write(ctx, string(lines))
	if err != nil {
		return err
	}
	for _, point := range refused {
		rejections = append(rejections, p.rejection(point.Reason, point.Line))
	}
	p.remove(ctx, messages[len(messages)-1].ID, rejections)
	p.succeeded(points, rejections)
	return nil
}

// usualLine is the size in bytes of a rated window's line.
const usualLine = 900

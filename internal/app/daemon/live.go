package daemon

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/sample"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// live is the plant.Live of a running daemon. The present is in memory and the past is read from the store, so
// reading never waits for the engine. Only the engine writes, so it reads without the lock.
type live struct {
	engine *engine

	mu         sync.RWMutex
	history    *store.History
	exchangers []plant.Exchanger
	condition  condition
}

func (l *live) change(unit int, change func(*plant.Exchanger)) {
	l.mu.Lock()
	defer l.mu.Unlock()
	change(&l.exchangers[unit])
}

func (l *live) showAlert(record alerts.Record) {
	unit, err := l.history.Unit(record.Exchanger)
	if err != nil {
		return
	}
	l.change(unit, func(x *plant.Exchanger) {
		firing := slices.Clone(x.Alerts)
		index := slices.IndexFunc(firing, func(r alerts.Record) bool { return r.ID == record.ID })
		switch {
		case index < 0 && record.State == alerts.Firing:
			firing = append(firing, record)
		case record.State == alerts.Firing:
			firing[index] = record
		case index >= 0:
			firing = slices.Delete(firing, index, index+1)
		}
		x.Alerts = firing
	})
}

func (l *live) past() *store.History {
	l.mu.RLock()
	defer l.mu.RUnlock()
	return l.history
}

func (l *live) Config() *config.Config { return l.past().Config() }

func (l *live) Exchangers(context.Context) ([]plant.Exchanger, error) {
	l.mu.RLock()
	defer l.mu.RUnlock()
	return slices.Clone(l.exchangers), nil
}

func (l *live) Exchanger(_ context.Context, id string) (plant.Exchanger, error) {
	l.mu.RLock()
	defer l.mu.RUnlock()
	unit, err := l.history.Unit(id)
	if err != nil {
		return plant.Exchanger{}, err
	}
	return l.exchangers[unit], nil
}

func (l *live) Ratings(ctx context.Context, id string, from, to time.Time, limit int) ([]result.Rating, error) {
	return l.past().Ratings(ctx, id, from, to, limit)
}

func (l *live) EachRating(ctx context.Context, id string, from, to time.Time, visit func(*result.Rating) error) error {
	return l.past().EachRating(ctx, id, from, to, visit)
}

func (l *live) Days(ctx context.Context, id string, from, to time.Time) ([]result.Day, error) {
	return l.past().Days(ctx, id, from, to)
}

func (l *live) Cleanings(ctx context.Context, id string) ([]result.Cleaning, error) {
	return l.past().Cleanings(ctx, id)
}

func (l *live) Alerts(ctx context.Context, query plant.AlertQuery) ([]alerts.Record, error) {
	return l.past().Alerts(ctx, query)
}

func (l *live) Tags(id string) []sample.TagState { return l.engine.subscriber.Tags(id) }

func (l *live) TopicProblems() []sample.TopicProblem { return l.engine.subscriber.TopicProblems() }

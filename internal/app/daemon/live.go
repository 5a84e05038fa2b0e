package daemon

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/sample"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// live is the plant.Live of a running daemon. The present is in memory and the past is read from the store, so
// reading never waits for the engine. Only the engine writes, so it reads without the lock.
type live struct {
	*store.History
	engine    *engine
	condition atomic.Pointer[condition]

	// mu also keeps the history's config in step with exchangers.
	mu         sync.RWMutex
	exchangers []plant.Exchanger
}

func (l *live) change(unit int, change func(*plant.Exchanger)) {
	l.mu.Lock()
	defer l.mu.Unlock()
	change(&l.exchangers[unit])
}

func (l *live) showAlert(record alerts.Record) {
	unit, err := l.Unit(record.Exchanger)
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

func (l *live) Exchangers(context.Context) ([]plant.Exchanger, error) {
	l.mu.RLock()
	defer l.mu.RUnlock()
	return slices.Clone(l.exchangers), nil
}

func (l *live) Exchanger(_ context.Context, id string) (plant.Exchanger, error) {
	l.mu.RLock()
	defer l.mu.RUnlock()
	unit, err := l.Unit(id)
	if err != nil {
		return plant.Exchanger{}, err
	}
	return l.exchangers[unit], nil
}

func (l *live) Tags(id string) []sample.TagState { return l.engine.subscriber.Tags(id) }

func (l *live) TopicProblems() []sample.TopicProblem { return l.engine.subscriber.TopicProblems() }

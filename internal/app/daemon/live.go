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
	l.exchangers[unit].UpdateFigures(l.Config().Units)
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

// Alerts adds the present figures to the stored alerts that are firing.
func (l *live) Alerts(ctx context.Context, query plant.AlertQuery) ([]alerts.Record, error) {
	records, err := l.History.Alerts(ctx, query)
	for i := range records {
		records[i].Now = l.figures(&records[i].Alert)
	}
	return records, err
}

func (l *live) figures(alert *alerts.Alert) *alerts.Figures {
	l.mu.RLock()
	defer l.mu.RUnlock()
	unit, err := l.Unit(alert.Exchanger)
	if alert.State != alerts.Firing || err != nil {
		return nil
	}
	x := &l.exchangers[unit]
	return alert.Figures(x.Latest, x.LatestOK, &x.Outlook, l.Config().Units)
}

func (l *live) Tags(id string) []sample.TagState { return l.engine.subscriber.Tags(id) }

func (l *live) TopicProblems() []sample.TopicProblem { return l.engine.subscriber.TopicProblems() }

package daemon

import (
	"errors"
	"testing"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/store"
)

func TestAWithdrawnCleaningGivesTheTrendBack(t *testing.T) {
	s := newSite(t, historyPlant)
	s.mustBackfill(0, historyDays)
	db, err := store.Open(t.Context(), s.cfg.DataDir)
	if err != nil {
		t.Fatal(err)
	}
	e, err := newEngine(t.Context(), s.cfg, db, newLog(s.cfg, Options{Logger: zap.NewNop()}), nil)
	if err != nil {
		t.Fatal(err)
	}
	go func() { _ = e.run(t.Context(), func() {}) }()
	t.Cleanup(func() {
		<-e.stopped
		_ = db.Close()
	})

	ctx, at := t.Context(), historyStart.Add((historyDays-1)*day)
	if err := e.live.RecordCleaning(ctx, "fouling", result.Cleaning{Time: time.Now().Add(day)}); !errors.Is(err, plant.ErrInvalid) {
		t.Errorf("a cleaning tomorrow gave %v", err)
	}
	if err := errors.Join(e.live.RecordCleaning(ctx, "fouling", result.Cleaning{Time: at}), e.live.WithdrawCleaning(ctx, "fouling", at, alerts.Action{})); err != nil {
		t.Fatal(err)
	}
	stored, err := db.History(s.cfg).Exchanger(ctx, "fouling")
	if err := errors.Join(err, checkForecast(stored.Outlook, historyDays)); err != nil {
		t.Error(err)
	}
	if err := e.live.WithdrawCleaning(ctx, "fouling", at, alerts.Action{}); !errors.Is(err, plant.ErrNotFound) {
		t.Errorf("a second withdrawal gave %v", err)
	}
}

package backfill

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/core/rate"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// Prepare makes a config's exchangers known to a store, and gives results from the first release their settings.
func Prepare(ctx context.Context, s *store.Store, cfg *config.Config) error {
	if err := s.Register(ctx, cfg); err != nil {
		return err
	}
	unstamped, err := store.Read(ctx, s, (*store.View).Unstamped)
	history := s.History(cfg)
	unstamped = slices.DeleteFunc(unstamped, func(id string) bool {
		_, unknown := history.Unit(id)
		return unknown != nil
	})
	if err == nil && len(unstamped) > 0 {
		core := monitor.New(cfg, nil)
		err = s.Update(ctx, func(tx *store.Tx) error {
			for _, id := range unstamped {
				unit, _ := history.Unit(id)
				stamp(tx, core, &cfg.Exchangers[unit], unit)
			}
			return nil
		})
	}
	if err != nil {
		return fmt.Errorf("upgrade the store: %w", err)
	}
	return nil
}

// stamp tells by the last rated window whether the config has been edited along with the upgrade. If not, the trend
// and alerts carry on. Where this release has a better model of the clean U, the history is rated again meanwhile.
func stamp(tx *store.Tx, core *monitor.Monitor, e *config.Exchanger, unit int) {
	// The transaction keeps the errors of its reads.
	_, last, _ := tx.Latest(e.ID)
	state, _ := tx.State(e.ID)
	present := core.Settings(unit, time.Time{})
	older := result.SettingsOf("older", present.Readings())
	sameModel := rate.Method(e) == ""
	fields := []result.Field{result.HotDuty, result.ColdDuty, result.Ft, result.U}
	if sameModel && e.Baseline == nil {
		fields = append(fields, result.CleanU)
	}
	ofResults, ofState := present, present
	switch {
	case last == nil:
	case !core.RatesAlike(unit, last, fields...):
		ofResults, ofState = older, older
	case !sameModel || len(e.Earlier) > 0:
		ofResults, ofState = older, core.Settings(unit, last.Time)
		tx.RequestRerate(e.ID)
	}
	tx.StampSettings(e.ID, ofResults)
	// The daemon reports a state that cannot be read, and does without it.
	if data, err := monitor.Stamp(state.Data, ofState); err == nil {
		state.Data = data
		tx.PutState(e.ID, state)
	}
}

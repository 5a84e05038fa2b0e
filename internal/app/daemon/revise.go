package daemon

import (
	"errors"
	"maps"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/outbox"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// revisionsPerCommit bounds the memory that a long backlog takes on its way to the store.
const revisionsPerCommit = 4000

// revise rates again the closed windows that late samples have touched.
func (e *engine) revise() {
	all := e.core.Revisions()
	if len(all) == 0 && time.Since(e.lastRevision) > time.Minute {
		e.justRevised = nil
	}
	alone, inNetworks := e.core.ByNetwork(all)
	for revisions := range slices.Chunk(alone, revisionsPerCommit) {
		e.reviseBatch(len(revisions), func(v *store.View) error { return e.reviseSome(v, revisions) })
	}
	e.reviseNetworks(inNetworks)
}

func (e *engine) reviseBatch(windows int, revise func(*store.View) error) {
	e.lastRevision = time.Now()
	if err := e.store.View(e.ctx, revise); err != nil {
		e.counts.lostWindows.Add(uint64(windows))
		e.log.errorOnceAMinute("late samples were left out, because the store cannot be read", zap.Error(err))
	}
	if len(e.pending.revised) >= revisionsPerCommit/2 && e.pending.fault == nil {
		_ = e.commit() // A failure is reported there.
	}
}

// unwrittenWindows holds the windows that are newer or more exact than the store's.
type unwrittenWindows map[windowKey]*result.Rating

func (e *engine) unwritten() unwrittenWindows {
	unwritten := make(unwrittenWindows, len(e.pending.closed))
	for _, r := range e.pending.closed {
		unwritten[keyOf(r)] = r
	}
	maps.Copy(unwritten, e.pending.revised)
	maps.Copy(unwritten, e.justRevised)
	return unwritten
}

// ratingsAt returns an exchanger's window at each time, or nil.
func (u unwrittenWindows) ratingsAt(v *store.View, id string, times []time.Time) ([]*result.Rating, error) {
	stored, err := v.RatingsAt(id, times)
	for i := range stored {
		if newer, ok := u[windowKey{id, times[i].Unix()}]; ok {
			stored[i] = newer
		}
	}
	return stored, err
}

func (e *engine) reviseSome(v *store.View, revisions []monitor.Revision) error {
	unwritten := e.unwritten()
	for len(revisions) > 0 {
		unit := revisions[0].Unit
		id := e.cfg.Exchangers[unit].ID
		var times []time.Time
		for i := 0; i < len(revisions) && revisions[i].Unit == unit; i++ {
			times = append(times, revisions[i].Time)
		}
		stored, err := unwritten.ratingsAt(v, id, times)
		if err != nil {
			return err
		}
		for i, old := range stored {
			if revised, better := e.core.Revise(revisions[i], old); better {
				e.keepRevised(unit, new(revised))
			}
		}
		revisions = revisions[len(times):]
	}
	return nil
}

func (e *engine) keepRevised(unit int, r *result.Rating) {
	e.pending.revised[keyOf(r)] = r
	if e.justRevised == nil || len(e.justRevised) >= 2*revisionsPerCommit {
		e.justRevised = map[windowKey]*result.Rating{}
	}
	e.justRevised[keyOf(r)] = r
	e.counts.revisions.Add(1)
	e.live.change(unit, func(x *plant.Exchanger) { showIfLater(x, r) })
}

// showIfLater shows a past window unless a later one is shown. It takes nil.
func showIfLater(x *plant.Exchanger, r *result.Rating) {
	if r == nil {
		return
	}
	if x.Latest == nil || !x.Latest.Time.After(r.Time) {
		x.Latest = r
	}
	if r.Status == result.OK && (x.LatestOK == nil || !x.LatestOK.Time.After(r.Time)) {
		x.LatestOK = r
	}
}

// rebuildStored builds a unit's trend again from its stored days, and from a cleaning that is being recorded.
// It does nothing when the view fails.
func (e *engine) rebuildStored(v *store.View, unit int, recording ...result.Cleaning) {
	days, recorded, err := v.TrendInputs(e.cfg.Exchangers[unit].ID)
	if err == nil {
		e.rebuild(unit, days, append(recorded, recording...))
	}
}

func (e *engine) rebuild(unit int, days []result.Day, recorded []result.Cleaning) {
	id := e.cfg.Exchangers[unit].ID
	e.pending.add(func(w *outbox.Writer) { w.ForgetDetectedCleanings(id) })
	e.core.Rebuild(unit, days, recorded)
}

func (e *engine) learnBaseline(unit int) error {
	return e.core.Relearn(unit, func(from, to time.Time, visit func(*result.Rating) error) error {
		return e.store.EachRating(e.ctx, e.cfg.Exchangers[unit].ID, from, to, visit)
	})
}

// rebuildBudget is the time that one tick may spend on histories, so that intake goes on.
const rebuildBudget = 200 * time.Millisecond

// followBackfills joins the live trends to histories that another process has stored.
func (e *engine) followBackfills() {
	if len(e.pending.writes) > 0 {
		return // A day among them would be missing from the rebuilt trend. The next tick comes after their commit.
	}
	rebuilds, err := store.Read(e.ctx, e.store, (*store.View).Rebuilds)
	began := time.Now()
	for _, rebuild := range rebuilds {
		if err != nil || time.Since(began) >= rebuildBudget {
			break
		}
		err = e.followBackfill(rebuild)
	}
	if err != nil {
		e.log.errorOnceAMinute("cannot take up a backfilled history", zap.Error(err))
	}
}

func (e *engine) followBackfill(rebuild store.Rebuild) error {
	id := rebuild.Exchanger
	unit, err := e.live.Unit(id)
	if errors.Is(err, plant.ErrNotFound) {
		return nil // The request waits until the exchanger is in the config.
	}
	if rebuild.Settings != "" && !e.core.HasSettings(unit, rebuild.Settings) {
		return nil // It was rated again under a config that has yet to be reloaded.
	}
	e.log.Debug("taking up a backfilled history", zap.String("exchanger", id))
	err = errors.Join(e.takeRerated(unit), e.learnBaseline(unit), e.store.View(e.ctx, func(v *store.View) error {
		latest, latestOK, err := v.Latest(id)
		e.live.change(unit, func(x *plant.Exchanger) {
			showIfLater(x, latestOK)
			showIfLater(x, latest)
		})
		e.rebuildStored(v, unit)
		return err
	}))
	if err == nil {
		e.pending.add(func(w *outbox.Writer) { w.FinishRebuild(rebuild) })
	}
	return err
}

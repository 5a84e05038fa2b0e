package backfill

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/core/trend"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// RerateOptions says what to rate again. The zero value means everything.
type RerateOptions struct {
	// IDs names exchangers. A network is rated whole, so one member stands for all.
	IDs []string
	// From leaves the results before its day as they are.
	From time.Time
	// KeepReadings vouches for readings that were stored under other tags or units.
	KeepReadings bool
	// DaemonsStore is given by a daemon that rates its own history again.
	DaemonsStore *store.Store
}

var errRerating = errors.New("another rerate is at work on this store; try again when it has ended")

// Rerate rates the stored readings again under the config, and renews all that follows from them. Each transaction
// leaves the store whole, and no reading is changed, so after an interruption it can simply be run again.
func Rerate(ctx context.Context, cfg *config.Config, options RerateOptions) (summary RerateSummary, err error) {
	for _, id := range options.IDs {
		if !slices.ContainsFunc(cfg.Exchangers, func(e config.Exchanger) bool { return e.ID == id }) {
			return summary, fmt.Errorf("the config has no exchanger %q", id)
		}
	}
	// A daemon's temporary store has no folder, and so no other process to lock out.
	if err = store.MustExist(cfg.DataDir); err == nil {
		release, err := store.TryLock(cfg.DataDir, store.Rerater)
		if release == nil {
			return summary, cmp.Or(err, errRerating)
		}
		defer release()
	} else if options.DaemonsStore == nil {
		return summary, err
	}
	if options.DaemonsStore != nil {
		b := newBackfill(ctx, cfg, options.DaemonsStore)
		defer b.closeIdle()
		return b.rerate(options)
	}
	b, err := Open(ctx, cfg)
	if err != nil {
		return summary, err
	}
	defer func() { err = errors.Join(err, b.Close()) }()
	return b.rerate(options)
}

func (b *Backfill) rerate(options RerateOptions) (summary RerateSummary, err error) {
	ctx, cfg := b.ctx, b.cfg
	r := &rerate{Backfill: b, options: options, from: startOfDay(options.From, cfg.Location), stored: map[int]*result.Rating{}}
	r.core = monitor.New(cfg, r)
	r.joiner = newJoiner(b)
	r.joiner.core.Stop() // Its snapshots keep the open windows of the states that it takes over.
	if r.requests, err = store.Read(ctx, b.store, (*store.View).RerateRequests); err != nil {
		return summary, err
	}
	wanted := func(unit int) bool {
		return len(options.IDs) == 0 || slices.Contains(options.IDs, cfg.Exchangers[unit].ID)
	}
	for _, group := range r.core.Reraters() {
		if !slices.ContainsFunc(group.Units, wanted) {
			continue
		}
		if err := r.rerateGroup(group); err != nil {
			return r.report, err
		}
	}
	r.report.Summary, err = b.send()
	return r.report, err
}

func startOfDay(t time.Time, location *time.Location) time.Time {
	if t.IsZero() {
		return t
	}
	start, _ := trend.DayBounds(t, location)
	return start
}

// rerate is the sink of the core that rates again. It passes on to the backfill what is to be written. What lies
// before from is rated too, since the baseline and the alerts depend on it.
type rerate struct {
	*Backfill
	options  RerateOptions
	from     time.Time
	core     *monitor.Monitor
	joiner   *joiner
	requests []store.RerateRequest
	report   RerateSummary
	windows  *windowWriter
	// stored holds the rows that are being rated, by unit.
	stored map[int]*result.Rating
}

func (r *rerate) rerateGroup(group *monitor.Rerater) error {
	if err := r.store.View(r.ctx, func(v *store.View) error { return r.prepareGroup(v, group) }); err != nil {
		return err
	}
	clear(r.stored)
	ids := make([]string, len(group.Units))
	for i, unit := range group.Units {
		ids[i] = r.cfg.Exchangers[unit].ID
	}
	r.windows = newWindowWriter(r.Backfill)
	err := r.store.EachTime(r.ctx, ids, func(at time.Time, rows []*result.Rating) error {
		if r.admit(group, at, rows) {
			group.Rate(at, rows)
		}
		return r.windows.writeIfFull()
	})
	if err := cmp.Or(r.windows.finish(), err); err != nil {
		return err
	}
	group.Finish()
	return r.renew(group.Units)
}

func (r *rerate) prepareGroup(v *store.View, group *monitor.Rerater) error {
	for _, unit := range group.Units {
		id := r.cfg.Exchangers[unit].ID
		r.units[unit].covered = map[int64]*coveredDay{}
		annotations, _ := v.Annotations(id) // The view keeps the errors of its reads.
		r.core.Annotate(unit, annotations)
		state, _ := v.State(id)
		_ = r.core.RestoreSensors(unit, state.Data) // Without a state that can be read, nothing is known of them.
	}
	return nil
}

// admit reports whether the rows of one time can be rated again, and notes what they cover or why they cannot.
func (r *rerate) admit(group *monitor.Rerater, at time.Time, rows []*result.Rating) bool {
	for i, row := range rows {
		if row == nil {
			continue
		}
		obstacle := group.Obstacle(i, row)
		if obstacle == monitor.LacksReading || obstacle == monitor.OtherReadings && !r.options.KeepReadings {
			if !at.Before(r.from) {
				r.report.leave(row.Exchanger, obstacle, at)
			}
			return false
		}
	}
	for i, unit := range group.Units {
		r.stored[unit] = rows[i]
	}
	return true
}

// Rating takes a window that replaces a stored one. It keeps any stored reading that the config no longer has.
func (r *rerate) Rating(unit int, rated *result.Rating) {
	if rated.Time.Before(r.from) {
		return
	}
	r.units[unit].cover(rated.Time, r.cfg)
	stored := r.stored[unit]
	if stored == nil || !stored.Time.Equal(rated.Time) {
		return
	}
	kept := r.windows.add(unit, rated)
	for role := range reading.NumRoles {
		mayBeInferred := role == reading.BundleOutlet || role.IsTemperature() && stored.Has(result.InferredTemperature)
		if value, ok := stored.Get(role.Field()); ok && !kept.Has(role.Field()) && !mayBeInferred {
			kept.Set(role.Field(), value)
		}
	}
	r.units[unit].extend(rated.Time, r.cfg.Interval)
	r.summary.Windows++
}

func (r *rerate) Day(unit int, day *result.Day) {
	if !day.Time.Before(r.from) {
		r.Backfill.Day(unit, day)
	}
}

func (r *rerate) Outlook(unit int, outlook result.Outlook) {
	if !outlook.Time.Before(r.from) {
		r.Backfill.Outlook(unit, outlook)
	}
}

package backfill

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/dispatch"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/outbox"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// NotBorneOut is why an alert ends that rating again does not raise.
const NotBorneOut = "the history was rated again, and does not bear it out"

// renew replaces a group's days, trends, cleanings, alerts and states, in one transaction.
func (r *rerate) renew(units []int) error {
	r.joiner.noDaemon = false
	if r.options.DaemonsStore == nil {
		release, err := store.TryLock(r.cfg.DataDir, store.Daemon)
		if err != nil {
			return err
		}
		if release != nil {
			defer release()
			r.joiner.noDaemon = true
		}
	}
	r.report.daemonRuns = !r.joiner.noDaemon
	return r.update(func(w *outbox.Writer) error {
		rated := slices.DeleteFunc(slices.Clone(units), func(unit int) bool { return r.units[unit].from.IsZero() })
		for _, unit := range rated {
			if err := r.renewTrend(w, unit); err != nil {
				return err
			}
		}
		// In a network each member's costs follow the others' trends, so those come first.
		for _, unit := range rated {
			if err := r.renewState(w, unit); err != nil {
				return err
			}
		}
		for _, request := range r.requests {
			if r.options.From.IsZero() && slices.ContainsFunc(units, func(unit int) bool { return r.cfg.Exchangers[unit].ID == request.Exchanger }) {
				w.FinishRerate(request)
			}
		}
		for _, unit := range units {
			r.units[unit] = gathered{}
		}
		return nil
	})
}

func (r *rerate) renewTrend(w *outbox.Writer, unit int) error {
	u, id, core := &r.units[unit], r.cfg.Exchangers[unit].ID, r.joiner.core
	r.flushUnit(w, unit)
	for i := range u.days {
		r.writeDay(w, u, &u.days[i], true)
	}
	// A day that its windows no longer make, or that began in another time zone, goes.
	days, _ := w.Days(id, startOfDay(u.from, r.cfg.Location), u.to) // The transaction keeps the errors of its reads.
	for i := range days {
		start := startOfDay(days[i].Time, r.cfg.Location)
		covered, ok := u.covered[start.Unix()]
		if ok && (!start.Equal(days[i].Time) || !covered.written && days[i].Hours <= covered.hours*outbox.SameCoverage) {
			w.DeleteDay(id, days[i].Time)
		}
	}
	snapshot, err := r.core.Snapshot(unit)
	if err != nil {
		return err
	}
	stored, _ := w.State(id)
	_ = core.Restore(unit, stored.Data) // What it keeps of a state that cannot be read is lost already.
	if err := core.TakeRerated(unit, snapshot); err != nil {
		return err
	}
	r.joiner.rebuildTrend(w, unit)
	return nil
}

func (r *rerate) renewState(w *outbox.Writer, unit int) error {
	u, id, core := &r.units[unit], r.cfg.Exchangers[unit].ID, r.joiner.core
	outlook := core.Outlook(unit)
	w.Outlook(id, outlook)
	r.report.rerated(id, &outlook)
	state, err := core.Snapshot(unit)
	if err := errors.Join(err, r.renewAlerts(w, unit)); err != nil {
		return err
	}
	if !r.joiner.noDaemon {
		w.OfferRerated(id, core.Settings(unit, u.to.Add(-time.Nanosecond)), state)
		return nil
	}
	stored, _ := w.State(id)
	w.WithdrawRerated(id)
	w.PutState(id, store.State{Live: stored.Live, Time: later(stored.Time, u.to), Data: state})
	return nil
}

// renewAlerts replaces the alerts that judge results. One that somebody has been told of, or has acted on, stays in the
// history. A running daemon deals with those that are firing.
func (r *rerate) renewAlerts(w *outbox.Writer, unit int) error {
	u, alone := &r.units[unit], r.joiner.noDaemon
	firing := r.joiner.core.Firing(unit)
	ended := slices.DeleteFunc(u.alerts, func(a alerts.Alert) bool {
		return !monitor.JudgesResults(&a) || a.Cleared == nil || a.Cleared.Before(u.from)
	})
	stored, _ := w.Alerts(plant.AlertQuery{Exchanger: r.cfg.Exchangers[unit].ID})
	var kept []*plant.AlertEntry
	for i := range stored {
		old := &stored[i]
		same := func(a alerts.Alert) bool { return sameTimes(&old.Alert, &a) }
		wasFiring := old.State == alerts.Firing
		switch {
		case !monitor.JudgesResults(&old.Alert):
		case wasFiring && !alone, slices.ContainsFunc(firing, same), slices.ContainsFunc(ended, same):
			kept = append(kept, old)
		case len(old.Log) == 0 && len(old.Notified) == 0 && !old.Raised.Before(u.from):
			w.DeleteAlert(&old.Alert)
		case wasFiring:
			if err := r.endAlert(w, old); err != nil {
				return err
			}
			fallthrough
		default:
			kept = append(kept, old)
		}
	}
	for _, alert := range ended {
		r.summary.Alerts++
		writeAlert(w, alert, u.to, kept)
	}
	for _, alert := range firing {
		if monitor.JudgesResults(&alert) {
			r.summary.Alerts++
			r.report.Firing = append(r.report.Firing, alert)
			if alone {
				reopen(w, alert, u.to)
			}
		}
	}
	return nil
}

// endAlert resolves an alert as the daemon would. Those who were told that it fired will be told that it has ended.
func (r *rerate) endAlert(w *outbox.Writer, entry *plant.AlertEntry) error {
	now := time.Now()
	dispatcher := dispatch.New(r.cfg, nil, []plant.AlertEntry{*entry}, nil, now)
	dispatcher.Report(entry.Resolve(now, NotBorneOut), now)
	changes := dispatcher.TakeChanges()
	w.PutAlert(&changes.Entries[0])
	w.Transition(&changes.Transitions[0])
	var err error
	for i := range changes.Deliveries {
		err = errors.Join(err, w.Notice(changes.Deliveries[i].Notifier, &changes.Deliveries[i].Notice))
	}
	return err
}

// reopen stores an alert that fires at the end of the history, unless the store has it firing already.
func reopen(w *outbox.Writer, alert alerts.Alert, end time.Time) {
	old, _ := w.Alert(alert.ID)
	if old == nil {
		writeAlert(w, alert, end, nil)
	} else if old.State != alerts.Firing {
		old.Alert = alert
		w.PutAlert(&plant.AlertEntry{Record: old.Record, Unconfirmed: true})
	}
	w.AlertState(&alert, time.Now())
}

func later(a, b time.Time) time.Time { return slices.MaxFunc([]time.Time{a, b}, time.Time.Compare) }

// RerateSummary is what rating again has done, and what it could not do.
type RerateSummary struct {
	Summary
	Exchangers int
	// Firing holds the alerts about results that fire at the end of the history.
	Firing     []alerts.Alert
	left       []leftWindows
	older      []olderDays
	daemonRuns bool
}

// leftWindows is those of an exchanger's windows that could not be rated again, for one reason.
type leftWindows struct {
	exchanger   string
	obstacle    monitor.Obstacle
	count       int
	first, last time.Time
}

// olderDays says that an exchanger still has days from older settings.
type olderDays struct {
	exchanger string
	until     time.Time
}

func (s *RerateSummary) leave(exchanger string, obstacle monitor.Obstacle, at time.Time) {
	last := len(s.left) - 1
	if last < 0 || s.left[last].exchanger != exchanger || s.left[last].obstacle != obstacle {
		s.left = append(s.left, leftWindows{exchanger: exchanger, obstacle: obstacle, first: at})
		last++
	}
	s.left[last].count++
	s.left[last].last = at
}

func (s *RerateSummary) rerated(exchanger string, outlook *result.Outlook) {
	s.Exchangers++
	isLeft := slices.ContainsFunc(s.left, func(l leftWindows) bool { return l.exchanger == exchanger })
	if !outlook.OlderSettingsUntil.IsZero() && !isLeft {
		s.older = append(s.older, olderDays{exchanger, outlook.OlderSettingsUntil})
	}
}

// Unfinished returns an error that says which windows could not be rated again, or nil.
func (s *RerateSummary) Unfinished() error {
	var all []error
	for _, l := range s.left {
		why := "they lack a reading that the config now has. Load the history again with 'hxmon replay --store'"
		if l.obstacle == monitor.OtherReadings {
			why = "they were read from other tags, in another unit or with another density, and the store keeps only the converted values. " +
				"If those were wrong, load the history again with 'hxmon replay --store'; if they were right, add --keep-readings"
		}
		all = append(all, fmt.Errorf("%s: %d windows from %s to %s are left as they were: %s", l.exchanger, l.count, s.date(l.first), s.date(l.last), why))
	}
	return errors.Join(all...)
}

func (s *RerateSummary) date(t time.Time) string { return t.In(s.cfg.Location).Format(time.DateOnly) }

// Lines says what has been done, for people.
func (s *RerateSummary) Lines() []string {
	lines := []string{fmt.Sprintf("Rated again: %d exchangers, %d windows, %d daily values, %d alerts. Nobody was notified of the past.",
		s.Exchangers, s.Windows, s.Days, s.Alerts)}
	for _, alert := range s.Firing {
		lines = append(lines, fmt.Sprintf("%s: %s is firing, since %s.", alert.Exchanger, alert.Kind, s.date(alert.Raised)))
	}
	for _, o := range s.older {
		lines = append(lines, fmt.Sprintf("%s: days before %s keep their older settings, and stay out of the trend. Where the store no longer has "+
			"their windows, load them with 'hxmon replay --store'.", o.exchanger, s.date(o.until)))
	}
	if s.daemonRuns {
		lines = append(lines, "The daemon takes this up within seconds. If it has not yet read this config, reload it.")
	}
	return append(lines, s.aboutPoints()...)
}

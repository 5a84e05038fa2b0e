package backfill

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/outbox"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// Summary is what a backfill has written.
type Summary struct {
	Windows, Days, Alerts int
	// Waiting is the number of points still in the outbox, and Fault says why they are.
	Waiting int64
	Fault   string
	// Rejected is the number of points that InfluxDB refused from this process, the last of them for Rejection.
	Rejected  uint64
	Rejection string

	cfg  *config.Config
	from time.Time
}

func (s Summary) String() string {
	lines := []string{fmt.Sprintf("Stored in %s: %d windows, %d daily values, %d alerts. Nobody was notified.", s.cfg.DataDir, s.Windows, s.Days, s.Alerts)}
	if !s.from.IsZero() && time.Since(s.from) > s.cfg.Retention {
		lines = append(lines, fmt.Sprintf("The store keeps windows for %.0f days (storage.retention), and daily values for good.", s.cfg.Retention.Hours()/24))
	}
	switch {
	case s.Fault != "":
		lines = append(lines, fmt.Sprintf("%d points wait in the outbox until 'hxmon run' can send them: %s.", s.Waiting, s.Fault))
	case s.Rejected > 0:
		lines = append(lines, fmt.Sprintf("InfluxDB rejected %d points, which were set aside: %s.", s.Rejected, s.Rejection))
	case s.cfg.InfluxDB != nil:
		lines = append(lines, "The points have been sent to InfluxDB.")
	}
	return strings.Join(lines, "\n")
}

// Finish writes the rest, joins the history to what the store held, and sends the points. snapshot gives the
// state in which the replay left an exchanger.
func (b *Backfill) Finish(snapshot func(unit int) ([]byte, error)) (Summary, error) {
	if b.err == nil {
		b.err = b.flush()
	}
	if b.err == nil {
		b.err = b.join(snapshot)
	}
	if b.err != nil || b.points == nil {
		return b.summary, b.err
	}
	if err := b.points.DrainPatiently(b.ctx, longestPause); err != nil {
		b.summary.Fault = err.Error()
	}
	status := b.points.Status()
	queue, err := b.waiting()
	b.summary.Waiting = queue.Items
	b.summary.Rejected, b.summary.Rejection = status.Rejected, status.LastRejection
	return b.summary, err
}

func (b *Backfill) join(snapshot func(unit int) ([]byte, error)) error {
	// Only the holder of the daemon's role may write an exchanger's state and its open alerts.
	release, err := store.TryLock(b.cfg.DataDir, store.Daemon)
	if err != nil {
		return err
	}
	if release != nil {
		defer release()
	}
	j := &joiner{Backfill: b, snapshot: snapshot, noDaemon: release != nil}
	j.core = monitor.New(b.cfg, j)
	for index := range b.units {
		u := &b.units[index]
		if u.from.IsZero() {
			continue
		}
		if b.summary.from.IsZero() || u.from.Before(b.summary.from) {
			b.summary.from = u.from
		}
		if err := b.update(func(w *outbox.Writer) error { return j.joinUnit(w, index) }); err != nil {
			return err
		}
	}
	return nil
}

// joiner builds each trend again from all the stored days. It is the sink of a core of its own, which keeps the
// cleanings that this finds from reaching the replay's sinks a second time.
type joiner struct {
	*Backfill
	snapshot func(unit int) ([]byte, error)
	// noDaemon says that this process holds the daemon's role.
	noDaemon  bool
	core      *monitor.Monitor
	cleanings []result.Cleaning
}

func (j *joiner) Cleaning(_ int, c result.Cleaning) { j.cleanings = append(j.cleanings, c) }

func (j *joiner) joinUnit(w *outbox.Writer, index int) error {
	u, id := &j.units[index], j.cfg.Exchangers[index].ID
	for i := range u.days {
		j.summary.Days++
		w.Day(&u.days[i], true)
	}
	if err := j.rebuildTrend(w, index); err != nil {
		return err
	}
	stored, err := w.State(id)
	if err != nil {
		return err
	}
	// The daemon takes up where the history ends, unless it or a later history has got further.
	handOver := j.noDaemon && !stored.Live && !stored.Time.After(u.to)
	j.writeAlerts(w, index, handOver)
	if !handOver {
		w.RequestRebuild(id)
		return nil
	}
	state, err := j.core.Snapshot(index)
	if err == nil {
		w.PutState(id, store.State{Time: u.to, Data: state})
	}
	return err
}

func (j *joiner) rebuildTrend(w *outbox.Writer, index int) error {
	id := j.cfg.Exchangers[index].ID
	state, err := j.snapshot(index)
	if err != nil {
		return err
	}
	days, recorded, err := w.TrendInputs(id)
	if err := errors.Join(err, j.core.Restore(index, state)); err != nil {
		return err
	}
	w.ForgetDetectedCleanings(id)
	j.cleanings = nil
	j.core.Rebuild(index, days, recorded)
	for _, cleaning := range j.cleanings {
		w.Cleaning(id, cleaning)
	}
	w.Outlook(id, j.core.Outlook(index))
	return nil
}

const historyEnds = "the history ends here"

// writeAlerts replaces the alerts of earlier backfills of the same time. What the daemon raised, or a person acted on, stays as it is.
func (j *joiner) writeAlerts(w *outbox.Writer, index int, handOver bool) {
	u := &j.units[index]
	stored, _ := w.Alerts(plant.AlertQuery{Exchanger: j.cfg.Exchangers[index].ID}) // The transaction keeps the error.
	for i, alert := range u.alerts {
		if alert.State == alerts.Firing && !handOver {
			u.alerts[i] = alert.Resolve(u.to, historyEnds)
		}
	}
	var kept []*plant.AlertEntry
	for i := range stored {
		old := &stored[i]
		firing := old.State == alerts.Firing
		switch {
		case !old.Backfilled || len(old.Log) > 0 || firing && !handOver:
			kept = append(kept, old)
		case old.Raised.After(u.from) && !old.Raised.After(u.to):
			if !slices.ContainsFunc(u.alerts, func(a alerts.Alert) bool { return sameTimes(&old.Alert, &a) }) {
				w.DeleteAlert(&old.Alert)
			}
		case firing:
			old.Alert = old.Resolve(slices.MaxFunc([]time.Time{old.Raised, u.from}, time.Time.Compare), historyEnds)
			old.Unconfirmed = false
			w.PutAlert(old)
			w.Transition(&old.Alert)
		}
	}
	for _, alert := range u.alerts {
		j.summary.Alerts++
		writeAlert(w, alert, u.to, kept)
	}
}

func writeAlert(w *outbox.Writer, alert alerts.Alert, end time.Time, kept []*plant.AlertEntry) {
	if slices.ContainsFunc(kept, func(old *plant.AlertEntry) bool { return sameEpisode(&old.Alert, &alert) }) {
		return
	}
	firing := alert.State == alerts.Firing
	w.PutAlert(&plant.AlertEntry{Record: alerts.Record{Alert: alert}, Backfilled: true, Unconfirmed: firing})
	raised := alert
	raised.State, raised.Cleared, raised.Resolution = alerts.Firing, nil, ""
	w.Transition(&raised)
	if !firing {
		end = *alert.Cleared
	}
	for at := alert.Raised.Add(outbox.StateRenewal); at.Before(end); at = at.Add(outbox.StateRenewal) {
		w.AlertState(&raised, at)
	}
	if !firing {
		w.Transition(&alert)
	}
}

// sameEpisode reports whether two alerts are about the same thing at some common time.
func sameEpisode(a, b *alerts.Alert) bool {
	endsBefore := func(first, second *alerts.Alert) bool {
		return first.Cleared != nil && first.Cleared.Before(second.Raised)
	}
	return a.Kind == b.Kind && a.Tag == b.Tag && !endsBefore(a, b) && !endsBefore(b, a)
}

// sameTimes reports whether two alerts are one, with the same end or none.
func sameTimes(a, b *alerts.Alert) bool {
	return a.ID == b.ID && a.State == b.State && (a.Cleared == nil || a.Cleared.Equal(*b.Cleared))
}

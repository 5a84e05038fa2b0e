package backfill

import (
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
	return strings.Join(append(lines, s.aboutPoints()...), "\n")
}

func (s Summary) aboutPoints() (lines []string) {
	switch {
	case s.Fault != "":
		lines = append(lines, fmt.Sprintf("%d points wait in the outbox until 'hxmon run' can send them: %s.", s.Waiting, s.Fault))
	case s.Rejected > 0:
		lines = append(lines, fmt.Sprintf("InfluxDB rejected %d points, which were set aside: %s.", s.Rejected, s.Rejection))
	case s.cfg.InfluxDB != nil:
		lines = append(lines, "The points have been sent to InfluxDB.")
	}
	return lines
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
	if b.err != nil {
		return b.summary, b.err
	}
	return b.send()
}

// send drains the outbox, and completes the summary.
func (b *Backfill) send() (Summary, error) {
	if b.points == nil {
		return b.summary, nil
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
	j := newJoiner(b)
	j.noDaemon = release != nil
	for index := range b.units {
		u := &b.units[index]
		if u.from.IsZero() {
			continue
		}
		if b.summary.from.IsZero() || u.from.Before(b.summary.from) {
			b.summary.from = u.from
		}
		if err := b.update(func(w *outbox.Writer) error { return j.joinUnit(w, index, snapshot) }); err != nil {
			return err
		}
	}
	return nil
}

// joiner builds each trend again from all the stored days. It is the sink of a core of its own, which keeps the
// cleanings that this finds from reaching the replay's sinks a second time.
type joiner struct {
	*Backfill
	// noDaemon says that this process holds the daemon's role.
	noDaemon  bool
	core      *monitor.Monitor
	cleanings []result.Cleaning
}

func newJoiner(b *Backfill) *joiner {
	j := &joiner{Backfill: b}
	j.core = monitor.New(b.cfg, j)
	return j
}

func (j *joiner) Outlook(int, result.Outlook) {}

func (j *joiner) Cleaning(_ int, c result.Cleaning) { j.cleanings = append(j.cleanings, c) }

func (j *joiner) joinUnit(w *outbox.Writer, index int, snapshot func(unit int) ([]byte, error)) error {
	u, id := &j.units[index], j.cfg.Exchangers[index].ID
	for i := range u.days {
		j.writeDay(w, u, &u.days[i], true)
	}
	state, err := snapshot(index)
	if err == nil {
		err = j.core.Restore(index, state)
	}
	if err != nil {
		return err
	}
	annotations := j.rebuildTrend(w, index)
	w.Outlook(id, j.core.Outlook(index))
	// The replay knew nothing of what people have excluded.
	if annotations.ExcludesPartOf(u.from, u.to) {
		w.RequestRerate(id)
	}
	stored, _ := w.State(id) // The transaction keeps the errors of its reads.
	// The daemon takes up where the history ends, unless it or a later history has got further.
	handOver := j.noDaemon && !stored.Live && !stored.Time.After(u.to)
	j.writeAlerts(w, index, handOver)
	if !handOver {
		w.RequestRebuild(id)
		return nil
	}
	state, err = j.core.Snapshot(index)
	if err == nil {
		w.PutState(id, store.State{Time: u.to, Data: state})
	}
	return err
}

// rebuildTrend returns the annotations that it has heeded.
func (j *joiner) rebuildTrend(w *outbox.Writer, index int) result.Annotations {
	id := j.cfg.Exchangers[index].ID
	days, recorded, _ := w.TrendInputs(id)
	annotations, _ := w.Annotations(id)
	w.ForgetDetectedCleanings(id)
	j.cleanings = nil
	j.core.Annotate(index, annotations)
	j.core.Rebuild(index, days, recorded)
	for _, cleaning := range j.cleanings {
		w.Cleaning(id, cleaning)
	}
	return annotations
}

const historyEnds = "the history ends here"

// writeAlerts replaces the alerts of earlier backfills of the same time. What the daemon raised, or a person acted on, stays as it is.
func (j *joiner) writeAlerts(w *outbox.Writer, index int, handOver bool) {
	u := &j.units[index]
	stored, _ := w.Alerts(plant.AlertQuery{Exchanger: j.cfg.Exchangers[index].ID})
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
			old.Alert = old.Resolve(later(old.Raised, u.from), historyEnds)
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

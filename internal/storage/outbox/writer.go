// Package outbox stores results together with the messages that announce them, and delivers those messages
// at least once and in order.
package outbox

import (
	"bytes"
	"context"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/influx"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// InfluxQueue is the name of the queue of points.
const InfluxQueue = "influxdb"

const notifierPrefix = "notifier/"

// NotifierQueue is the name of a notifier's queue.
func NotifierQueue(notifier string) string { return notifierPrefix + notifier }

// IsNotifierQueue reports whether a queue holds notices.
func IsNotifierQueue(queue string) bool { return strings.HasPrefix(queue, notifierPrefix) }

// Messages stay small enough to be sent in one request with little memory.
const (
	ratingsPerMessage = 500
	bytesPerMessage   = 256 << 10
)

// Writer writes each result to the store and its point to the outbox, in one transaction.
type Writer struct {
	*store.Tx
	cfg *config.Config
	now time.Time
	// ratings and lines wait to be packed into messages.
	ratings []*result.Rating
	lines   []byte
	// forgotten holds the detected cleanings that have been removed from the store.
	forgotten []cleaningKey
}

// Update runs write in a transaction of the store, together with enqueueing the points that it left.
func Update(ctx context.Context, s *store.Store, cfg *config.Config, now time.Time, write func(*Writer) error) error {
	return s.Update(ctx, func(tx *store.Tx) error {
		w := &Writer{Tx: tx, cfg: cfg, now: now}
		err := write(w)
		w.Flush()
		return err
	})
}

// Flush enqueues the points so far.
func (w *Writer) Flush() {
	w.deleteForgottenCleanings()
	w.flushPoints()
}

func (w *Writer) flushPoints() {
	if w.cfg.InfluxDB != nil {
		for ratings := range slices.Chunk(w.ratings, ratingsPerMessage) {
			w.Enqueue(InfluxQueue, store.RatingsMessage(w.cfg.Site, ratings), w.now)
		}
	}
	w.ratings = nil
	w.flushLines()
}

func (w *Writer) flushLines() {
	if len(w.lines) > 0 && w.cfg.InfluxDB != nil {
		w.Enqueue(InfluxQueue, store.Message{Format: store.LinesFormat, Items: bytes.Count(w.lines, []byte("\n")), Data: w.lines}, w.now)
	}
	w.lines = w.lines[:0]
}

func (w *Writer) addLines(lines []byte) {
	w.lines = lines
	if len(lines) > bytesPerMessage {
		w.flushLines()
	}
}

// Closed writes windows that have just closed.
func (w *Writer) Closed(ratings []*result.Rating) {
	w.ratings = append(w.ratings, ratings...)
	w.AddRatings(ratings)
}

// Cleaning writes a cleaning.
func (w *Writer) Cleaning(id string, cleaning result.Cleaning) {
	w.PutCleaning(id, cleaning)
	w.addLines(influx.AppendCleaning(w.lines, w.cfg.Site, id, cleaning))
}

// Withdrawal takes back a recorded cleaning.
func (w *Writer) Withdrawal(id string, at time.Time, by string) {
	w.DeleteRecordedCleaning(id, at)
	w.addLines(influx.AppendWithdrawal(w.lines, w.cfg.Site, id, at, by))
}

// Transition writes the point of an alert's firing or resolving.
func (w *Writer) Transition(alert *alerts.Alert) {
	w.addLines(influx.AppendAlert(w.lines, alert))
	w.AlertState(alert, influx.TransitionTime(alert))
}

// StateRenewal is the longest time between two points of a firing alert's state, or of a watched exchanger.
// Dashboards then need to look back only a little further, and InfluxDB 3 Core refuses a query that looks back far.
const StateRenewal = 24 * time.Hour

// AlertState writes how an alert stands at a time.
func (w *Writer) AlertState(alert *alerts.Alert, at time.Time) {
	w.addLines(influx.AppendAlertState(w.lines, alert, at))
}

// Watched writes that the config's exchangers are watched today, for the dashboards' lists.
func (w *Writer) Watched() {
	for i := range w.cfg.Exchangers {
		w.addLines(influx.AppendWatched(w.lines, w.cfg.Site, w.cfg.Exchangers[i].ID, w.now.Truncate(StateRenewal)))
	}
}

// Notice enqueues a notice for a notifier.
func (w *Writer) Notice(notifier string, notice *alerts.Notice) error {
	data, err := json.Marshal(notice)
	if err != nil {
		return err
	}
	w.Enqueue(NotifierQueue(notifier), store.Message{Format: store.NoticeFormat, Items: 1, Data: data}, w.now)
	return nil
}

// Package outbox stores results together with the messages that announce them, and delivers those messages
// at least once and in order.
package outbox

import (
	"bytes"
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
}

// Write runs write inside a transaction, and then enqueues the points that it left.
func Write(tx *store.Tx, cfg *config.Config, now time.Time, write func(*Writer) error) error {
	w := &Writer{Tx: tx, cfg: cfg, now: now}
	if err := write(w); err != nil || cfg.InfluxDB == nil {
		return err
	}
	for ratings := range slices.Chunk(w.ratings, ratingsPerMessage) {
		if err := tx.Enqueue(InfluxQueue, store.RatingsMessage(cfg.Site, ratings), now); err != nil {
			return err
		}
	}
	return w.flushLines(0)
}

func (w *Writer) flushLines(above int) error {
	if len(w.lines) <= above {
		return nil
	}
	lines := w.lines
	if w.lines = lines[:0]; w.cfg.InfluxDB == nil {
		return nil
	}
	return w.Enqueue(InfluxQueue, store.Message{Format: store.LinesFormat, Items: bytes.Count(lines, []byte("\n")), Data: lines}, w.now)
}

func (w *Writer) addLines(lines []byte) error {
	w.lines = lines
	return w.flushLines(bytesPerMessage)
}

// Closed writes windows that have just closed.
func (w *Writer) Closed(ratings []*result.Rating) error {
	w.ratings = append(w.ratings, ratings...)
	return w.AddRatings(ratings)
}

// Past writes earlier windows of one exchanger, oldest first.
func (w *Writer) Past(ratings []result.Rating) error {
	for i := range ratings {
		w.ratings = append(w.ratings, &ratings[i])
	}
	return w.PutRatings(ratings)
}

// Day writes a day. One that may be only part of the day does not replace a stored one that covers more.
func (w *Writer) Day(day *result.Day, mayBePartial bool) error {
	maxHours := 48.0
	if mayBePartial {
		maxHours = day.Hours * 1.05
	}
	if written, err := w.PutDay(day, maxHours); !written {
		return err
	}
	return w.addLines(influx.AppendDay(w.lines, w.cfg.Site, day))
}

// Cleaning writes a cleaning.
func (w *Writer) Cleaning(id string, cleaning result.Cleaning) error {
	if err := w.PutCleaning(id, cleaning); err != nil {
		return err
	}
	return w.addLines(influx.AppendCleaning(w.lines, w.cfg.Site, id, cleaning))
}

// Withdrawal takes back a recorded cleaning.
func (w *Writer) Withdrawal(id string, at time.Time, by string) error {
	if err := w.DeleteRecordedCleaning(id, at); err != nil {
		return err
	}
	return w.addLines(influx.AppendWithdrawal(w.lines, w.cfg.Site, id, at, by))
}

// Outlook writes an exchanger's present outlook.
func (w *Writer) Outlook(id string, outlook result.Outlook) error {
	if err := w.PutOutlook(id, outlook); err != nil {
		return err
	}
	return w.PastOutlook(id, outlook)
}

// PastOutlook writes only the point, since the store keeps no earlier outlooks.
func (w *Writer) PastOutlook(id string, outlook result.Outlook) error {
	return w.addLines(influx.AppendOutlook(w.lines, w.cfg.Site, id, outlook))
}

// Transition writes the point of an alert's firing or resolving.
func (w *Writer) Transition(alert *alerts.Alert) error {
	return w.addLines(influx.AppendAlert(w.lines, alert))
}

// Notice enqueues a notice for a notifier.
func (w *Writer) Notice(notifier string, notice *alerts.Notice) error {
	data, err := json.Marshal(notice)
	if err != nil {
		return err
	}
	return w.Enqueue(NotifierQueue(notifier), store.Message{Format: store.NoticeFormat, Items: 1, Data: data}, w.now)
}

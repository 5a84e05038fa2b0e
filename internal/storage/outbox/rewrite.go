package outbox

import (
	"encoding/json"
	"hash/crc32"
	"slices"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/influx"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// This file keeps InfluxDB in agreement with the store when results change. InfluxDB merges a rewritten point into
// the old one, and InfluxDB 3 does not even promise that the new values win. So the present state of an exchanger is
// only ever appended, and a point that loses a field, or ceases to exist, is deleted where the server allows it.

// Outlook writes an exchanger's present outlook.
func (w *Writer) Outlook(id string, outlook result.Outlook) {
	w.PutOutlook(id, outlook)
	// An outlook that has gone back to an earlier day, or to none, must still be the newest point.
	day := slices.MaxFunc([]time.Time{outlook.Time, w.LastOutlookDay(id, w.now)}, time.Time.Compare)
	w.outlookPoint(id, outlook, day)
}

// PastOutlook writes only the point, since the store keeps no earlier outlooks.
func (w *Writer) PastOutlook(id string, outlook result.Outlook) {
	w.outlookPoint(id, outlook, outlook.Time)
}

// outlookPoint puts each revision of a day's outlook a millisecond after the one before.
func (w *Writer) outlookPoint(id string, outlook result.Outlook, day time.Time) {
	if day.IsZero() || w.cfg.InfluxDB == nil {
		return
	}
	revision := w.OutlookRevision(id, day, crc32.ChecksumIEEE(influx.AppendOutlook(nil, w.cfg.Site, id, outlook, day)))
	w.addLines(influx.AppendOutlook(w.lines, w.cfg.Site, id, outlook, day.Add(time.Duration(revision)*time.Millisecond)))
}

// Past writes earlier windows of one exchanger, oldest first.
func (w *Writer) Past(ratings []result.Rating) {
	if len(ratings) == 0 {
		return
	}
	points := ratings
	if w.cfg.InfluxDB != nil {
		points = w.deleteOutdated(ratings)
	}
	for i := range points {
		w.ratings = append(w.ratings, &points[i])
	}
	w.PutRatings(ratings)
}

// deleteOutdated deletes the range of the windows that lose a field. It returns the windows to write: the given
// ones, and any others that the store holds in that range.
func (w *Writer) deleteOutdated(ratings []result.Rating) []result.Rating {
	id := ratings[0].Exchanger
	times := make([]time.Time, len(ratings))
	for i := range ratings {
		times[i] = ratings[i].Time
	}
	stored, _ := w.RatingsAt(id, times) // The transaction keeps the errors of its reads.
	var outdated []time.Time
	for i, old := range stored {
		if old != nil && losesField(&old.Values, &ratings[i].Values) {
			outdated = append(outdated, old.Time)
		}
	}
	if len(outdated) == 0 {
		return ratings
	}
	from, through := outdated[0], outdated[len(outdated)-1]
	w.delete(influx.Windows, id, from, through)
	inRange, _ := w.Ratings(id, from, through.Add(time.Second), 0)
	return store.Merge(inRange, ratings)
}

func losesField(old, next *result.Values) bool {
	for field := range old.All() {
		if !next.Has(field) {
			return true
		}
	}
	return false
}

// SameCoverage lets a day replace one that a few more windows went into, as when the same day is rated again.
const SameCoverage = 1.05

// Day writes a day that was made from the windows of some hours. It does not replace a stored one that covers more.
func (w *Writer) Day(day *result.Day, coveredHours float64) {
	stored, _ := w.Days(day.Exchanger, day.Time, day.Time.Add(time.Second))
	if !w.PutDay(day, coveredHours*SameCoverage) {
		return
	}
	if len(stored) > 0 && losesField(&stored[0].Values, &day.Values) {
		w.delete(influx.Days, day.Exchanger, day.Time, day.Time)
	}
	w.addLines(influx.AppendDay(w.lines, w.cfg.Site, day))
}

// DeleteDay removes the day that starts at a time.
func (w *Writer) DeleteDay(id string, start time.Time) {
	w.Tx.DeleteDay(id, start)
	w.delete(influx.Days, id, start, start)
}

// cleaningKey is the identity of a cleaning's point.
type cleaningKey struct {
	exchanger string
	unix      int64
}

// ForgetDetectedCleanings removes the cleanings that no person recorded. Those that the transaction does not write
// again leave InfluxDB too.
func (w *Writer) ForgetDetectedCleanings(id string) {
	stored, _ := w.Cleanings(id)
	for _, cleaning := range stored {
		if !cleaning.Recorded {
			w.forgotten = append(w.forgotten, cleaningKey{id, cleaning.Time.Unix()})
		}
	}
	w.Tx.ForgetDetectedCleanings(id)
}

func (w *Writer) deleteForgottenCleanings() {
	for _, key := range w.forgotten {
		at := time.Unix(key.unix, 0)
		stored, _ := w.Cleanings(key.exchanger)
		if !slices.ContainsFunc(stored, func(c result.Cleaning) bool { return c.Time.Unix() == key.unix }) {
			w.delete(influx.Cleanings, key.exchanger, at, at)
		}
	}
	w.forgotten = nil
}

// DeleteAlert removes an alert that should never have been raised.
func (w *Writer) DeleteAlert(alert *alerts.Alert) {
	w.Tx.DeleteAlert(alert.ID)
	end := w.now
	if alert.Cleared != nil {
		end = alert.Cleared.Add(time.Millisecond)
	}
	for _, measurement := range []string{influx.Alerts, influx.AlertStates} {
		tags := map[string]string{"site": alert.Site, "exchanger": alert.Exchanger, "kind": string(alert.Kind)}
		if alert.Tag != "" {
			tags["tag"] = alert.Tag
		}
		w.enqueueDeletion(influx.Deletion{Measurement: measurement, Tags: tags, From: alert.Raised, Through: end})
	}
	if alert.Cleared == nil {
		// Where nothing can be deleted, this takes it off the dashboard.
		w.AlertState(new(alert.Resolve(w.now, "")), w.now.Add(-time.Millisecond))
	}
}

func (w *Writer) delete(measurement, id string, from, through time.Time) {
	w.enqueueDeletion(influx.Deletion{Measurement: measurement, Tags: map[string]string{"site": w.cfg.Site, "exchanger": id}, From: from, Through: through})
}

func (w *Writer) enqueueDeletion(deletion influx.Deletion) {
	data, err := json.Marshal(deletion)
	if err == nil && w.cfg.InfluxDB != nil { // Only a year beyond 9999 fails, and InfluxDB holds none.
		w.flushPoints()
		w.Enqueue(InfluxQueue, store.Message{Format: store.DeletionFormat, Items: 1, Data: data}, w.now)
	}
}

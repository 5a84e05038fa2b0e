package replay

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"slices"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/core/train"
	"github.com/hxmon/hxmon/internal/model/result"
)

// recorder is the core's sink. It writes the ratings as they come, and keeps what the summary needs.
type recorder struct {
	cfg   *config.Config
	units []unitRecord
	// networks is set once the history has ended. allDays keeps the days of exchangers that are in none, too.
	networks []*train.Assessment
	allDays  bool
	// csv is nil without --out.
	csv    *csv.Writer
	record []string
}

// unitRecord is what has happened to one exchanger.
type unitRecord struct {
	first, last time.Time
	// offline describes the last window.
	offline bool
	// reasons counts the windows of each status and reason.
	reasons map[cause]*int64
	// lastCause is that of the last window, and lastCount its entry of reasons. Most windows repeat it.
	lastCause cause
	lastCount *int64
	// latestOK has no status before the first window that is OK.
	latestOK  result.Rating
	alerts    []alerts.Alert
	cleanings []result.Cleaning
	outlook   result.Outlook
	days      []result.Day
}

// latest returns the last window that was OK, or nil.
func (u *unitRecord) latest() *result.Rating {
	if u.latestOK.Status == "" {
		return nil
	}
	return &u.latestOK
}

type cause struct {
	status result.Status
	reason string
}

func newRecorder(cfg *config.Config, out *output) *recorder {
	r := &recorder{cfg: cfg, units: make([]unitRecord, len(cfg.Exchangers))}
	for i := range r.units {
		r.units[i].reasons = map[cause]*int64{}
	}
	if out != nil {
		r.csv = csv.NewWriter(bufio.NewWriterSize(out, 1<<16))
		_ = r.csv.Write(result.Header()) // The writer keeps its first error for failure.
	}
	return r
}

// failure returns the first error in writing the ratings.
func (r *recorder) failure() error {
	if r.csv == nil || r.csv.Error() == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", outFlag, r.csv.Error())
}

func (r *recorder) flush() error {
	if r.csv != nil {
		r.csv.Flush()
	}
	return r.failure()
}

func (r *recorder) Rating(unit int, rating *result.Rating) {
	u := &r.units[unit]
	if len(u.reasons) == 0 {
		u.first = rating.Time
	}
	why := cause{rating.Status, rating.Reason}
	if why != u.lastCause {
		if u.reasons[why] == nil {
			u.reasons[why] = new(int64)
		}
		u.lastCause, u.lastCount = why, u.reasons[why]
	}
	*u.lastCount++
	u.last = rating.Time
	u.offline = rating.Status == result.Offline
	if rating.Status == result.OK {
		u.latestOK = *rating
	}
	if r.csv != nil {
		r.record = rating.AppendRecord(r.record[:0])
		_ = r.csv.Write(r.record)
	}
}

func (r *recorder) Day(unit int, day *result.Day) {
	if !r.allDays && r.cfg.Exchangers[unit].Network == "" {
		return
	}
	u := &r.units[unit]
	at, known := slices.BinarySearchFunc(u.days, day.Time, func(d result.Day, t time.Time) int { return d.Time.Compare(t) })
	if known {
		u.days[at] = *day
	} else {
		u.days = slices.Insert(u.days, at, *day)
	}
}

func (r *recorder) Cleaning(unit int, cleaning result.Cleaning) {
	r.units[unit].cleanings = append(r.units[unit].cleanings, cleaning)
}

func (r *recorder) Outlook(unit int, outlook result.Outlook) { r.units[unit].outlook = outlook }

func (r *recorder) Alert(unit int, alert alerts.Alert) {
	u := &r.units[unit]
	for i, known := range slices.Backward(u.alerts) {
		if known.ID == alert.ID {
			u.alerts[i] = alert
			return
		}
	}
	u.alerts = append(u.alerts, alert)
}

// teeSink hands the core's results to two sinks.
type teeSink struct{ first, second monitor.Sink }

func (t teeSink) Rating(unit int, rating *result.Rating) {
	t.first.Rating(unit, rating)
	t.second.Rating(unit, rating)
}

func (t teeSink) Day(unit int, day *result.Day) {
	t.first.Day(unit, day)
	t.second.Day(unit, day)
}

func (t teeSink) Cleaning(unit int, cleaning result.Cleaning) {
	t.first.Cleaning(unit, cleaning)
	t.second.Cleaning(unit, cleaning)
}

func (t teeSink) Outlook(unit int, outlook result.Outlook) {
	t.first.Outlook(unit, outlook)
	t.second.Outlook(unit, outlook)
}

func (t teeSink) Alert(unit int, alert alerts.Alert) {
	t.first.Alert(unit, alert)
	t.second.Alert(unit, alert)
}

package replay

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"slices"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/result"
)

// recorder is the core's sink. It writes the ratings as they come, and keeps what the summary needs.
type recorder struct {
	cfg   *config.Config
	units []unitRecord
	// csv is nil without --out.
	csv    *csv.Writer
	record []string
	err    error
}

// unitRecord is what has happened to one exchanger.
type unitRecord struct {
	first, last time.Time
	// reasons counts the windows of each status and reason. current is the last one counted.
	reasons map[cause]*int64
	current cause
	counter *int64
	// latestOK has no status before the first window that is OK.
	latestOK  result.Rating
	alerts    []alerts.Alert
	cleanings []result.Cleaning
	outlook   result.Outlook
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
		r.write(result.Header())
	}
	return r
}

func (r *recorder) write(record []string) {
	if err := r.csv.Write(record); err != nil {
		r.err = fmt.Errorf("%s: %w", outFlag, err)
	}
}

func (r *recorder) flush() error {
	if r.csv != nil && r.err == nil {
		if r.csv.Flush(); r.csv.Error() != nil {
			return fmt.Errorf("%s: %w", outFlag, r.csv.Error())
		}
	}
	return r.err
}

func (r *recorder) Rating(unit int, rating *result.Rating) {
	u := &r.units[unit]
	if now := (cause{rating.Status, rating.Reason}); now != u.current {
		if u.counter == nil {
			u.first = rating.Time
		}
		if u.reasons[now] == nil {
			u.reasons[now] = new(int64)
		}
		u.current, u.counter = now, u.reasons[now]
	}
	*u.counter++
	if u.last = rating.Time; rating.Status == result.OK {
		u.latestOK = *rating
	}
	if r.csv != nil && r.err == nil {
		r.record = rating.AppendRecord(r.record[:0])
		r.write(r.record)
	}
}

func (r *recorder) Day(int, *result.Day) {}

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

package daemon

import (
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/outbox"
)

// sink takes what the core produces to the pages, the desk and the next commit.
type sink struct{ *engine }

func (s sink) Rating(unit int, r *result.Rating) {
	r = new(*r)
	s.live.change(unit, func(x *plant.Exchanger) {
		if x.Latest = r; r.Status == result.OK {
			x.LatestOK = r
		}
	})
	s.counts.rated(r)
	s.pending.closed = append(s.pending.closed, r)
	s.desk.Observe(r.Exchanger, r.Status == result.OK)
	s.subscriber.PublishRating(r.Exchanger, r)
}

func (s sink) Day(_ int, day *result.Day) {
	day = new(*day)
	// After a backfill the store may hold more of the day than the daemon has seen.
	s.pending.add(func(w *outbox.Writer) error { return w.Day(day, true) })
}

func (s sink) Cleaning(unit int, cleaning result.Cleaning) {
	id := s.cfg.Exchangers[unit].ID
	s.pending.add(func(w *outbox.Writer) error { return w.Cleaning(id, cleaning) })
}

func (s sink) Outlook(unit int, outlook result.Outlook) {
	id := s.cfg.Exchangers[unit].ID
	s.live.change(unit, func(x *plant.Exchanger) { x.Outlook = outlook })
	s.pending.add(func(w *outbox.Writer) error { return w.Outlook(id, outlook) })
}

func (s sink) Alert(_ int, alert alerts.Alert) { s.desk.Report(alert, s.now()) }

// sources tells the desk where data have stopped.
type sources struct{ *engine }

func (s sources) LastHeard(alert *alerts.Alert) time.Time {
	var last uint32
	if unit, err := s.live.history.Unit(alert.Exchanger); err == nil {
		for tag := range tagsOf(&s.cfg.Exchangers[unit]) {
			if len(alert.Tags) == 0 || slices.Contains(alert.Tags, s.cfg.Tags[tag].Name) {
				last = max(last, s.heard[tag])
			}
		}
	}
	if last == 0 {
		return time.Time{}
	}
	return time.Unix(int64(last), 0)
}

func (s sources) Silent(exchanger string) bool {
	unit, err := s.live.history.Unit(exchanger)
	return err != nil || s.live.exchangers[unit].Latest == nil || lacksData(s.live.exchangers[unit].Latest)
}

func (s sources) BrokerFault() string {
	var faults []string
	for _, broker := range s.subscriber.Brokers() {
		if !broker.Connected {
			faults = append(faults, broker.Detail)
		}
	}
	return strings.Join(faults, "; ")
}

// tagsOf yields the indices of an exchanger's tags.
func tagsOf(e *config.Exchanger) iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, side := range []*config.Side{&e.Hot, &e.Cold} {
			for _, reading := range side.Readings() {
				for i := 0; reading != nil && i < len(reading.Tags); i++ {
					if !yield(reading.Tags[i]) {
						return
					}
				}
			}
		}
	}
}

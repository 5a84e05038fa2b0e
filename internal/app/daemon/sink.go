package daemon

import (
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/outbox"
)

// sink takes what the core produces to the pages, the dispatcher and the next commit.
type sink struct{ *engine }

func (s sink) Rating(unit int, r *result.Rating) {
	r = new(*r)
	s.live.change(unit, func(x *plant.Exchanger) {
		x.Latest = r
		if r.Status == result.OK {
			x.LatestOK = r
		}
	})
	s.counts.ratings[slices.Index(result.Statuses[:], r.Status)].Add(1)
	s.counts.lastWindow.Store(r.Time.Unix())
	s.pending.closed = append(s.pending.closed, r)
	s.dispatcher.Observe(r.Exchanger, r.Status == result.OK)
	s.subscriber.PublishRating(r.Exchanger, r)
}

func (s sink) Day(_ int, day *result.Day) {
	day = new(*day)
	// After a backfill the store may hold more of the day than the daemon has seen.
	s.pending.add(func(w *outbox.Writer) { w.Day(day, day.Hours) })
}

func (s sink) Cleaning(unit int, cleaning result.Cleaning) {
	id := s.cfg.Exchangers[unit].ID
	s.pending.add(func(w *outbox.Writer) { w.Cleaning(id, cleaning) })
}

func (s sink) Outlook(unit int, outlook result.Outlook) {
	id := s.cfg.Exchangers[unit].ID
	s.live.change(unit, func(x *plant.Exchanger) { x.Outlook = outlook })
	s.pending.add(func(w *outbox.Writer) { w.Outlook(id, outlook) })
}

func (s sink) Alert(_ int, alert alerts.Alert) { s.dispatcher.Report(alert, s.now()) }

// sources tells the dispatcher where data have stopped.
type sources struct{ *engine }

func (s sources) LastHeard(alert *alerts.Alert) time.Time {
	var last uint32
	if unit, err := s.live.Unit(alert.Exchanger); err == nil {
		for _, tag := range tagsOf(&s.cfg.Exchangers[unit]) {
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
	unit, err := s.live.Unit(exchanger)
	return err != nil || s.live.exchangers[unit].Latest == nil || lacksData(s.live.exchangers[unit].Latest)
}

func (s sources) Figures(alert *alerts.Alert) *alerts.Figures { return s.live.figures(alert) }

func (s sources) BrokerFault() string {
	var faults []string
	for _, broker := range s.subscriber.Brokers() {
		if !broker.Connected {
			faults = append(faults, broker.Detail)
		}
	}
	return strings.Join(faults, "; ")
}

// tagsOf returns the indices of an exchanger's tags.
func tagsOf(e *config.Exchanger) (tags []int) {
	for role := range reading.NumRoles {
		if role.Of(e) != nil {
			tags = append(tags, role.Of(e).Tags...)
		}
	}
	return tags
}

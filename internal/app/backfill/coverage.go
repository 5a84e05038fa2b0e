package backfill

import (
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/result"
)

// coverage is what rating again has seen of an exchanger's stored windows. It decides which stored days they replace.
type coverage struct {
	// covered holds each day that has windows, by its start in Unix seconds. It is nil in a backfill.
	covered map[int64]*coveredDay
	today   *coveredDay
	// readings holds each reading's last value, and since when it has had it.
	readings [reading.NumRoles]struct {
		value float64
		since time.Time
	}
}

type coveredDay struct {
	end   time.Time
	hours float64
	// mayBeFrozen says that a reading stood still in windows that were ok, and written that the day has a daily value.
	mayBeFrozen, written bool
}

// cover counts a window toward its day. Windows must come in time order.
func (c *coverage) cover(at time.Time, cfg *config.Config) {
	if c.today == nil || !at.Before(c.today.end) {
		start := startOfDay(at, cfg.Location)
		c.today = &coveredDay{end: start.AddDate(0, 0, 1)}
		c.covered[start.Unix()] = c.today
	}
	c.today.hours += cfg.Interval.Hours()
}

// suspectRest is about the shortest rest for which screening keeps a whole day's windows out of its daily value.
const suspectRest = 6 * time.Hour

// watchRests takes the stored window that cover has just counted.
func (c *coverage) watchRests(stored *result.Rating, e *config.Exchanger) {
	for _, role := range reading.Rated {
		last, value := &c.readings[role], stored.Number(role.Field())
		if value != last.value || last.since.IsZero() {
			last.value, last.since = value, stored.Time
		} else if stored.Status == result.OK && stored.Time.Sub(last.since) >= suspectRest && role.Of(e) != nil && len(role.Of(e).Tags) > 0 {
			c.today.mayBeFrozen = true
		}
	}
}

package backfill

import (
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/trend"
)

// coverage is what rating again has seen of an exchanger's stored windows. It decides which stored days they replace.
type coverage struct {
	// covered holds each day that has windows, by its start in Unix seconds. It is nil in a backfill.
	covered map[int64]*coveredDay
	today   *coveredDay
}

type coveredDay struct {
	end   time.Time
	hours float64
	// written says that the windows have made a daily value.
	written bool
}

// cover counts a window toward its day. Windows must come in time order.
func (c *coverage) cover(at time.Time, cfg *config.Config) {
	if c.today == nil || !at.Before(c.today.end) {
		start, end := trend.DayBounds(at, cfg.Location)
		c.today = &coveredDay{end: end}
		c.covered[start.Unix()] = c.today
	}
	c.today.hours += cfg.Interval.Hours()
}

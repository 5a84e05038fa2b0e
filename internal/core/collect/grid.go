// Package collect is the core's first phase: it turns each tag's samples into time-weighted means over windows.
// Times are in nanoseconds since the Unix epoch.
package collect

import (
	"math"
	"time"
)

// Never is a window, or a time, before all others. It leaves room to subtract from it.
const Never = math.MinInt64 / 2

// Grid numbers the windows from 1970. One with only an Interval counts them from midnight UTC.
type Grid struct {
	Interval int64
	// shift is how much earlier than that the windows start.
	shift int64
	// zone is set where the windows follow a wall clock that changes, so that two in a year have another length.
	zone *time.Location
}

// NewGrid returns a grid whose windows start at the plant's midnight, if a whole number of them makes a day.
// A row for a day or a shift then falls in one window, and a window in one day.
func NewGrid(interval time.Duration, location *time.Location) Grid {
	g := Grid{Interval: int64(interval)}
	if location == nil || location == time.UTC || 24*time.Hour%interval != 0 {
		return g
	}
	// Clocks change by an hour, which keeps shorter windows in place.
	if interval > time.Hour {
		g.zone = location
		return g
	}
	const anyRecentYear = 2025
	g.shift = offsetAt(time.Date(anyRecentYear, time.January, 1, 0, 0, 0, 0, location)) % g.Interval
	return g
}

func offsetAt(t time.Time) int64 {
	_, seconds := t.Zone()
	return int64(seconds) * int64(time.Second)
}

// Window returns the number of the window that holds a time.
func (g Grid) Window(at int64) int64 {
	wall := at + g.shift
	if g.zone != nil {
		wall += offsetAt(time.Unix(0, at).In(g.zone))
	}
	window := wall / g.Interval
	// Division rounds up before 1970, and the hour that comes twice may cross the start of a window.
	if at < g.Start(window) {
		window--
	} else if g.zone != nil && at >= g.Start(window+1) {
		window++
	}
	return window
}

// Start returns the time at which a window begins.
func (g Grid) Start(window int64) int64 {
	if g.zone != nil {
		return g.startOnWallClock(window * g.Interval)
	}
	return window*g.Interval - g.shift
}

// startOnWallClock returns the first time at which the plant's clocks show a time, or have jumped past it.
func (g Grid) startOnWallClock(wall int64) int64 {
	dayBefore := time.Unix(0, wall).Add(-24 * time.Hour).In(g.zone)
	at := wall - offsetAt(dayBefore)
	_, change := dayBefore.ZoneBounds()
	if change.IsZero() || change.After(time.Unix(0, at)) {
		return at
	}
	return max(change.UnixNano(), wall-offsetAt(change))
}

// Time is Start as a time in UTC.
func (g Grid) Time(window int64) time.Time { return time.Unix(0, g.Start(window)).UTC() }

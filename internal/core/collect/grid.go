// Package collect is the core's first phase: it turns each tag's samples into time-weighted means over windows.
// Times are in nanoseconds since the Unix epoch.
package collect

import (
	"math"
	"time"
)

// Never is a window, or a time, before all others. It leaves room to subtract from it.
const Never = math.MinInt64 / 2

// Grid numbers the windows from the Unix epoch.
type Grid struct{ Interval int64 }

// Window returns the number of the window that holds a time.
func (g Grid) Window(at int64) int64 {
	window := at / g.Interval
	if at%g.Interval < 0 {
		window--
	}
	return window
}

// Start returns the time at which a window begins.
func (g Grid) Start(window int64) int64 { return window * g.Interval }

// Time is Start as a time in UTC.
func (g Grid) Time(window int64) time.Time { return time.Unix(0, g.Start(window)).UTC() }

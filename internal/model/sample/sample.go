// Package sample holds what every source hands to the core: one value of one tag at one time.
package sample

import (
	"math"
	"time"
)

// Quality says whether a sample carries a usable value.
type Quality uint8

const (
	// Good samples carry a finite value.
	Good Quality = iota
	// Bad samples carry none: the source flagged the value, or sent a word in its place.
	Bad
	// Gone samples say that the source has died, so the tag is stale from this time on.
	Gone
)

// Forever is the Hold of a value that stays valid until its source sends another sample.
const Forever = time.Duration(math.MaxInt64)

// Sample is one reading of one tag. It holds no pointers, so queues of samples cost the collector nothing.
type Sample struct {
	// Time is in nanoseconds since the Unix epoch.
	Time int64
	// Value is in the unit that the source uses.
	Value float64
	// Hold, when not zero, replaces the tag's max_age for this value. A source sets it when it knows
	// that silence means "unchanged".
	Hold time.Duration
	// Tag is an index into the config's Tags.
	Tag     int32
	Quality Quality
	// Historical marks a value that the source stored and forwarded. It never replaces the live value.
	Historical bool
}

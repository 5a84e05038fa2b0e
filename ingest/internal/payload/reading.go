// Package payload decodes the text and JSON payloads of plant gateways into readings.
package payload

import (
	"math"

	"github.com/hxmon/hxmon/ingest/internal/livetags"
)

// Unreadable is the time of a reading whose timestamp is in no known form.
const Unreadable int64 = math.MinInt64

// Naming says what a reading's tag is normally called.
type Naming uint8

const (
	// ByTopic is for a payload of one value.
	ByTopic Naming = iota
	// ByID is for a payload that names its tags.
	ByID
	// ByKey is topic/key, for a flat object.
	ByKey
	// BySeries is measurement/values of the tags/field, for an InfluxDB point.
	BySeries
)

// Reading is one value of a message. Its strings point into the message, so clone any that must outlive the call.
type Reading struct {
	Naming Naming
	// ID names the tag within the payload. OtherID is a second such name, and Scope that of its device.
	ID, OtherID, Scope string
	// Owners holds the measurement and the values of the tags of an InfluxDB point, whose field is the ID.
	Owners []string
	// Alone is set for the only value of its message, or of its point.
	Alone bool
	// Incidental marks text among the numbers of a flat object, which is a bad value only if a tag is expected there.
	Incidental bool
	livetags.Value
}

// Spellings returns the number of ways to name the reading's tag.
func (r *Reading) Spellings() int { return usualSpellings + 3*len(r.Owners) }

const usualSpellings = 5

// AppendName appends one way to name the reading's tag, or nothing if that way does not apply. Spelling 0 is the
// normal name. The others let a config tell apart equal ids from different gateways.
func (r *Reading) AppendName(name []byte, topic string, spelling int) []byte {
	switch {
	case r.Naming == BySeries:
		return r.appendSeriesName(name, topic, spelling)
	case spelling == 0 && r.Naming == ByID, spelling == 1 && r.Naming == ByTopic:
		return append(name, r.ID...)
	case spelling == 0 && r.Naming == ByTopic, spelling == 1 && r.Alone:
		return append(name, topic...)
	case spelling == 0, spelling == 2 && r.Naming != ByKey && r.ID != "":
		return append(append(append(name, topic...), '/'), r.ID...)
	case spelling == 3 && r.Scope != "":
		return append(append(append(name, r.Scope...), '/'), r.ID...)
	case spelling == 4:
		return append(name, r.OtherID...)
	}
	return name
}

package monitor

import (
	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/result"
)

// buffer is a Sink that holds back what it gets, to release it in order later.
type buffer struct {
	entries  []bufferEntry
	released int
}

// bufferEntry is a rating, and whatever else its window led to.
type bufferEntry struct {
	unit   int
	rating result.Rating
	then   []func(Sink)
}

func (b *buffer) Rating(unit int, r *result.Rating) {
	b.entries = append(b.entries, bufferEntry{})
	entry := &b.entries[len(b.entries)-1]
	entry.unit, entry.rating = unit, *r
}

func (b *buffer) Day(unit int, d *result.Day) {
	day := *d
	b.hold(func(s Sink) { s.Day(unit, &day) })
}

func (b *buffer) Cleaning(unit int, c result.Cleaning) { b.hold(func(s Sink) { s.Cleaning(unit, c) }) }

func (b *buffer) Outlook(unit int, o result.Outlook) { b.hold(func(s Sink) { s.Outlook(unit, o) }) }

func (b *buffer) Alert(unit int, a alerts.Alert) { b.hold(func(s Sink) { s.Alert(unit, a) }) }

// hold relies on a window's rating coming before all else that the window leads to.
func (b *buffer) hold(call func(Sink)) {
	entry := &b.entries[len(b.entries)-1]
	entry.then = append(entry.then, call)
}

// release passes on the next ratings, with what followed each.
func (b *buffer) release(ratings int, sink Sink) {
	for range ratings {
		entry := &b.entries[b.released]
		sink.Rating(entry.unit, &entry.rating)
		for _, call := range entry.then {
			call(sink)
		}
		b.released++
	}
}

func (b *buffer) reset() { *b = buffer{entries: b.entries[:0]} }

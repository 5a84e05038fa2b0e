package monitor

import (
	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/result"
)

// tape is a Sink that holds back what it gets, to release it in order later.
type tape struct {
	entries  []tapeEntry
	released int
}

// tapeEntry is a rating, and whatever else its window led to.
type tapeEntry struct {
	unit   int
	rating result.Rating
	then   []func(Sink)
}

func (t *tape) Rating(unit int, r *result.Rating) {
	t.entries = append(t.entries, tapeEntry{})
	entry := &t.entries[len(t.entries)-1]
	entry.unit, entry.rating = unit, *r
}

func (t *tape) Day(unit int, d *result.Day) {
	day := *d
	t.hold(func(s Sink) { s.Day(unit, &day) })
}

func (t *tape) Cleaning(unit int, c result.Cleaning) { t.hold(func(s Sink) { s.Cleaning(unit, c) }) }

func (t *tape) Outlook(unit int, o result.Outlook) { t.hold(func(s Sink) { s.Outlook(unit, o) }) }

func (t *tape) Alert(unit int, a alerts.Alert) { t.hold(func(s Sink) { s.Alert(unit, a) }) }

// hold relies on a window's rating coming before all else that the window leads to.
func (t *tape) hold(call func(Sink)) {
	entry := &t.entries[len(t.entries)-1]
	entry.then = append(entry.then, call)
}

// release passes on the next ratings, with what followed each.
func (t *tape) release(ratings int, sink Sink) {
	for range ratings {
		entry := &t.entries[t.released]
		sink.Rating(entry.unit, &entry.rating)
		for _, call := range entry.then {
			call(sink)
		}
		t.released++
	}
}

func (t *tape) rewind() { t.entries, t.released = t.entries[:0], 0 }

package result

import (
	"slices"
	"sort"
	"time"
)

// Measured reports whether the field means something in any window that has it. The others do only in an OK one.
func (f Field) Measured() bool {
	switch f {
	case HotIn, HotOut, ColdIn, ColdOut, HotFlow, ColdFlow, HotDuty, ColdDuty, HotDP, ColdDP:
		return true
	}
	return false
}

// Extremes sums up a run of windows so that no brief event among them is lost. The zero value covers none.
type Extremes struct {
	// Low and High have the same fields.
	Low, High Values
	// Unrated lists each status other than OK that occurs.
	Unrated []Status
}

// Add takes in one window.
func (e *Extremes) Add(r *Rating) {
	rated := r.Status == OK
	for field := range r.present.All() {
		if rated || field.Measured() {
			e.widen(field, r.numbers[field])
		}
	}
	if !rated && !slices.Contains(e.Unrated, r.Status) {
		e.Unrated = append(e.Unrated, r.Status)
	}
}

func (e *Extremes) widen(field Field, value float64) {
	switch {
	case !e.Low.Has(field):
		e.Low.Set(field, value)
		e.High.Set(field, value)
	case value < e.Low.numbers[field]:
		e.Low.numbers[field] = value
	case value > e.High.numbers[field]:
		e.High.numbers[field] = value
	}
}

// AsWindows returns a few made-up windows of one time that have these same extremes.
func (e *Extremes) AsWindows(at time.Time) []Rating {
	windows := []Rating{{Time: at, Status: OK, Values: e.Low}, {Time: at, Status: OK, Values: e.High}}
	for _, status := range e.Unrated {
		windows = append(windows, Rating{Time: at, Status: status})
	}
	return windows
}

// Slots gathers the extremes between each two of the Bounds, which rise.
type Slots struct {
	Bounds   []time.Time
	Extremes []Extremes
}

// NewSlots needs at least two bounds.
func NewSlots(bounds []time.Time) *Slots {
	return &Slots{Bounds: bounds, Extremes: make([]Extremes, len(bounds)-1)}
}

// End returns the first bound after a time, or the last bound.
func (s *Slots) End(t time.Time) time.Time { return s.Bounds[min(s.boundsUntil(t), len(s.Extremes))] }

// Add takes in a window, unless it lies outside the bounds.
func (s *Slots) Add(r *Rating) {
	slot := s.boundsUntil(r.Time) - 1
	if slot >= 0 && slot < len(s.Extremes) {
		s.Extremes[slot].Add(r)
	}
}

func (s *Slots) boundsUntil(t time.Time) int {
	return sort.Search(len(s.Bounds), func(i int) bool { return s.Bounds[i].After(t) })
}

package monitor

import (
	"math"
	"slices"
)

// leastCoverage is the share of a window that needs good values.
const leastCoverage = 0.8

// fault says why a tag has no value. Later ones are worse, and the worst of a reading's tags stands for it.
type fault uint8

const (
	healthy fault = iota
	silent
	flagged
	outOfRange
	spike
	frozen
)

// held is a value, or a fault, that holds from At until the next sample or Until.
type held struct {
	At    int64   `json:"at"`
	Until int64   `json:"until"`
	Value float64 `json:"value"`
	Fault fault   `json:"fault"`
}

// slot sums a tag over one window, up to its latest sample there.
type slot struct {
	Window int64 `json:"window"`
	// Mean, Low and High describe the good values, which lasted Good nanoseconds. Bad ones lasted Bad.
	Mean  float64 `json:"mean"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
	Good  int64   `json:"good"`
	Bad   int64   `json:"bad"`
	Fault fault   `json:"fault"`
	Last  held    `json:"last"`
}

// extend lets the latest sample hold from the window's start, or its own time, up to another time.
func (s *slot) extend(start, to int64) {
	span := min(to, s.Last.Until) - max(start, s.Last.At)
	switch value := s.Last.Value; {
	case span <= 0:
	case s.Last.Fault != healthy:
		s.Bad += span
		s.Fault = s.Last.Fault
	case s.Good == 0:
		s.Mean, s.Low, s.High, s.Good = value, value, value, span
	default:
		// A running mean is exact for a constant, which a sum divided at the end is not.
		s.Good += span
		s.Mean += (value - s.Mean) * float64(span) / float64(s.Good)
		if value < s.Low {
			s.Low = value
		} else if value > s.High {
			s.High = value
		}
	}
}

// summary is one tag, or one reading, over one window.
type summary struct {
	mean, swing float64
	fault       fault
}

// lane turns one tag's samples, in time order, into window means. It advances only with its own samples, and
// closing a window changes nothing in it. So a sample that comes after its window has closed still gives the
// exact mean.
type lane struct {
	// Past holds the earlier slots that may still be asked for, oldest first.
	Past    []slot `json:"past,omitempty"`
	Current slot   `json:"current"`
}

// newLane returns a lane that has seen no sample.
func newLane() lane {
	return lane{Current: slot{Window: math.MinInt64 / 2, Last: held{At: math.MinInt64, Until: math.MinInt64 / 2}}}
}

func (l *lane) started() bool { return l.Current.Last.At != math.MinInt64 }

// add takes a sample that is not older than the last. No window before wanted will be asked for again.
func (l *lane) add(g grid, next held, window, wanted int64) {
	if window != l.Current.Window {
		if window <= wanted {
			l.Past = l.Past[:0]
		} else if l.started() {
			l.Past = append(l.Past, l.Current)
		}
		l.Current.Window, l.Current.Good, l.Current.Bad = window, 0, 0
	}
	if start := g.start(window); next.At > start {
		l.Current.extend(start, next.At)
	}
	l.Current.Last = next
}

// summarise returns the tag's mean over a window, or false when the lane holds nothing from that far back.
func (l *lane) summarise(g grid, window int64) (summary, bool) {
	source := &l.Current
	if source.Window > window {
		after := l.firstAfter(window)
		if after == 0 {
			return summary{fault: silent}, false
		}
		source = &l.Past[after-1]
	}
	// One good value for the whole window is the usual case in history.
	if last := &source.Last; last.At <= g.start(window) && last.Until >= g.start(window+1) && last.Fault == healthy {
		return summary{mean: last.Value}, true
	}
	s := slot{Last: source.Last}
	if source.Window == window {
		s = *source
	}
	s.extend(g.start(window), g.start(window+1))
	switch {
	case float64(s.Good) >= leastCoverage*float64(g.interval):
		return summary{mean: s.Mean, swing: s.High - s.Low}, true
	case 2*s.Bad > g.interval-s.Good:
		return summary{fault: s.Fault}, true
	}
	return summary{fault: silent}, l.started()
}

// firstAfter returns the index of the first past slot that is later than a window.
func (l *lane) firstAfter(window int64) int {
	index, _ := slices.BinarySearchFunc(l.Past, window, func(s slot, window int64) int {
		if s.Window <= window {
			return -1
		}
		return 1
	})
	return index
}

// forget drops the slots that no window from wanted on depends on.
func (l *lane) forget(wanted int64) {
	const keptCapacity = 4
	if l.Current.Window <= wanted {
		l.Past = l.Past[:0]
	} else if after := l.firstAfter(wanted); after > 1 {
		l.Past = l.Past[after-1:]
	}
	if len(l.Past) == 0 && cap(l.Past) > keptCapacity {
		l.Past = nil
	}
}

// nextWindow returns the first window after the given one that has a sample.
func (l *lane) nextWindow(after int64) (int64, bool) {
	if index := l.firstAfter(after); index < len(l.Past) {
		return l.Past[index].Window, true
	}
	return l.Current.Window, l.Current.Window > after
}

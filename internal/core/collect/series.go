package collect

import (
	"math"
	"slices"

	"github.com/hxmon/hxmon/internal/core/reading"
)

// leastCoverage is the share of a window that needs good values. It lets a window survive a lost sample or two.
const leastCoverage = 0.8

// Sums adds up a tag over one window, as far as its latest sample there.
type Sums struct {
	Window int64
	// Mean, Low and High describe the good values, which lasted Good nanoseconds. Bad ones lasted Bad.
	Mean, Low, High float64
	Good, Bad       int64
	Fault           reading.Fault
	Last            reading.Sample
}

// extend lets the latest sample hold from the window's start, or its own time, up to another time.
func (s *Sums) extend(start, to int64) {
	span := min(to, s.Last.Until) - max(start, s.Last.At)
	value := s.Last.Value
	switch {
	case span <= 0:
	case s.Last.Fault != reading.Healthy:
		s.Bad += span
		s.Fault = s.Last.Fault
	case s.Good == 0:
		s.Mean, s.Low, s.High = value, value, value
		s.Good = span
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

// Series turns one tag's samples, in time order, into window means. It advances only with its own samples, and
// closing a window changes nothing in it. So a sample that comes after its window has closed still gives the
// exact mean.
type Series struct {
	// Past holds the earlier windows that may still be asked for, oldest first.
	Past    []Sums
	Current Sums
}

// NewSeries returns a series that has seen no sample.
func NewSeries() Series {
	return Series{Current: Sums{Window: Never, Last: reading.Sample{At: math.MinInt64, Until: Never}}}
}

// Started reports whether the series has seen a sample.
func (s *Series) Started() bool { return s.Current.Last.At != math.MinInt64 }

// Add takes a sample of the given window that is not older than the last. No window before keepFrom will be asked for again.
func (s *Series) Add(g Grid, next reading.Sample, window, keepFrom int64) {
	if window != s.Current.Window {
		if window <= keepFrom {
			s.Past = s.Past[:0]
		} else if s.Started() {
			s.Past = append(s.Past, s.Current)
		}
		s.Current.Window = window
		s.Current.Good, s.Current.Bad = 0, 0
	}
	start := g.Start(window)
	if next.At > start {
		s.Current.extend(start, next.At)
	}
	s.Current.Last = next
}

// Summarise returns the tag's mean over a window, or false when the series holds nothing from that far back.
func (s *Series) Summarise(g Grid, window int64) (reading.Summary, bool) {
	source := &s.Current
	if source.Window > window {
		after := s.firstAfter(window)
		if after == 0 {
			return reading.Summary{Fault: reading.Silent}, false
		}
		source = &s.Past[after-1]
	}
	start, end := g.Start(window), g.Start(window+1)
	// One good value for the whole window is the usual case in history.
	last := &source.Last
	if last.At <= start && last.Until >= end && last.Fault == reading.Healthy {
		return reading.Summary{Mean: last.Value}, true
	}
	sums := Sums{Last: *last}
	if source.Window == window {
		sums = *source
	}
	sums.extend(start, end)
	switch {
	case float64(sums.Good) >= leastCoverage*float64(end-start):
		return reading.Summary{Mean: sums.Mean, Swing: sums.High - sums.Low}, true
	case 2*sums.Bad > end-start-sums.Good:
		return reading.Summary{Fault: sums.Fault}, true
	}
	return reading.Summary{Fault: reading.Silent}, s.Started()
}

// firstAfter returns the index of the first entry of Past that is later than a window.
func (s *Series) firstAfter(window int64) int {
	index, _ := slices.BinarySearchFunc(s.Past, window, func(sums Sums, window int64) int {
		if sums.Window <= window {
			return -1
		}
		return 1
	})
	return index
}

// Forget drops what no window from keepFrom on depends on.
func (s *Series) Forget(keepFrom int64) {
	const keptCapacity = 4 // Enough for samples that run a little ahead of the clock.
	if s.Current.Window <= keepFrom {
		s.Past = s.Past[:0]
	} else {
		s.Past = s.Past[max(0, s.firstAfter(keepFrom)-1):]
	}
	if len(s.Past) == 0 && cap(s.Past) > keptCapacity {
		s.Past = nil
	}
}

// NextSampled returns the first window after the given one that has a sample.
func (s *Series) NextSampled(after int64) (int64, bool) {
	index := s.firstAfter(after)
	if index < len(s.Past) {
		return s.Past[index].Window, true
	}
	return s.Current.Window, s.Current.Window > after
}

// Reach is how many closed windows after a late sample, or before it, are looked at again for the value that it holds.
// It covers the default max_age of five intervals.
const Reach = 6

// AppendSampled appends the windows in [from, to] that have a sample or lie within Reach after one. A stray old
// timestamp so touches a few windows, and not all since.
func (s *Series) AppendSampled(windows []int64, from, to int64) []int64 {
	if from > to || !s.Started() {
		return windows
	}
	next := from
	visit := func(sampled int64) {
		for next = max(next, sampled); next <= min(sampled+Reach, to); next++ {
			windows = append(windows, next)
		}
	}
	for i := range s.Past {
		visit(s.Past[i].Window)
	}
	visit(s.Current.Window)
	return windows
}

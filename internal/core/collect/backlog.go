package collect

import (
	"cmp"
	"math"
	"slices"

	"github.com/hxmon/hxmon/internal/core/reading"
)

// maxBacklog bounds the samples out of order that one tag may have waiting, at about 3 MB.
const maxBacklog = 100_000

// Tag collects one tag: its live samples in a series, and those out of order in a backlog.
type Tag struct {
	Series
	// backlog is nil until the tag has had a gap or a sample out of order.
	backlog *backlog
}

// backlog holds the samples that came after newer ones, or were marked historical.
type backlog struct {
	// samples[:done] have been worked in, and are kept because the next ones continue their window.
	samples []reading.Sample
	done    int
	// beforeGap is the tag's last window before its latest gap, which ended in the window gapEnd.
	beforeGap Sums
	gapEnd    int64
	// joined is the window in which the samples continue the live ones without a break, if any.
	joined int64
}

// NoteGap remembers that the live samples resume in a window after a gap, which a backlog may fill later.
func (t *Tag) NoteGap(end int64) {
	if t.backlog == nil {
		t.backlog = &backlog{}
	}
	t.backlog.beforeGap = t.Current
	t.backlog.gapEnd = end
}

// AddOutOfOrder keeps a sample for Forwarded, and reports whether there was room.
func (t *Tag) AddOutOfOrder(next reading.Sample) bool {
	if t.backlog == nil {
		t.backlog = &backlog{gapEnd: Never}
	}
	if len(t.backlog.samples) >= maxBacklog {
		return false
	}
	t.backlog.samples = append(t.backlog.samples, next)
	return true
}

// DropBacklog frees the samples out of order.
func (t *Tag) DropBacklog() {
	if t.backlog != nil {
		t.backlog.samples = nil
		t.backlog.done = 0
	}
}

// Forwarded puts the backlog in order. It returns that as a series, with the windows up to closed that its new samples
// touch. waiting says that some samples belong to windows which are still open.
func (t *Tag) Forwarded(g Grid, closed int64) (series Series, windows []int64, waiting bool) {
	series = NewSeries()
	b := t.backlog
	if b == nil || len(b.samples) == 0 {
		return series, nil, false
	}
	from, to := int64(math.MaxInt64), int64(math.MinInt64)
	for _, s := range b.samples[b.done:] {
		from, to = min(from, g.Window(s.At)), max(to, g.Window(s.At))
	}
	slices.SortStableFunc(b.samples, func(a, b reading.Sample) int { return cmp.Compare(a.At, b.At) })
	// The live samples before the gap make the gap's first window whole.
	b.joined = Never
	for _, live := range []*Sums{&b.beforeGap, &t.Current} {
		if live.Last.At != 0 && live.Last.At <= b.samples[0].At && live.Window >= g.Window(b.samples[0].At)-1 {
			series.Current = *live
			b.joined = live.Window
		}
	}
	for _, s := range b.samples {
		series.Add(g, s, g.Window(s.At), Never)
	}

	// Keep the last two windows for the samples that continue them, and those of windows still open for later.
	keepFrom := g.Start(min(series.Current.Window, closed+1) - 1)
	first := slices.IndexFunc(b.samples, func(s reading.Sample) bool { return s.At >= keepFrom })
	b.samples = slices.Clone(b.samples[max(0, first-1):])
	b.done = slices.IndexFunc(b.samples, func(s reading.Sample) bool { return g.Window(s.At) > closed })
	waiting = b.done >= 0
	if !waiting {
		b.done = len(b.samples)
	}
	return series, series.AppendSampled(nil, from, min(to, closed)), waiting
}

// LateSummary is a tag over a closed window, as late samples show it.
type LateSummary struct {
	reading.Summary
	// Certain says that it may replace a stored value. Otherwise it may only fill a hole.
	Certain bool
}

// SummariseLate prefers forwarded samples inside a gap of the live ones. Elsewhere they may be repeats.
func (t *Tag) SummariseLate(g Grid, window int64, forwarded *Series) LateSummary {
	live, liveKnown := t.Summarise(g, window)
	late, lateKnown := forwarded.Summarise(g, window)
	if lateKnown && late.Fault == reading.Healthy && window <= forwarded.Current.Window {
		b := t.backlog
		inGap := window == b.joined || window > t.Current.Window || window > b.beforeGap.Window && window < b.gapEnd
		if inGap || live.Fault != reading.Healthy {
			return LateSummary{late, inGap}
		}
	}
	certain := live.Fault == reading.Healthy || live.Fault == reading.Flagged || live.Fault == reading.OutOfRange
	return LateSummary{live, liveKnown && certain}
}

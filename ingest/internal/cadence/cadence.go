// Package cadence learns from the times in a history how long each value holds, and which times are strays.
//
// A gap means one of two things. In history that is sampled at a regular step it is a hole, and the value
// goes stale. In compressed history it means "unchanged", and the value holds.
package cadence

import (
	"maps"
	"math"
	"slices"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// Sampling overrides what the times suggest.
type Sampling string

// The overrides, under the names that --sampling takes.
const (
	Regular    Sampling = "regular"
	Compressed Sampling = "compressed"
)

// TimeStats gathers statistics of the times in a history.
type TimeStats struct {
	// Ordered says that no time was earlier than the one before. Holds needs that.
	Ordered bool
	// First and Last are the earliest and the latest time.
	First, Last int64

	tags []config.Tag
	gaps []tagGaps
	// stamps counts the changes of time.
	stamps, last int64
	// days counts the times of each day since 1970.
	days map[int64]int64
}

// tagGaps describes the gaps between one tag's samples.
type tagGaps struct {
	first, last, count int64
	// gap is the latest one, and run the number like it up to here.
	gap, run int64
	// isolated counts the gaps unlike both their neighbours, and holes those of them that are longer than max_age.
	isolated, holes int64
	longestIsolated int64
	steps           []step
}

// step is a gap that has come several times in a row, and the time that it has covered.
type step struct{ gap, covered int64 }

// New returns empty statistics.
func New(tags []config.Tag) *TimeStats {
	return &TimeStats{
		Ordered: true, tags: tags, gaps: make([]tagGaps, len(tags)), last: math.MinInt64,
		First: math.MaxInt64, Last: math.MinInt64, days: map[int64]int64{},
	}
}

// Empty reports whether no time was seen.
func (s *TimeStats) Empty() bool { return s.stamps == 0 }

// Add takes the next samples.
func (s *TimeStats) Add(samples []sample.Sample) {
	for i := range samples {
		at, tag := samples[i].Time, samples[i].Tag
		if at != s.last {
			s.Ordered = s.Ordered && at > s.last
			s.last = at
			s.stamps++
			s.First, s.Last = min(s.First, at), max(s.Last, at)
			s.days[(at-(at%day+day)%day)/day]++
		}
		r := &s.gaps[tag]
		switch gap := at - r.last; {
		case r.count == 0:
			r.first = at
		case gap <= 0:
			continue
		case gap == r.gap, alike(gap, r.gap):
			r.run++
		default:
			r.endRun(s.tags[tag].MaxAge)
			r.gap, r.run = gap, 1
		}
		r.last = at
		r.count++
	}
}

// alike allows a fifth for the jitter of a scan.
func alike(a, b int64) bool { return max(a-b, b-a) <= b/5 }

func (r *tagGaps) endRun(maxAge time.Duration) {
	if r.run == 1 {
		r.isolated++
		r.longestIsolated = max(r.longestIsolated, r.gap)
		if r.gap > int64(maxAge) {
			r.holes++
		}
	} else if r.run > 1 {
		at := slices.IndexFunc(r.steps, func(known step) bool { return alike(r.gap, known.gap) })
		if at < 0 {
			at, r.steps = len(r.steps), append(r.steps, step{gap: r.gap})
		}
		r.steps[at].covered += r.gap * r.run
	}
	r.run = 0
}

// step returns the longest gap that recurs and covers a tenth of the time. An archive may be hourly for last year
// and finer for this one.
func (r *tagGaps) step() time.Duration {
	var total, longest int64
	for _, s := range r.steps {
		total += s.covered
	}
	for _, s := range r.steps {
		if s.covered >= total/10 && s.covered/s.gap >= min(4, (r.count-1)/3) {
			longest = max(longest, s.gap)
		}
	}
	return time.Duration(longest)
}

// regular reports whether the tag is sampled at a fixed step: at most one gap in 20 is isolated. A tag on every row
// may have a hole in every 10 gaps, since compression treats each tag by itself and would not fill every row.
func (r *tagGaps) regular(onEveryRow bool) bool {
	gaps := r.count - 1
	if onEveryRow {
		return r.holes == 0 || len(r.steps) > 0 && r.holes <= max(1, gaps/10)
	}
	const fewestForOneHole = 8
	return len(r.steps) > 0 && r.isolated <= max(gaps/20, min(gaps/fewestForOneHole, 1))
}

// Holds says how long values hold.
type Holds struct {
	// ByTag is the Hold of each tag's samples.
	ByTag []time.Duration
	// Silence is how long the whole history may be silent before that is a hole even in compressed tags.
	Silence time.Duration
	// Compressed counts the tags that hold until their next sample. Step is the longest step of those
	// others that hold beyond the default max_age.
	Compressed int
	Step       time.Duration
}

// Holds is called after the last Add. A tag whose max_age the config gives keeps it.
func (s *TimeStats) Holds(override Sampling) Holds {
	holds := Holds{ByTag: make([]time.Duration, len(s.tags))}
	regular := make([]bool, len(s.tags))
	irregular := 0
	meanGap := int64(math.MaxInt64)
	for i := range s.gaps {
		r := &s.gaps[i]
		r.endRun(s.tags[i].MaxAge)
		if r.longestIsolated <= int64(s.tags[i].MaxAge) {
			r.holes = 0 // The interval, and with it max_age, has been raised since they were counted.
		}
		regular[i] = r.regular(len(s.tags) > 1 && r.count*10 >= s.stamps*9)
		if !regular[i] && r.count > 0 {
			irregular++
		}
		if r.count > 1 {
			meanGap = min(meanGap, (r.last-r.first)/(r.count-1))
		}
	}
	// A tag that changes all the time looks regular in compressed history too, so a third of the tags decide for all.
	allCompressed := override == Compressed || 3*irregular >= len(s.tags)
	for i, tag := range s.tags {
		switch step := s.gaps[i].step(); {
		case tag.MaxAgeSet, s.gaps[i].count == 0:
		case override != Regular && (allCompressed || !regular[i]):
			holds.ByTag[i] = sample.Forever
			holds.Compressed++
		case 2*step > tag.MaxAge:
			// Twice the step bridges one missing row, as the default max_age does one missing window.
			holds.ByTag[i], holds.Step = 2*step, max(holds.Step, step)
		}
	}
	const gapsOfSilence = 20 // Even the busiest tag has been quiet for this many of its mean gaps.
	holds.Silence = max(24*time.Hour, time.Duration(min(meanGap, math.MaxInt64/gapsOfSilence)*gapsOfSilence))
	return holds
}

const day = int64(24 * time.Hour)

// stretch is a run of days with no long break.
type stretch struct{ first, last, count int64 }

// WithoutStrays returns the range that is left without the strays at either end, and whether there are any.
// A stray is a rare time long before or after the rest, or any minority from another decade, such as the
// rows of a logger that started in 1970.
func (s *TimeStats) WithoutStrays() (from, to int64, found bool) {
	// In days: a break longer than any turnaround, and ten years. Rare is one time in 100, and 10 times at most.
	const longBreak, decade, rare, mostRare = 180, 3650, 100, 10
	var stretches []stretch
	total := int64(0)
	for _, number := range slices.Sorted(maps.Keys(s.days)) {
		if len(stretches) == 0 || number-stretches[len(stretches)-1].last > longBreak {
			stretches = append(stretches, stretch{first: number})
		}
		last := &stretches[len(stretches)-1]
		last.last, last.count = number, last.count+s.days[number]
		total += s.days[number]
	}
	isStray := func(part stretch, distance int64) bool {
		return part.count <= mostRare && part.count*rare <= total || distance > decade && 2*part.count < total
	}
	from, to = math.MinInt64, math.MaxInt64
	if len(stretches) < 2 {
		return from, to, false
	}
	main := slices.MaxFunc(stretches, func(a, b stretch) int { return int(a.count - b.count) })
	for ; stretches[0] != main && isStray(stretches[0], main.first-stretches[0].last); stretches = stretches[1:] {
		from, found = stretches[1].first*day, true
	}
	for last := len(stretches) - 1; stretches[last] != main && isStray(stretches[last], stretches[last].first-main.last); last-- {
		to, found = (stretches[last-1].last+1)*day-1, true
	}
	return from, to, found
}

// Step returns the time between the samples of a typical tag: its recurring gap, or its mean gap if it has none or is
// compressed. It is zero for a history of one time. Call it after Holds.
func (s *TimeStats) Step() time.Duration {
	var steps []time.Duration
	for i := range s.gaps {
		if r := &s.gaps[i]; r.count > 1 {
			step := r.step()
			if step == 0 || !r.regular(r.count*10 >= s.stamps*9) {
				step = time.Duration((r.last - r.first) / (r.count - 1))
			}
			steps = append(steps, step)
		}
	}
	if len(steps) == 0 {
		return 0
	}
	slices.Sort(steps)
	return steps[(len(steps)-1)/2]
}

// Interval returns the length of a window that suits a step: a usual one that is at least nine tenths of it, which
// allows for jitter. Faster data are averaged over a minute.
func Interval(step time.Duration) time.Duration {
	for _, minutes := range [...]int{1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60, 120, 180, 240, 360, 480, 720} {
		if interval := time.Duration(minutes) * time.Minute; interval >= step-step/10 {
			return interval
		}
	}
	return 24 * time.Hour
}

// Package cadence learns from the times in a history how long each value holds, and which times are strays.
//
// A gap means one of two things. In history that is sampled at a regular step it is a hole, and the value
// goes stale. In compressed history it means "unchanged", and the value holds.
package cadence

import (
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

// Survey watches the times of a history go by.
type Survey struct {
	// Ordered says that no time was earlier than the one before. Holds needs that.
	Ordered bool

	tags    []config.Tag
	rhythms []rhythm
	// stamps counts the changes of time.
	stamps, last int64
	calendar
}

// rhythm describes the gaps between one tag's samples.
type rhythm struct {
	first, last, count int64
	// gap is the latest one, and run the number like it up to here.
	gap, run int64
	// odd counts the gaps unlike both their neighbours, and holes those of them that are longer than max_age.
	odd, holes int64
	steps      []step
}

// step is a gap that has come several times in a row, and the time that it has covered.
type step struct{ gap, covered int64 }

// New starts a survey.
func New(tags []config.Tag) *Survey {
	return &Survey{Ordered: true, tags: tags, rhythms: make([]rhythm, len(tags)), last: math.MinInt64}
}

// Add takes the next samples.
func (s *Survey) Add(samples []sample.Sample) {
	for i := range samples {
		at, tag := samples[i].Time, samples[i].Tag
		if at != s.last {
			s.Ordered = s.Ordered && at > s.last
			s.last = at
			s.stamps++
			s.note(at)
		}
		r := &s.rhythms[tag]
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

// alike allows for the jitter of a scan.
func alike(a, b int64) bool { return max(a-b, b-a) <= b/5 }

func (r *rhythm) endRun(maxAge time.Duration) {
	if r.run == 1 {
		r.odd++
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

// step returns the longest gap that is a habit. An archive may be hourly for last year and finer for this one.
func (r *rhythm) step() time.Duration {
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

// regular judges a tag more kindly if it comes on every row, since compression treats each tag by itself.
func (r *rhythm) regular(onEveryRow bool) bool {
	gaps := r.count - 1
	if onEveryRow {
		return r.holes == 0 || len(r.steps) > 0 && r.holes <= max(1, gaps/10)
	}
	const fewestForOneHole = 8
	return len(r.steps) > 0 && r.odd <= max(gaps/20, min(gaps/fewestForOneHole, 1))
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

// Holds ends the survey. A tag whose max_age the config gives keeps it.
func (s *Survey) Holds(override Sampling) Holds {
	holds := Holds{ByTag: make([]time.Duration, len(s.tags))}
	regular := make([]bool, len(s.tags))
	irregular := 0
	meanGap := int64(math.MaxInt64)
	for i := range s.rhythms {
		r := &s.rhythms[i]
		r.endRun(s.tags[i].MaxAge)
		if regular[i] = r.regular(len(s.tags) > 1 && r.count*10 >= s.stamps*9); !regular[i] && r.count > 0 {
			irregular++
		}
		if r.count > 1 {
			meanGap = min(meanGap, (r.last-r.first)/(r.count-1))
		}
	}
	// A tag that never rests looks regular in compressed history too.
	allCompressed := override == Compressed || 3*irregular >= len(s.tags)
	for i, tag := range s.tags {
		switch step := s.rhythms[i].step(); {
		case tag.MaxAgeSet, s.rhythms[i].count == 0:
		case override != Regular && (allCompressed || !regular[i]):
			holds.ByTag[i] = sample.Forever
			holds.Compressed++
		case 2*step > tag.MaxAge:
			// Twice the step bridges one missing row, as the default max_age does one missing window.
			holds.ByTag[i], holds.Step = 2*step, max(holds.Step, step)
		}
	}
	const gapsOfSilence = 20
	holds.Silence = max(24*time.Hour, time.Duration(min(meanGap, math.MaxInt64/gapsOfSilence)*gapsOfSilence))
	return holds
}

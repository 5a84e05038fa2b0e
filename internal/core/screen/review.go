package screen

import (
	"math"
	"time"

	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/observed"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

var dutyFields = [...]result.Field{reading.Hot: result.HotDuty, reading.Cold: result.ColdDuty}

// Review looks at the sensors again once the window is rated, since only the heat balance shows some of their faults.
// It fills in what the alert rules need to know of them, and reports whether it has found a sensor frozen.
func (s *Exchanger) Review(w *reading.Window, r *result.Rating, end int64, out *observed.Sensors) (foundFrozen bool) {
	s.LearnScale(w, r)
	rated := r.Status == result.OK
	worst := usualRest
	out.Troubles = out.Troubles[:0]
	for i := range s.Tags {
		tag, fault := &s.Tags[i], w.Tags[i].Fault
		if (tag.Behaviour.Repeats > 0 || !rated) && !tag.Role.MayRest() {
			resting := s.judgeRest(tag, fault, r, end)
			if resting == impossibleRest {
				tag.Behaviour.Frozen, tag.Behaviour.AbnormalRest = true, true
				foundFrozen = true
			}
			if tag.Role.IsNeeded() {
				worst = max(worst, resting)
			}
		}
		if fault != reading.Healthy || !rated {
			out.Troubles = s.appendTrouble(out.Troubles, tag, fault, w, r, end)
		}
	}
	out.MaybeFrozen = worst >= longRest
	out.LikelyFrozen = worst >= unlikelyRest
	out.AllFaulty = !rated && s.allFaulty(w)
	out.Silent = nil
	if w.Fault == reading.Silent {
		out.Silent = w.FaultyTags
	}
	if rated && !out.LikelyFrozen && r.Has(result.Imbalance) {
		s.Imbalance.Follow(r.Number(result.Imbalance), s.interval, s.config.Alerts.Imbalance.For)
	}
	out.MeanImbalance = s.Imbalance.Value
	out.StepUnknown = s.stepUnknown()
	return foundFrozen
}

// allFaulty reports whether none of several measurements has a usable value. A state's last value holds, so it shows nothing.
func (s *Exchanger) allFaulty(w *reading.Window) bool {
	faulty := 0
	for i := range w.Tags {
		switch {
		case s.Tags[i].isState:
		case w.Tags[i].Fault == reading.Healthy:
			return false
		default:
			faulty++
		}
	}
	return faulty > 1
}

// stepUnknown reports whether Resolution is zero, at less cost than that.
func (s *Exchanger) stepUnknown() bool {
	for i := range s.Tags {
		if s.Tags[i].isThermometer && s.Tags[i].Behaviour.resolution(observed.CoarsestThermometer) > 0 {
			return false
		}
	}
	return true
}

// judgeRest says whether a tag that repeats its value may be frozen.
func (s *Exchanger) judgeRest(tag *Tag, fault reading.Fault, r *result.Rating, now int64) rest {
	b := &tag.Behaviour
	if r.Status == result.Offline {
		// Nothing is expected to move in an exchanger that stands still.
		b.Repeats = 0
		b.AbnormalRest = true
		if b.ChangedAt != 0 {
			b.ChangedAt = now
		}
		return usualRest
	}
	// The mean takes the rule's delay to catch up with what the tag's last change did to the balance.
	if !b.HasRestImbalance || now-b.ChangedAt <= int64(s.config.Alerts.Imbalance.For) {
		b.RestImbalance, b.HasRestImbalance = s.Imbalance.Value, s.Imbalance.Known
	}
	// One stream of several that are summed may be shut for good.
	if fault != reading.Healthy || b.Repeats < 2 || tag.Reading.Sum && b.Value <= 0 {
		return usualRest
	}
	resting := b.judgeRest(now, tag.accuracy(b.Value))
	if resting == longRest {
		return s.judgeLongRest(tag, r, now)
	}
	return resting
}

// judgeLongRest asks the heat balance about a coarse or smooth tag that rests for longer than it ever does.
// If the balance moves while this tag alone rests, the process cannot have been steady.
func (s *Exchanger) judgeLongRest(tag *Tag, r *result.Rating, now int64) rest {
	const (
		// A sound exchanger's imbalance wanders by less than leastMove, and by less than roundingMargin bands of rounding.
		leastMove, roundingMargin = 0.05, 2.5
		// A coarse tag rests by chance for hours, and now and then for twice its record.
		leastRest, overRecord = 6 * time.Hour, 3
		// After this much more than that, the rest is the process's own, as when a controller was turned on.
		longestSuspicion = 72 * time.Hour
	)
	b := &tag.Behaviour
	lasted, unheardOf := time.Duration(now-b.ChangedAt), time.Duration(overRecord*b.LongestRest)
	moved := math.Abs(s.Imbalance.Value - b.RestImbalance)
	if !b.HasRestImbalance || moved < leastMove/2 || lasted > unheardOf+longestSuspicion {
		return usualRest
	}
	for i := range s.Tags {
		other := &s.Tags[i]
		if other != tag && !other.Role.MayRest() && other.Behaviour.judgeRest(now, other.accuracy(other.Behaviour.Value)) == longRest {
			return usualRest
		}
	}
	rounding := rating.RoundingImbalance(r.Temperatures(), s.Resolution())
	explicable := max(leastMove, r.Number(result.ImbalanceUncertainty), roundingMargin*rounding)
	if r.Has(result.Imbalance) && b.Changes >= averagedChanges/2 && lasted > max(leastRest, unheardOf) && moved > explicable {
		return impossibleRest
	}
	return longRest
}

var symptoms = [...]observed.Symptom{
	reading.Silent: observed.Silent, reading.Flagged: observed.Flagged, reading.OutOfRange: observed.Unbelievable,
	reading.Spike: observed.Unbelievable, reading.Frozen: observed.Frozen,
}

// appendTrouble appends what is wrong with a tag, if anything.
func (s *Exchanger) appendTrouble(troubles []observed.Trouble, tag *Tag, fault reading.Fault, w *reading.Window, r *result.Rating, now int64) []observed.Trouble {
	var symptom observed.Symptom
	switch {
	case tag.isState && fault == reading.Silent && tag.Behaviour.ChangedAt != 0 && !tag.Config.MaxAgeSet:
		return troubles // It has not changed since a restart.
	case fault != reading.Healthy:
		symptom = symptoms[fault]
	case !tag.Role.IsFlow() && w.Values[tag.Role].Fault == reading.OutOfRange: // A pressure that steam cannot have.
		symptom = observed.Unbelievable
	case w.Values[tag.Role].Fault == reading.Contradicted:
		symptom = observed.Contradicted
	case tag.Role.IsFlow() && !tag.Role.MayRest() && s.deadMeter(tag.Role.Side(), w, r):
		symptom = observed.NoFlow
	default:
		return troubles
	}
	return append(troubles, observed.Trouble{
		Tag: tag.Config.Name, Role: tag.Role.String(), Needed: tag.Role.IsNeeded(), Symptom: symptom, MaxAge: tag.Config.MaxAge,
		Value: (tag.Behaviour.Value - tag.Reading.Offset) / tag.Reading.Scale, Unit: tag.Reading.Unit,
		Unchanged: time.Duration(now - tag.Behaviour.ChangedAt),
	})
}

// deadMeter reports whether one side's meter shows no flow while the other stream still exchanges half its usual heat.
func (s *Exchanger) deadMeter(side reading.Side, w *reading.Window, r *result.Rating) bool {
	return r.Status == result.Offline && s.Usual.Duty > 0 && r.Number(dutyFields[side.Other()]) > s.Usual.Duty/2 &&
		s.stopped(side, w) && r.Temperatures().Check() == nil
}

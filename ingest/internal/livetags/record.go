package livetags

import (
	"cmp"
	"strings"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// Message is how a payload arrived. Times are nanoseconds since the Unix epoch.
type Message struct {
	// Topic is valid only during the call.
	Topic        string
	Subscription *config.Subscription
	Arrived      int64
	Retained     bool
	// Waited is the longest that the broker can have kept the message: 0 for a live one, and sample.Forever when unknown.
	Waited time.Duration
}

// The faults, which say why a value has no number.
const (
	Null       = "the source sent null"
	Flagged    = "the source flags it as bad"
	NotANumber = "its value is not a number"
	NoValue    = "the source sent no value"
)

// Value is one value as its source gave it.
type Value struct {
	Number float64
	// Fault says why there is no number. Evidence quotes the source, and is valid only during the call.
	Fault, Evidence string
	// Unit is the one that the source states, and Series the full name of a value that is known by parts of it. Both may be
	// empty, and are valid only during the call.
	Unit, Series string
	// Time is when the value was taken or last changed, and Sent when the source sent it. Each is 0 when not given,
	// and negative when unreadable.
	Time, Sent int64
	// Held says that the value stands until the source replaces it or dies, and that the source sends in order.
	Held bool
	// MayRepeat says that the source sends an unchanged value again, with its old timestamps, as a heartbeat.
	MayRepeat bool
	// Historical says that the source stored and forwarded the value.
	Historical bool
}

const (
	maxEvidence = 40
	undatedNote = "its only value has no usable timestamp and was kept by the broker, so its age is unknown; " +
		"it counts once the source publishes again, or with trust_undated: true"
)

// Record notes a value of a tag, and queues it as a sample if its time is known well enough.
func (r *Registry) Record(tag *Tag, m *Message, v *Value) {
	tag.rate.count(m.Arrived)
	if tag.latest.Time > m.Arrived+int64(m.Subscription.ClockTolerance) {
		tag.latest.Time, tag.changed = 0, 0 // This computer's clock has been set back.
	}
	if tag.Used() && tag.topic != m.Topic {
		r.followTopic(tag, m)
	}
	if tag.Used() && (v.Fault != "" || v.Unit != "" || v.Series != "") {
		v = r.interpret(tag, m, v)
	}
	if v.MayRepeat && tag.isHeartbeat(m, v) {
		tag.changed, v.Sent = v.Time, m.Arrived
	}
	r.place(tag, m, v)
}

// place gives a value its time and how long it holds, and queues it.
func (r *Registry) place(tag *Tag, m *Message, v *Value) {
	s := sample.Sample{Tag: tag.latest.Tag, Value: v.Number, Historical: v.Historical}
	if v.Fault != "" {
		s.Value, s.Quality = 0, sample.Bad
	}
	dated := !m.Subscription.ArrivalTime && r.checkClock(tag, m, v)
	switch {
	case dated:
		s.Time, s.Hold = tag.date(v)
		if m.Retained && s.Time <= tag.latest.Time {
			return // The broker repeats a retained value at each subscription.
		}
	case v.Historical || m.Waited >= tag.maxAge && !m.Subscription.TrustUndated:
		r.skipUndated(tag, v)
		return
	default:
		s.Time = m.Arrived
		if m.Waited > 0 && !m.Subscription.TrustUndated {
			s.Hold = tag.maxAge - m.Waited
		}
	}
	if v.Held {
		s.Hold = sample.Forever
	}
	// The latest sample may bear a time that is not the source's own, and must not mask a change that came after it.
	behind := tag.latest.Time - s.Time
	if !v.Historical && behind >= 0 && (v.Held || !dated || v.Time > tag.changed && behind <= int64(m.Subscription.ClockTolerance)) {
		s.Time = tag.latest.Time + 1
	}
	newest := !v.Historical && s.Time >= tag.latest.Time
	if newest {
		tag.latest = s
		if dated {
			tag.changed = v.Time
		}
		tag.keepForListing(v)
	}
	r.enqueue(tag, s, newest)
}

// isHeartbeat reports whether a live message repeats the timestamps of the tag's newest value, and so says that it still holds.
func (t *Tag) isHeartbeat(m *Message, v *Value) bool {
	// A copy that follows at once is a duplicate, or part of a gateway's backlog.
	const shortestHeartbeat = 100 * time.Millisecond
	if stamp := max(v.Time, v.Sent); stamp != t.lastStamp {
		t.lastStamp, t.lastStampArrived = stamp, m.Arrived
	}
	return m.Waited == 0 && v.Time >= max(t.changed, earliest) && m.Arrived-t.lastStampArrived >= int64(shortestHeartbeat)
}

// date places a value that has a believable timestamp. A value that has not changed keeps its old time at the
// source, which vouches for it up to when the message was sent.
func (t *Tag) date(v *Value) (at int64, hold time.Duration) {
	switch {
	case v.Time <= 0, v.Time == t.changed && v.Sent > v.Time && !v.Historical:
		return v.Sent, 0
	case v.Sent > v.Time && !v.Historical:
		return v.Time, t.maxAge + time.Duration(v.Sent-v.Time)
	}
	return v.Time, 0
}

func (t *Tag) keepForListing(v *Value) {
	t.note = v.Fault
	if v.Fault == "" {
		t.value, t.hasValue = v.Number, true
	}
	if evidence := v.Evidence[:min(len(v.Evidence), maxEvidence)]; evidence != t.evidence {
		t.evidence = strings.Clone(evidence)
	}
}

func (r *Registry) skipUndated(tag *Tag, v *Value) {
	if tag.Used() {
		r.Counters.Undated++
	}
	if tag.latest.Time == 0 && !v.Historical {
		tag.keepForListing(v)
		tag.note = cmp.Or(tag.note, undatedNote)
	}
}

// followTopic follows a tag to another topic. One that goes back and forth is two signals under one name.
func (r *Registry) followTopic(tag *Tag, m *Message) {
	switch {
	case tag.Pinned && tag.topic != "": // Sparkplug's births and data have different topics.
	case m.Topic == tag.otherTopic:
		if !tag.onTwoTopics {
			r.Report(m.Topic, m.Arrived, twoTopicsNote(tag))
		}
		tag.onTwoTopics = true
	case !tag.onTwoTopics:
		tag.otherTopic = tag.topic
		r.setTopic(tag, m.Topic)
	}
}

func twoTopicsNote(tag *Tag) string {
	return "the tag " + tag.name + " arrives on both " + tag.topic + " and " + tag.otherTopic +
		"; if those are different signals, put the topic before the name in the config, as in " + tag.topic + "/" + tag.name
}

// MarkStale makes a tag stale from a time on, for a reason.
func (r *Registry) MarkStale(tag *Tag, at int64, why string) {
	if tag.latest.Time == 0 {
		return
	}
	tag.note, tag.evidence = why, ""
	if tag.latest.Quality != sample.Gone {
		r.replaceLatest(tag, sample.Sample{Time: at, Quality: sample.Gone})
	}
}

// Latest returns the tag's newest live sample. Its Time is 0 when there is none.
func (t *Tag) Latest() sample.Sample { return t.latest }

// Resume makes a sample that was marked stale valid again, from the moment it was marked.
func (r *Registry) Resume(tag *Tag, s sample.Sample) {
	if tag.latest.Quality == sample.Gone {
		tag.note = ""
		r.replaceLatest(tag, s)
	}
}

// EndHold ends the hold on a value that arrived before some message was lost. It then ages like any other.
func (r *Registry) EndHold(tag *Tag, lost, now int64, why string) {
	if s := tag.latest; s.Hold == sample.Forever && s.Quality == sample.Good && tag.rate.last < lost {
		s.Time, s.Hold, tag.note = now, 0, why
		r.replaceLatest(tag, s)
	}
}

func (r *Registry) replaceLatest(tag *Tag, s sample.Sample) {
	s.Time, s.Tag = max(s.Time, tag.latest.Time+1), tag.latest.Tag
	tag.latest = s
	r.enqueue(tag, s, true)
}

// arrivalRate estimates how often a tag arrives, over the last several minutes.
type arrivalRate struct {
	first, last int64
	intervals   float32
}

const rateMemory = int64(10 * time.Minute)

func (r *arrivalRate) count(now int64) {
	if r.last == 0 || now < r.last {
		r.first, r.intervals = now, -1
	}
	r.last = now
	r.intervals++
	if now-r.first > rateMemory && r.intervals >= 4 {
		r.first, r.intervals = now-(now-r.first)/2, r.intervals/2
	}
}

func (r *arrivalRate) perMinute(now int64) float64 {
	span, intervals := float64(r.last-r.first), float64(r.intervals)
	if intervals < 1 || span <= 0 {
		return 0
	}
	// A silence longer than the usual interval counts too.
	return intervals / max(span, float64(now-r.first)-span/intervals) * float64(time.Minute)
}

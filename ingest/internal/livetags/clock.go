package livetags

import (
	"time"

	"github.com/hxmon/hxmon/internal/model/units"
)

const (
	// earliest is the start of 2001. Clocks that were never set read 1970, 1990 or 2000.
	earliest = 978307200 * int64(time.Second)
	// clockCheckPeriod is how long timestamps must lag without catching up before the clock is blamed,
	// and the least time between two reports about one tag.
	clockCheckPeriod = int64(5 * time.Second)
)

type clockFault uint8

const (
	clockRight clockFault = iota
	clockAhead
	clockBehind
	clockUnset
	clockUnreadable
)

// clock is what a tag's timestamps say about its source's clock.
type clock struct {
	// offset is how far off the clock was at the time since.
	offset, since int64
	fault         clockFault
}

func (c *clock) String() string {
	offset := units.FormatDuration(time.Duration(c.offset))
	switch c.fault {
	case clockAhead:
		return "the source's clock is " + offset + " ahead, so arrival time is used; correct the clock, or set timestamps: arrival"
	case clockBehind:
		return "timestamps are " + offset + " old on arrival; unless the source is sending a backlog, " +
			"its clock or time zone is wrong: correct it, or set timestamps: arrival"
	case clockUnset:
		return "the source's clock is not set (its timestamps lie before 2001), so arrival time is used; set the clock, or set timestamps: arrival"
	case clockUnreadable:
		return "timestamps are neither ISO 8601 nor a Unix time, so arrival time is used; change their form, or set timestamps: arrival"
	default:
		return ""
	}
}

// checkClock reports whether a value has a timestamp that can be right. An old one can, since it may be a backlog.
func (r *Registry) checkClock(tag *Tag, m *Message, v *Value) bool {
	stamp, tolerance := max(v.Time, v.Sent), int64(m.Subscription.ClockTolerance)
	var fault clockFault
	switch {
	case stamp <= 0 && min(v.Time, v.Sent) < 0:
		fault = clockUnreadable
	case stamp == 0:
		tag.clock.fault = clockRight
		return false
	case stamp-m.Arrived > tolerance:
		fault = clockAhead
	case stamp < earliest:
		fault = clockUnset
	default:
		if v.Time < earliest {
			v.Time = 0 // The device has no clock, but its gateway does.
		}
		if m.Waited == 0 && !v.Historical {
			r.checkLag(tag, m, v)
		}
		return true
	}
	r.Counters.WrongClock++
	if fault != tag.clock.fault || m.Arrived-tag.clock.since >= clockCheckPeriod {
		tag.clock = clock{offset: stamp - m.Arrived, since: m.Arrived, fault: fault}
		r.reportClock(tag, m)
	}
	return false
}

// checkLag tells a slow clock from a backlog: a backlog catches up.
func (r *Registry) checkLag(tag *Tag, m *Message, v *Value) {
	lag := m.Arrived - max(v.Time, v.Sent)
	if v.Time != 0 && tag.changed != 0 && v.Time != tag.changed {
		lag = m.Arrived - v.Time // A change is reported soon after it happens, whatever the gateway's own clock says.
	}
	now := clock{offset: lag, since: m.Arrived, fault: clockBehind}
	switch elapsed := m.Arrived - tag.clock.since; {
	case lag <= int64(m.Subscription.ClockTolerance):
		tag.clock.fault = clockRight
	case tag.clock.fault != clockBehind:
		tag.clock = now
	case elapsed >= clockCheckPeriod:
		gained := tag.clock.offset - lag
		tag.clock = now
		if gained < elapsed/2 {
			r.reportClock(tag, m)
		}
	}
}

func (r *Registry) reportClock(tag *Tag, m *Message) {
	if tag.Used() {
		r.Report(m.Topic, m.Arrived, tag.clock.String())
	}
}

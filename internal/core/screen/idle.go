package screen

import (
	"math"
	"time"

	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

const (
	// Below these shares of its design flow, or else of its usual flow, a stream has stopped. An orifice meter
	// reads nothing reliable below a tenth of its range.
	stoppedOfDesign, stoppedOfUsual = 0.1, 0.05
	// indistinct is the default accuracy of one thermometer, in K. A smaller difference says nothing.
	indistinct = 0.5
	// usualPeriod is the time over which the usual scale is averaged. A week holds every shift and a weekend.
	usualPeriod = 7 * 24 * time.Hour
)

var stoppedReasons = [...]string{reading.Hot: "the hot stream has stopped", reading.Cold: "the cold stream has stopped"}

// Usual is the scale of an exchanger in normal running, learned from its OK windows.
type Usual struct {
	// Flows and Changes, of temperature, go by side.
	Flows, Changes [2]float64
	// Span is the difference between the inlets.
	Span, Duty float64
	// Windows is the number of windows in the means.
	Windows float64
}

// LearnScale adds an OK window to the usual scale.
func (s *Exchanger) LearnScale(w *reading.Window, r *result.Rating) {
	if r.Status != result.OK {
		return
	}
	usual := &s.Usual
	usual.Windows = min(usual.Windows+1, float64(usualPeriod)/float64(s.interval))
	weight := 1 / usual.Windows
	t := r.Temperatures()
	for _, side := range &reading.Sides {
		usual.Flows[side] += weight * (w.Values[side.Roles().Flow].Mean - usual.Flows[side])
		if usual.Changes[side] == 0 { // State that was saved without it starts from the first window.
			usual.Changes[side] = change(t, side)
		}
		usual.Changes[side] += weight * (change(t, side) - usual.Changes[side])
	}
	usual.Span += weight * (w.InletDifference() - usual.Span)
	usual.Duty += weight * (r.Number(result.Duty) - usual.Duty)
}

// stopped reports whether a side's meter shows that its stream has stopped.
func (s *Exchanger) stopped(side reading.Side, w *reading.Window) bool {
	flow, given := &w.Values[side.Roles().Flow], side.Of(s.config)
	if flow.Origin == reading.Unmeasured || flow.Fault != reading.Healthy {
		return false
	}
	switch {
	case given.MinFlow > 0:
		return flow.Mean <= given.MinFlow
	case given.DesignFlow > 0:
		return flow.Mean <= stoppedOfDesign*given.DesignFlow
	}
	return flow.Mean <= stoppedOfUsual*s.Usual.Flows[side]
}

// lacks reports whether a temperature has no reading and has not been inferred.
func (s *Exchanger) lacks(w *reading.Window, role reading.Role) bool {
	return w.Values[role].Origin == reading.Unmeasured && !role.Side().Of(s.config).PhaseChange
}

// idle returns why the exchanger is not running, or "".
func (s *Exchanger) idle(w *reading.Window) string {
	hotStopped, coldStopped := s.stopped(reading.Hot, w), s.stopped(reading.Cold, w)
	running := &w.Values[reading.Running]
	told := running.Origin == reading.Measured && running.Fault == reading.Healthy
	switch {
	case told && running.Mean < 0.5:
		return "the running tag says that it has stopped"
	case hotStopped && coldStopped:
		return "both streams have stopped"
	case hotStopped:
		return stoppedReasons[reading.Hot]
	case coldStopped:
		return stoppedReasons[reading.Cold]
	}
	if told || !s.hasTemperatures(w) {
		return ""
	}
	return s.idleByTemperatures(w)
}

func (s *Exchanger) hasTemperatures(w *reading.Window) bool {
	for _, role := range &reading.Temperatures {
		if w.Values[role].Fault != reading.Healthy || s.lacks(w, role) {
			return false
		}
	}
	return true
}

// temperatures gives a side that changes phase its one temperature at both ends.
func (s *Exchanger) temperatures(w *reading.Window) rating.Temperatures {
	v := &w.Values
	t := rating.Temperatures{HotIn: v[reading.HotIn].Mean, HotOut: v[reading.HotOut].Mean, ColdIn: v[reading.ColdIn].Mean, ColdOut: v[reading.ColdOut].Mean}
	if s.config.Hot.PhaseChange {
		t.HotOut = t.HotIn
	}
	if s.config.Cold.PhaseChange {
		t.ColdOut = t.ColdIn
	}
	return t
}

// change returns how far the hot stream cools, or the cold one warms.
func change(t rating.Temperatures, side reading.Side) float64 {
	if side == reading.Hot {
		return t.HotIn - t.HotOut
	}
	return t.ColdOut - t.ColdIn
}

// idleByTemperatures finds an exchanger that exchanges no heat, though its pumps may circulate or its flows are not metered.
// Its thermometers then show little but their own errors.
func (s *Exchanger) idleByTemperatures(w *reading.Window) string {
	// Thermometers that nobody has calibrated may be off by doubtfulErrors times their accuracy. A change that small
	// counts as none if it is also under residualShare of the usual one, and impossible temperatures mean rest if
	// the changes are under restingShare of it. A failed sensor leaves the other stream its usual change.
	const doubtfulErrors, residualShare, restingShare = 2.5, 0.25, 0.5
	t := s.temperatures(w)
	if math.Abs(t.HotIn-t.ColdIn) < 2*indistinct+stoppedOfUsual*s.Usual.Span {
		return "the two inlets are at about the same temperature"
	}
	if s.config.Hot.PhaseChange && s.config.Cold.PhaseChange {
		return ""
	}
	// Most windows end here: a stream that changes by its usual amount is running.
	if s.Usual.Changes[reading.Hot] > 0 && change(t, reading.Hot) > restingShare*s.Usual.Changes[reading.Hot] {
		return ""
	}
	none, resting := true, true
	for _, side := range &reading.Sides {
		signed, roles := change(t, side), side.Roles()
		inlet, outlet := w.Values[roles.Inlet].Accuracy, w.Values[roles.Outlet].Accuracy
		size, accuracy, usual := math.Abs(signed), math.Sqrt(inlet*inlet+outlet*outlet), s.Usual.Changes[side]
		doubtful := size <= doubtfulErrors*accuracy
		unmeasurable := size <= max(accuracy, indistinct/2) && (usual == 0 || size <= restingShare*usual)
		none = none && (unmeasurable || doubtful && size <= residualShare*usual)
		// With no history, a hot inlet that is the colder one is rest unless heat flows the other way, as between swapped sides.
		resting = resting && (size <= restingShare*usual || usual == 0 && doubtful && t.HotIn < t.ColdIn && signed >= -accuracy)
		if !none && !resting {
			return s.trickle(w, t)
		}
	}
	if none {
		return "neither stream changes temperature"
	}
	if t.Check() != nil {
		return "next to no heat is exchanged, and the temperatures are those of an exchanger at rest"
	}
	return ""
}

// trickle finds a stopped stream in an exchanger whose scale is not known yet: its meter shows a tiny share of the
// other's flow, and the other stream does not change temperature.
func (s *Exchanger) trickle(w *reading.Window, t rating.Temperatures) string {
	const stoppedOfOther = 0.01
	if s.Usual.Windows > 0 || s.config.Hot.PhaseChange || s.config.Cold.PhaseChange {
		return ""
	}
	for _, side := range &reading.Sides {
		own, other, given := &w.Values[side.Roles().Flow], &w.Values[side.Other().Roles().Flow], side.Of(s.config)
		unscaled := given.Flow != nil && given.DesignFlow == 0 && given.MinFlow == 0
		if unscaled && own.Number() < stoppedOfOther*other.Number() && math.Abs(change(t, side.Other())) < indistinct {
			return stoppedReasons[side]
		}
	}
	return ""
}

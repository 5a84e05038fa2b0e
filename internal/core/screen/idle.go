package screen

import (
	"cmp"
	"math"
	"time"

	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/result"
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
	Flows [2]float64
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
	for _, side := range &reading.Sides {
		usual.Flows[side] += weight * (w.Values[side.Roles().Flow].Mean - usual.Flows[side])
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
	return flow.Mean <= cmp.Or(given.MinFlow, stoppedOfDesign*given.DesignFlow, stoppedOfUsual*s.Usual.Flows[side])
}

// lacks reports whether a temperature has no reading and has not been inferred.
func (s *Exchanger) lacks(w *reading.Window, role reading.Role) bool {
	return w.Values[role].Origin == reading.Unmeasured && !role.Side().Of(s.config).PhaseChange
}

// idle returns why the exchanger is not running, or "".
func (s *Exchanger) idle(w *reading.Window) string {
	hotStopped, coldStopped := s.stopped(reading.Hot, w), s.stopped(reading.Cold, w)
	switch {
	case hotStopped && coldStopped:
		return "both streams have stopped"
	case hotStopped:
		return stoppedReasons[reading.Hot]
	case coldStopped:
		return stoppedReasons[reading.Cold]
	}
	values := &w.Values
	for _, role := range &reading.Temperatures {
		if values[role].Fault != reading.Healthy || s.lacks(w, role) {
			return ""
		}
	}
	change := math.Abs(values[reading.HotIn].Mean-values[reading.HotOut].Mean) + math.Abs(values[reading.ColdOut].Mean-values[reading.ColdIn].Mean)
	switch {
	case math.Abs(w.InletDifference()) < 2*indistinct+stoppedOfUsual*s.Usual.Span:
		return "the two inlets are at about the same temperature"
	case change < indistinct && !(s.config.Hot.PhaseChange && s.config.Cold.PhaseChange):
		return "neither stream changes temperature"
	}
	return ""
}

package alerts

import "time"

// Evidence is what one observation says about an alert's condition.
type Evidence uint8

const (
	// Unknown evidence, such as bad data, neither raises nor clears an alert. It only pauses the delays.
	Unknown Evidence = iota
	// Absent means that the value is well inside its limit.
	Absent
	// Marginal means that the value is inside its limit, but by less than the hysteresis.
	Marginal
	// Present means that the value is beyond its limit.
	Present
)

// Judge turns two comparisons into evidence.
func Judge(beyondLimit, wellInside bool) Evidence {
	switch {
	case beyondLimit:
		return Present
	case wellInside:
		return Absent
	}
	return Marginal
}

// Trigger holds the delays of one condition. The zero value is not firing.
type Trigger struct {
	// Alert is the standing alert, or nil. The caller sets and removes it when Observe says that a change is due.
	Alert *Alert `json:"alert,omitempty"`
	// Held is for how long the evidence has spoken for a change.
	Held time.Duration `json:"held_ns,omitempty"`
}

// Observe takes the evidence for a span of time, and reports whether the alert is due to fire or, if it stands,
// to clear. One observation alone never fills a delay above zero, however long its span.
func (t *Trigger) Observe(evidence Evidence, span, raiseAfter, clearAfter time.Duration) bool {
	wanted, delay := Present, raiseAfter
	if t.Alert != nil {
		wanted, delay = Absent, clearAfter
	}
	if evidence != wanted {
		if evidence != Unknown {
			t.Held = 0
		}
		return false
	}
	confirmed := t.Held > 0 || delay == 0
	t.Held += span
	if t.Held < delay || !confirmed {
		return false
	}
	t.Held = 0
	return true
}

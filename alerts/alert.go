// Package alerts defines each kind of alert with its defaults, rule and wording, and an alert's life cycle.
package alerts

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"time"
)

// Severity says how soon a person should look.
type Severity string

// The severities, from least to most urgent.
const (
	Info     Severity = "info"
	Warning  Severity = "warning"
	Critical Severity = "critical"
)

// State says whether an alert's condition holds.
type State string

// The states.
const (
	Firing   State = "firing"
	Resolved State = "resolved"
)

// Alert is one episode of one condition. Its ID stays the same from firing to resolved.
type Alert struct {
	ID        string `json:"id"`
	Kind      Kind   `json:"kind"`
	Site      string `json:"site"`
	Exchanger string `json:"exchanger"`
	// Tag names the instrument of a sensor alert.
	Tag string `json:"tag,omitempty"`
	// Tags names the silent tags of a no_data alert, or the suspects of a sensor alert from a network's balances.
	Tags     []string `json:"tags,omitempty"`
	Severity Severity `json:"severity"`
	State    State    `json:"state"`
	// Message gives the value, the limit and what to check, as they stood when the alert was raised.
	Message string `json:"message"`
	// Resolution says why a resolved alert ended.
	Resolution string `json:"resolution,omitempty"`
	// Value and Limit are in SI units, for the kinds that have them.
	Value   *float64   `json:"value,omitempty"`
	Limit   *float64   `json:"limit,omitempty"`
	Raised  time.Time  `json:"raised"`
	Cleared *time.Time `json:"cleared"`
}

// Fire returns the alert as firing since a time. The ID follows from what the alert is about and from
// that time, so the same data always give the same ID.
func (a Alert) Fire(at time.Time) Alert {
	a.State, a.Raised, a.Cleared = Firing, at.UTC(), nil
	sum := sha256.Sum256(fmt.Appendf(nil, "%q %q %q %q %d", a.Site, a.Exchanger, a.Kind, a.Tag, at.UnixNano()))
	a.ID = hex.EncodeToString(sum[:8])
	return a
}

// Resolve returns the alert as resolved at a time, for a reason.
func (a Alert) Resolve(at time.Time, why string) Alert {
	at = at.UTC()
	a.State, a.Cleared, a.Resolution = Resolved, &at, why
	return a
}

// Package reading holds the plain values that the core's phases pass on before there is a rating.
package reading

import (
	"math"
	"time"

	"github.com/hxmon/hxmon/rating"
)

// Fault says why a tag has no value. Later ones are worse, and the worst of a reading's tags stands for it.
// Saved state holds these numbers.
type Fault uint8

const (
	Healthy Fault = iota
	Silent
	Flagged
	OutOfRange
	Spike
	Frozen
	// Contradicted is a value that has jumped and stayed, with nothing in the other readings to bear it out.
	Contradicted
)

// Sample is a value in SI, or a fault. It holds from At until the next sample or Until, in nanoseconds since the epoch.
type Sample struct {
	At, Until int64
	Value     float64
	Fault     Fault
}

// Summary is one tag, or one reading, over one window. Swing is the range of its values.
type Summary struct {
	Mean, Swing float64
	Fault       Fault
}

// Number returns the mean, or NaN when there is a fault.
func (s *Summary) Number() float64 {
	if s.Fault != Healthy {
		return math.NaN()
	}
	return s.Mean
}

// Origin says where a value came from.
type Origin uint8

const (
	// Unmeasured is a role that the config has no reading for. Its value is healthy and zero until it is inferred.
	Unmeasured Origin = iota
	Measured
	// Reconciled is a reading that a network's balances have adjusted, and Inferred a value that only balances give.
	Reconciled
	Inferred
)

// Value is one role over one window.
type Value struct {
	Summary
	// Accuracy is the 95% limit: in K for a temperature, and relative for a flow.
	Accuracy float64
	Origin   Origin
}

// Window is one exchanger over one interval. Collecting fills in Time and Tags, and screening the rest.
type Window struct {
	// Time is the start of the window.
	Time time.Time
	// Tags follows the order of the roles, and within a role that of the config.
	Tags   []Summary
	Values [NumRoles]Value
	Steady bool
	// Idle says why the exchanger is not running. It is empty while it runs.
	Idle string
	// Fault is what keeps the window from being rated. FaultyTags names the tags that have it, and FaultReason says both in words.
	Fault       Fault
	FaultyTags  []string
	FaultReason string
	// Balances is set by a network that has completed the values. It is valid until the network's next window.
	Balances *Balances
}

// Balances is what a network knows of a member's values besides their accuracies.
type Balances struct {
	Correlation rating.Correlation
	// CpErrors holds the share by which each side's heat capacity is above the config's, with its 95% limit.
	CpErrors, CpAccuracies [2]float64
}

// WorstFault returns the fault that best explains why rated readings have no value. Silence comes first.
func (w *Window) WorstFault() Fault {
	worst := Healthy
	for _, role := range &Needed {
		fault := w.Values[role].Fault
		if fault == Healthy {
			continue
		}
		if fault == Silent {
			return Silent
		}
		worst = max(worst, fault)
	}
	return worst
}

// InletDifference is the hot inlet less the cold inlet, in K.
func (w *Window) InletDifference() float64 { return w.Values[HotIn].Mean - w.Values[ColdIn].Mean }

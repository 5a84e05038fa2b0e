package alerts

import (
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/model/observed"
	"github.com/hxmon/hxmon/internal/model/result"
)

// Kind names what an alert is about. Each has a file of its own.
type Kind string

// definitions lists every kind. The config, the core, notices and pages all work from this list.
var definitions = []*Definition{&lowFt, &imbalance, &fouling, &foulingForecast, &sensor, &infeasible, &noData, &system, &setup, &foulingRate}

// Definition is one kind of alert.
type Definition struct {
	Kind Kind
	// Name stands within a sentence or a notice's title, and Headline by itself on a page.
	Name, Headline string
	// Priority orders alerts of equal severity, highest first. Faults that make other numbers doubtful come before
	// those numbers' own alerts.
	Priority int
	// Defaults is zero for a kind that has no rule. A kind with no default hysteresis takes none.
	Defaults Rule
	// Limits are the kind's own config keys.
	Limits []Limit
	// NeedsRating says that only windows with the status ok bear on the rule.
	NeedsRating bool

	// The rule is one or more of these. eachWindow and eachDay return their evidence. eachTag does so for each tag
	// that is in trouble or has an alert of this kind.
	eachWindow, eachDay, eachTag func(*check) Evidence
	// applies reports whether an exchanger's config lets the rule be judged. Nil means always.
	applies func(*observed.Exchanger) bool
	// describe returns the alert's message and figures, and resolution says why it ends when its condition has gone.
	describe   func(*check) Alert
	resolution string
	// present gives a firing alert's figures from a later window and outlook. It is nil for a kind that has none.
	present func(wording, *result.Rating, *result.Outlook) (value *float64, text string)
}

// Rule is what all rules have in common.
type Rule struct {
	Enabled  bool
	Severity Severity
	// For is how long the condition must hold before the alert fires, and ClearFor how long it must be gone.
	For, ClearFor time.Duration
	// Hysteresis is the share of the limit by which the value must come back for the alert to clear.
	Hysteresis float64
}

// Limit is a config key of one kind.
type Limit struct {
	Key     string
	Form    Form
	Default float64
	// Min and Max bound a Number.
	Min, Max float64
}

// Form says how a limit is written.
type Form uint8

// The forms. A Share lies between 0 and 1, and may be written in percent. A Duration is in nanoseconds.
const (
	Number Form = iota
	Share
	Duration
)

// Setting is one kind's rule as a config sets it.
type Setting struct {
	Rule
	// Limits has the order of the definition's.
	Limits []float64
}

// Kinds lists every kind.
func Kinds() []Kind {
	kinds := make([]Kind, len(definitions))
	for i, definition := range definitions {
		kinds[i] = definition.Kind
	}
	return kinds
}

func (k Kind) index() int {
	return slices.IndexFunc(definitions, func(d *Definition) bool { return d.Kind == k })
}

// Definition returns what is known of the kind. For an unknown one, that is only its name.
func (k Kind) Definition() Definition {
	index := k.index()
	if index < 0 {
		return Definition{Kind: k, Name: string(k), Headline: string(k)}
	}
	definition := *definitions[index]
	definition.Limits = slices.Clone(definition.Limits)
	return definition
}

// System alerts are about hxmon itself, such as a full disk. They name no exchanger, and the daemon raises them.
const System Kind = "system"

var system = Definition{Kind: System, Name: "system notice", Headline: "hxmon needs attention", Priority: 100}

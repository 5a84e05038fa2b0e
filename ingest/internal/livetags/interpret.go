package livetags

import (
	"fmt"
	"strings"

	"github.com/hxmon/hxmon/internal/tabular/cell"
)

// sourceFacts is what the source of a configured tag has said about it besides its values.
type sourceFacts struct {
	// unit is the one stated last, and unitFault is set if it contradicts the config.
	unit, unitFault string
	// series is the one that the tag's name matched last, and otherSeries the one before. seriesFault is set once the
	// name has gone back to that.
	series, otherSeries, seriesFault string
}

// interpret reads a value in the light of the tag's config. The result is valid until the next call.
func (r *Registry) interpret(tag *Tag, m *Message, given *Value) *Value {
	r.interpreted = *given
	v, wanted := &r.interpreted, &r.cfg.Tags[tag.latest.Tag]
	if wanted.State && v.Fault == NotANumber {
		if state, ok := cell.State(v.Evidence); ok {
			v.Number, v.Fault, v.Evidence = state, "", ""
		}
	}
	if v.Unit == "" && v.Series == "" {
		return v
	}
	facts := r.facts[tag]
	if facts == nil {
		facts = &sourceFacts{}
		r.facts[tag] = facts
	}
	if v.Unit != facts.unit && !wanted.State {
		facts.unit, facts.unitFault = strings.Clone(v.Unit), ""
		if known, agrees := cell.CompareUnits(v.Unit, wanted.Unit); known && !agrees {
			facts.unitFault = fmt.Sprintf("the source gives %s in %s, but the config says %s; correct one of them", tag.name, cell.Quote(v.Unit), wanted.Unit)
		}
	}
	switch {
	case v.Series == facts.series || v.Series == "" || facts.seriesFault != "":
	case v.Series == facts.otherSeries:
		facts.seriesFault = fmt.Sprintf("%s could mean the series %q or %q; write the right one as the tag in the config", tag.name, facts.series, v.Series)
	default:
		facts.series, facts.otherSeries = strings.Clone(v.Series), facts.series
	}
	if fault := join(facts.seriesFault, facts.unitFault); fault != "" {
		v.Fault, v.Evidence = fault, ""
		r.Report(m.Topic, m.Arrived, fault)
	}
	return v
}

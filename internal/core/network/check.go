package network

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/internal/core/reading"
)

// Verdicts says of each member whether the instruments are enough to rate it, and if not, what would be.
// A last line names the tags that nothing checks.
func (l *Layout) Verdicts() []string {
	var lines []string
	for m, coverage := range l.Coverage() {
		lines = append(lines, l.Members[m].ID+" "+l.verdict(m, &coverage))
	}
	var unchecked []string
	for _, gauge := range l.Unchecked() {
		if len(gauge.Tags) > 0 {
			unchecked = append(unchecked, gauge.Name)
		}
	}
	if len(unchecked) > 0 {
		lines = append(lines, "No balance checks "+list(unchecked, "or")+", so a drift there would read as fouling.")
	}
	return lines
}

func (l *Layout) verdict(member int, coverage *Coverage) string {
	if len(coverage.Unknown) == 0 {
		var inferred []string
		for _, place := range l.needs(member) {
			if !slices.ContainsFunc(l.Gauges, func(g Gauge) bool { return g.variable == l.variableAt(place) }) {
				inferred = append(inferred, place.onSide())
			}
		}
		if len(inferred) == 0 {
			return "can be rated."
		}
		return "can be rated. The balances give its " + list(inferred, "and") + "."
	}
	var unknown, remedies []string
	for _, place := range coverage.Unknown {
		unknown = append(unknown, place.onSide())
	}
	text := "cannot be rated: nothing determines its " + list(unknown, "and") + ". "
	if len(coverage.Remedies) == 0 {
		return text + fmt.Sprintf("No one sensor would do: it takes %d more among these.", coverage.Lacking)
	}
	const mostRemedies = 4
	for _, place := range coverage.Remedies[:min(mostRemedies, len(coverage.Remedies))] {
		remedies = append(remedies, "the "+l.Describe(place))
	}
	return text + "One more sensor would do, on " + list(remedies, "or") + "."
}

func (p Place) onSide() string {
	return reading.Sides[p.Side].String() + " " + quantityNames[p.Quantity]
}

func list(items []string, conjunction string) string {
	last := len(items) - 1
	if last == 0 {
		return items[0]
	}
	return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
}

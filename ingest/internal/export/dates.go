package export

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/hxmon/hxmon/ingest/internal/cell"
	"github.com/hxmon/hxmon/ingest/internal/layout"
)

// dateEvidence gathers what a table's dates show about the order of day and month.
type dateEvidence struct {
	given cell.Order
	// orderIrrelevant is set when the dates are spelled so that the order does not matter.
	orderIrrelevant bool
	// possible holds the orders under which every date so far exists. It is nil before the first.
	possible []cell.Order
	// ambiguous is the first date that those orders read differently.
	ambiguous place
	first     cell.Stamp
	moved     bool
}

func (d *dateEvidence) decided() bool {
	return d.given != "" || d.orderIrrelevant || len(d.possible) == 1
}

func (d *dateEvidence) note(line int, text string) {
	if d.decided() {
		return
	}
	stamp, ok := cell.ParseStamp(text)
	if !ok || stamp.HasDate() && !stamp.Exists() {
		return
	}
	if !stamp.NeedsOrder() {
		d.orderIrrelevant = d.possible == nil
		return
	}
	if d.possible == nil {
		d.possible, d.first = []cell.Order{cell.DayFirst, cell.MonthFirst}, stamp
		if stamp.ShortYear() {
			d.possible = append(d.possible, cell.YearFirst)
		}
	}
	d.ruleOut(func(order cell.Order) bool {
		_, exists := stamp.Day(order)
		return !exists
	})
	// With a two-digit year, 25/03/12 followed by 25/03/13 is the next day and not the next year.
	if !d.moved && stamp.ShortYear() && daysApart(d.first, stamp, d.possible[0]) != 0 {
		const aYear = 365
		d.moved = true
		d.ruleOut(func(order cell.Order) bool { return daysApart(d.first, stamp, order) >= aYear })
	}
	dayFirst, _ := stamp.Day(cell.DayFirst)
	if monthFirst, _ := stamp.Day(cell.MonthFirst); d.ambiguous.line == 0 && dayFirst != monthFirst {
		d.ambiguous = placeOf(line, text)
	}
}

// ruleOut drops orders, unless that would leave none. The date is then wrong, which the scan will report.
func (d *dateEvidence) ruleOut(impossible func(cell.Order) bool) {
	if slices.ContainsFunc(d.possible, func(order cell.Order) bool { return !impossible(order) }) {
		d.possible = slices.DeleteFunc(d.possible, impossible)
	}
}

func daysApart(a, b cell.Stamp, order cell.Order) int64 {
	first, _ := a.Day(order)
	second, _ := b.Day(order)
	return max(first-second, second-first)
}

// found returns the order that the dates prove, if they do. A year goes last unless they show otherwise.
func (d *dateEvidence) found() cell.Order {
	if len(d.possible) == 1 || len(d.possible) == 2 && d.possible[1] == cell.YearFirst {
		return d.possible[0]
	}
	return ""
}

func (e *Export) decideOrder(all []*Export) error {
	d := &e.dates
	e.order = cmp.Or(d.given, d.found())
	if e.order != "" || d.possible == nil {
		return nil
	}
	e.order = commonAnswer(e, all, func(other *Export) cell.Order { return other.dates.found() })
	switch {
	case e.order != "":
	case d.ambiguous.line == 0:
		e.order = cell.DayFirst // Day and month are equal throughout.
	case e.options.Layout.Untimed && e.Layout.Kind == layout.Wide:
		e.groups[0].clock = nil
		e.warn("the points get no times, because %s may have the day or the month first; --date-order says which", cell.Quote(d.ambiguous.text))
	default:
		return e.ambiguousDate(d.ambiguous)
	}
	return nil
}

func (e *Export) ambiguousDate(at place) error {
	return e.errorAt(at.line, "%s may have the day or the month first, and no other date shows which; "+
		"say so with --date-order dmy or --date-order mdy", cell.Quote(at.text))
}

var orderTexts = map[cell.Order]string{cell.DayFirst: "day first", cell.MonthFirst: "month first", cell.YearFirst: "year first"}

func (e *Export) describeClock(clock *layout.Clock) string {
	if clock == nil {
		return "no times"
	}
	text := "times in " + e.Layout.Label(clock.Column)
	if clock.TimeOfDay != layout.None {
		text += " and " + e.Layout.Label(clock.TimeOfDay)
	}
	stamp, _ := cell.ParseStamp(e.firstTime.text)
	if clock.NumericTime.Text != "" {
		text += " as " + clock.NumericTime.Text
	} else if stamp.NeedsOrder() {
		text += ", " + orderTexts[e.order]
	}
	switch {
	case clock.Elapsed():
		return fmt.Sprintf("%s, counted from %s", text, e.options.Start.UTC().Format(time.RFC3339))
	case clock.NumericTime.Unit != 0 && !clock.NumericTime.Local():
		return text
	case stamp.HasOffset, stamp.Zone != "", clock.Offset != layout.None:
		return text + ", with their own zone"
	}
	return text + ", taken as " + e.zoneOf(clock).String()
}

func (e *Export) zoneOf(clock *layout.Clock) *time.Location {
	switch {
	case e.options.ZoneGiven:
		return e.options.Zone
	case clock != nil && clock.Zone != nil:
		return clock.Zone
	}
	return cmp.Or(e.Layout.Zone, e.options.Zone)
}

package export

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/hxmon/hxmon/ingest/internal/layout"
	"github.com/hxmon/hxmon/internal/tabular/cell"
	"github.com/hxmon/hxmon/internal/tabular/table"
)

// ErrNewSpelling ends a scan that meets a date in a spelling that Inspect did not reach. Call InspectDates, and scan again.
var ErrNewSpelling = errors.New("the spelling of the dates changes")

// InspectDates reads all of the table's dates, and decides anew how to read them.
func (e *Export) InspectDates(ctx context.Context, all []*Export) error {
	e.dates = dateEvidence{given: e.dates.given, allRows: true}
	err := e.eachRow(ctx, func(rows *table.Rows, cells []string) (bool, error) {
		for i := range e.groups {
			e.noteDate(&e.groups[i], rows.Line, cells)
		}
		return true, nil
	})
	return cmp.Or(err, e.decideOrder(all))
}

// noteDate adds a row's date to the evidence.
func (e *Export) noteDate(g *group, line int, cells []string) {
	if g.clock == nil || g.clock.Elapsed() {
		e.dates.none = true
		return
	}
	text := layout.At(cells, g.clock.Column)
	parsed, ok := e.parseTime(g.clock, text)
	var date writtenDate
	clock := parsed.stamp.Clock
	switch {
	case !ok, parsed.format.Unit == 0 && !parsed.stamp.Exists():
		return
	case parsed.format.Unit == 0:
		date = dateOfStamp(&parsed.stamp)
	case parsed.format.Local():
		date = clearDate(dateCell, parsed.seconds/secondsPerDay)
		clock = time.Duration(parsed.seconds%secondsPerDay) * time.Second
	default:
		e.dates.none = len(e.dates.styles) == 0
		return
	}
	// The date of a footer, which has no values, may be written in any way.
	if len(e.dates.styles) > 0 && e.dates.style(date.spelling) == nil && !g.hasNumbers(cells) {
		return
	}
	if g.clock.TimeOfDay != layout.None {
		stamp, _ := readTimeOfDay(g.clock, layout.At(cells, g.clock.TimeOfDay))
		clock = stamp.Clock
	}
	e.dates.note(place{line, text}, date, clock)
}

func (e *Export) decideOrder(all []*Export) error {
	for _, style := range e.dates.styles {
		style.order, style.reason = e.orderOf(style, all)
		switch {
		case style.order != undecided:
		case e.options.Layout.Untimed && e.Layout.Kind == layout.Wide:
			e.groups[0].clock = nil
			e.warn("the points get no times, because %s may have the day or the month first; --date-order says which", cell.Quote(style.ambiguous.text))
			return nil
		default:
			return e.ambiguousDate(style.ambiguous)
		}
	}
	e.dates.undoSwap()
	return nil
}

func (e *Export) ambiguousDate(at place) error {
	return e.errorAt(at.line, "%s may have the day or the month first, and no other date shows which; "+
		"say so with --date-order dmy or --date-order mdy", cell.Quote(at.text))
}

// orderOf takes the strongest evidence that there is: a date of this spelling that exists in one order only, here or in a table
// of the same form; then an even step; then such a date of any spelling.
func (e *Export) orderOf(style *dateStyle, all []*Export) (_ order, reason string) {
	if proven := style.proven(); proven != undecided {
		return proven, ""
	}
	var alike []*dateEvidence
	for _, other := range all {
		if e.sameForm(other) {
			alike = append(alike, &other.dates)
		}
	}
	if proven := provenIn(alike, func(other *dateStyle) bool { return other.first.spelling == style.first.spelling }); proven != undecided {
		return proven, ""
	}
	if style.ambiguous.line == 0 {
		return dayFirst, "" // Day and month are equal throughout.
	}
	for _, tables := range [][]*dateEvidence{{&e.dates}, alike} {
		if even := evenOrder(tables); even != undecided {
			return even, " (only that order gives an even step)"
		}
	}
	return provenIn(alike, (*dateStyle).needsOrder), ""
}

// provenIn returns the order that the chosen styles prove, if they agree.
func provenIn(tables []*dateEvidence, chosen func(*dateStyle) bool) order {
	common := undecided
	for _, dates := range tables {
		for _, style := range dates.styles {
			switch proven := style.proven(); {
			case proven == undecided, !chosen(style):
			case common != undecided && common != proven:
				return undecided
			default:
				common = proven
			}
		}
	}
	return common
}

// evenOrder returns the order that leaves at most half as many holes between the days as the other.
func evenOrder(tables []*dateEvidence) order {
	var counts [2]int
	for _, tried := range []order{dayFirst, monthFirst} {
		counts[tried] = countHoles(tables, func(style *dateStyle) order {
			if proven := style.proven(); proven != undecided {
				return proven
			}
			return tried
		})
	}
	switch {
	case counts[dayFirst] == counts[monthFirst]:
	case 2*counts[dayFirst] <= counts[monthFirst]:
		return dayFirst
	case 2*counts[monthFirst] <= counts[dayFirst]:
		return monthFirst
	}
	return undecided
}

// countHoles counts the gaps between days that are longer than three steps, which allows for two missing rows.
func countHoles(tables []*dateEvidence, orderOf func(*dateStyle) order) (holes int) {
	type span struct{ from, to int64 }
	var spans []span
	var step int64
	for _, dates := range tables {
		step = max(step, int64(dates.step.Seconds()))
		for _, run := range dates.runs {
			if day := run.days[orderOf(run.style)]; day != noDay {
				spans = append(spans, span{day*secondsPerDay + int64(run.from.Seconds()), day*secondsPerDay + int64(run.to.Seconds())})
			}
		}
	}
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.from, b.from) })
	var gaps []int64
	for i := 1; i < len(spans); i++ {
		if gap := spans[i].from - spans[i-1].to; gap > 0 {
			gaps = append(gaps, gap)
		}
		spans[i].to = max(spans[i].to, spans[i-1].to)
	}
	slices.Sort(gaps)
	if step == 0 && len(gaps) > 0 {
		step = gaps[(len(gaps)-1)/2] // With a row a day or fewer, the usual gap is the step.
	}
	for _, gap := range gaps {
		if gap > 3*step {
			holes++
		}
	}
	return holes
}

// undoSwap recognises a file that a spreadsheet has opened with the other order. It made date cells of the days up to 12,
// with day and month swapped, and left the rest as text.
func (d *dateEvidence) undoSwap() {
	converted := func(style *dateStyle) bool { return !style.needsOrder() && slices.Contains(style.possible, swapped) }
	leftAsText := func(style *dateStyle) bool { return style.needsOrder() && style.ambiguous.line == 0 }
	if !slices.ContainsFunc(d.styles, converted) || !slices.ContainsFunc(d.styles, leftAsText) {
		return
	}
	kept := func(style *dateStyle) order { return style.order }
	undone := func(style *dateStyle) order {
		if converted(style) {
			return swapped
		}
		return style.order
	}
	// The order of the rows decides where it is clear, since a whole year has the same days either way. In a sheet that
	// has since been sorted, only the holes show the swap.
	tables := []*dateEvidence{d}
	fewerHoles := cmp.Compare(countHoles(tables, undone), countHoles(tables, kept))
	if 2*d.travel(undone) <= d.travel(kept) || cmp.Or(fewerHoles, cmp.Compare(d.travel(undone), d.travel(kept))) < 0 {
		for _, style := range d.styles {
			style.order = undone(style)
		}
	}
}

// travel adds up the days between each run and the next. It is least when time runs one way.
func (d *dateEvidence) travel(orderOf func(*dateStyle) order) (days int64) {
	for i := 1; i < len(d.runs); i++ {
		from, to := d.runs[i-1].days[orderOf(d.runs[i-1].style)], d.runs[i].days[orderOf(d.runs[i].style)]
		if min(from, to) != noDay {
			days += distance(from, to)
		}
	}
	return days
}

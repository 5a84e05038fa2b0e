package export

import (
	"math"
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/tabular/cell"
)

// order is a way to read a date. One that needs no order is read as written, or with day and month swapped back.
type order int

const (
	dayFirst, monthFirst, yearFirst order = 0, 1, 2
	asWritten, swapped              order = 0, 1
	undecided                       order = -1
)

var (
	cellOrders = [...]cell.Order{cell.DayFirst, cell.MonthFirst, cell.YearFirst}
	orderTexts = [...]string{"day first", "month first", "year first"}
)

const (
	// The spellings of text that needs no order, and of a spreadsheet's date cells. The others are those of cell.Stamp.
	clearText, dateCell = 0, -1
	noDay               = math.MinInt64
	// maxRuns is more than the days of the longest history, and bounds the memory for one in random order.
	maxRuns = 20_000
)

// writtenDate is a date as days since 1970 under each order, or noDay where it does not exist.
type writtenDate struct {
	spelling int
	days     [3]int64
}

func dateOfStamp(stamp *cell.Stamp) writtenDate {
	if !stamp.NeedsOrder() {
		day, _ := stamp.Day("")
		return clearDate(clearText, day)
	}
	date := writtenDate{spelling: stamp.Spelling(), days: [3]int64{noDay, noDay, noDay}}
	for i, cellOrder := range cellOrders {
		if day, exists := stamp.Day(cellOrder); exists && (order(i) != yearFirst || stamp.ShortYear()) {
			date.days[i] = day
		}
	}
	return date
}

func clearDate(spelling int, day int64) writtenDate {
	date := writtenDate{spelling: spelling, days: [3]int64{day, noDay, noDay}}
	if year, month, dayOfMonth := time.Unix(day*secondsPerDay, 0).UTC().Date(); dayOfMonth <= 12 {
		date.days[swapped] = time.Date(year, time.Month(dayOfMonth), int(month), 0, 0, 0, 0, time.UTC).Unix() / secondsPerDay
	}
	return date
}

// dateStyle is what is known of the dates of one spelling. A column may have several, each with its own order.
type dateStyle struct {
	first writtenDate
	// possible holds the orders under which every date so far exists.
	possible []order
	// ambiguous is the first date that is another day with the day first than with the month first.
	ambiguous place
	moved     bool

	order order
	// reason says how the order was found, unless a date or an option shows it.
	reason string
}

func (s *dateStyle) needsOrder() bool { return s.first.spelling > clearText }

// proven returns the order that the dates prove, if they do. A year goes last unless they show otherwise.
func (s *dateStyle) proven() order {
	switch {
	case !s.needsOrder():
		return asWritten
	case len(s.possible) == 1, len(s.possible) == 2 && s.possible[1] == yearFirst:
		return s.possible[0]
	}
	return undecided
}

// ruleOut drops orders, unless that would leave none. The date is then wrong, which the scan will report.
func (s *dateStyle) ruleOut(impossible func(order) bool) {
	if slices.ContainsFunc(s.possible, func(o order) bool { return !impossible(o) }) {
		s.possible = slices.DeleteFunc(s.possible, impossible)
	}
}

// dateRun is consecutive rows of one date, with their earliest and latest time of day.
type dateRun struct {
	writtenDate
	style    *dateStyle
	from, to time.Duration
}

// dateEvidence gathers what a table's dates show about the order of day and month.
type dateEvidence struct {
	given  cell.Order
	styles []*dateStyle
	runs   []dateRun
	// step is the longest between two rows of one date, and lastClock the time of day of the last row.
	step, lastClock time.Duration
	// none is set for times that have no calendar date. allRows is set once the table has shown that its spelling changes.
	none, allRows bool
}

// enough reports whether further rows need not be looked at. A scan notices if one has another spelling after all.
func (d *dateEvidence) enough() bool {
	return !d.allRows && (d.none || len(d.styles) == 1 && (!d.styles[0].needsOrder() || len(d.styles[0].possible) == 1))
}

func (d *dateEvidence) style(spelling int) *dateStyle {
	for _, style := range d.styles {
		if style.first.spelling == spelling {
			return style
		}
	}
	return nil
}

func (d *dateEvidence) note(at place, date writtenDate, clock time.Duration) {
	if last := len(d.runs) - 1; last >= 0 && d.runs[last].writtenDate == date {
		run := &d.runs[last]
		run.from, run.to = min(run.from, clock), max(run.to, clock)
		d.step = max(d.step, (clock - d.lastClock).Abs())
		d.lastClock = clock
		return
	}
	style := d.style(date.spelling)
	if style == nil {
		style = &dateStyle{first: date, possible: []order{dayFirst, monthFirst, yearFirst}, order: undecided}
		if given := slices.Index(cellOrders[:], d.given); given >= 0 && style.needsOrder() {
			style.possible = []order{order(given)}
		}
		d.styles = append(d.styles, style)
	}
	style.ruleOut(func(o order) bool { return date.days[o] == noDay })
	// With a two-digit year, 25/03/12 followed by 25/03/13 is the next day and not the next year.
	if !style.moved && date != style.first && date.days[yearFirst] != noDay {
		const aYear = 365
		style.moved = true
		style.ruleOut(func(o order) bool { return distance(date.days[o], style.first.days[o]) >= aYear })
	}
	if days := date.days; style.ambiguous.line == 0 && days[dayFirst] != days[monthFirst] && min(days[dayFirst], days[monthFirst]) != noDay {
		style.ambiguous = placeOf(at.line, at.text)
	}
	if len(d.runs) < maxRuns {
		d.runs = append(d.runs, dateRun{date, style, clock, clock})
		d.lastClock = clock
	}
}

func distance(a, b int64) int64 { return max(a-b, b-a) }

// describe says how the dates are read, after a comma, where that is not plain from their spelling.
func (d *dateEvidence) describe() (text string) {
	for _, style := range d.styles {
		switch {
		case style.order == undecided:
		case style.needsOrder():
			text += ", " + orderTexts[style.order] + style.reason
		case style.order == swapped:
			text += ", the dates that a spreadsheet converted with day and month swapped back (only then does time run forward)"
		}
	}
	if len(d.styles) > 1 {
		return ", in several spellings" + text
	}
	return text
}

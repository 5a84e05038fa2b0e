package layout

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/internal/tabular/cell"
)

// Clock says how the times of a group are written.
type Clock struct {
	// Column holds the stamp, the date or the number.
	Column int
	// NumericTime is zero when the column holds text.
	NumericTime cell.NumericTime
	// TimeOfDay is the column that adds the time to a date, or None.
	TimeOfDay int
	// Compact says that numbers in that column are hhmmss rather than fractions of a day.
	Compact bool
	// Dateless marks a column with times of day only.
	Dateless bool
	// Zone is set when the heading states one, as in "Time (UTC)".
	Zone *time.Location
	// Offset is the column that holds each row's offset from UTC, or None.
	Offset int
}

// Elapsed reports whether the times count from a start that the table does not give.
func (c *Clock) Elapsed() bool { return c.NumericTime.Elapsed || c.Dateless }

func (c *Clock) uses(column int) bool { return c.Column == column || c.TimeOfDay == column }

// Last returns the rightmost column that the clock reads.
func (c *Clock) Last() int { return max(c.Column, c.TimeOfDay, c.Offset) }

// findClocks returns every column, or pair of columns, that could give the times, from left to right.
func (h *tableStart) findClocks() ([]*Clock, error) {
	if h.TimeColumn != "" {
		clock, err := h.namedClock()
		return []*Clock{clock}, err
	}
	// Dates are best, then numbers from a known origin, and last a bare time of day or an elapsed time.
	var dated, counted, relative []*Clock
	var doubt error
	for at := range h.columns {
		c := &h.columns[at]
		switch {
		case c.holdsDates() && !c.holdsTimeOfDay(), c.holdsCompactDates() && (at == 0 || c.labelled(isTimeHeading)):
			dated = append(dated, h.clockAt(at))
		case c.holdsTimeOfDay():
			relative = append(relative, h.clockAt(at))
		case c.mostly(c.numbers) && (!c.wanted || h.startsPair(at)):
			clock, err := h.numericClockAt(at, c.labelled(isTimeHeading))
			switch {
			case err != nil:
				doubt = err
			case clock != nil && clock.Elapsed():
				relative = append(relative, clock)
			case clock != nil:
				counted = append(counted, clock)
			}
		}
	}
	for _, clocks := range [][]*Clock{dated, counted} {
		if len(clocks) > 0 {
			h.addTimesOfDay(clocks)
			return clocks, nil
		}
	}
	if doubt != nil || len(relative) > 0 {
		return relative, doubt
	}
	return nil, h.noClock()
}

func (h *tableStart) noClock() error {
	const advice = "name the column with --time-column, or rate each row alone with --rows"
	for _, c := range h.columns {
		if c.labelled(isTimeHeading) && !c.wanted && len(c.cells) > 0 {
			return fmt.Errorf("cannot read %s under %s as a time; %s", cell.Quote(c.cells[0]), cell.Quote(c.name), advice)
		}
	}
	return fmt.Errorf("no column holds times, as far as line %d shows; %s. If the columns are split wrongly, use --separator", h.data[0].Line, advice)
}

// startsPair reports whether a tag's name stands over its times, with its values under an empty heading.
func (h *tableStart) startsPair(at int) bool {
	next := at + 1
	return h.columns[at].labelled(isTimeHeading) && len(h.below) > 0 ||
		next < len(h.columns) && h.columns[next].name == "" && h.columns[next].numbers > 0
}

var (
	zoneInHeading = regexp.MustCompile(`(?i)(?:^|[^a-z])((?:utc|gmt) ?(?:[+-]\d+(?::\d\d)?)?)(?:$|[^a-z])`)
	offsetInCell  = regexp.MustCompile(`^(?:UTC|GMT)?[+-]\d\d:\d\d$`)
)

func (h *tableStart) clockAt(at int) *Clock {
	c := &h.columns[at]
	clock := &Clock{Column: at, TimeOfDay: None, Offset: None, Dateless: c.holdsTimeOfDay()}
	if match := zoneInHeading.FindStringSubmatch(strings.Join(c.labels, " ")); match != nil {
		clock.Zone = cell.FixedZone(strings.TrimSpace(match[1]))
	}
	if next := at + 1; next < len(h.columns) && len(h.columns[next].cells) > 0 && offsetInCell.MatchString(h.columns[next].cells[0]) {
		clock.Offset = next
	}
	return clock
}

func (h *tableStart) namedClock() (*Clock, error) {
	at, err := h.named("--time-column", h.TimeColumn)
	timeOfDay := None
	if date, clock, two := strings.Cut(h.TimeColumn, ","); err != nil && two {
		if at, err = h.named("--time-column", date); err == nil {
			timeOfDay, err = h.named("--time-column", clock)
		}
	}
	if err != nil {
		return nil, err
	}
	clock := h.clockAt(at)
	if c := &h.columns[at]; c.mostly(c.numbers) && !c.holdsCompactDates() {
		if clock, err = h.numericClockAt(at, true); err != nil {
			return nil, err
		}
	}
	if timeOfDay != None {
		h.join(clock, timeOfDay)
	}
	return clock, nil
}

// holdsDates allows for a spreadsheet's date cells among dates in text, and for the words that fill up a column of pairs after its last time.
func (c *column) holdsDates() bool {
	return c.mostly(c.dates) || c.dates > 0 && c.mostly(c.dates+c.dateNumbers) && !c.wanted ||
		c.dates > 0 && c.numbers == 0 && (c.wanted || c.name == "" || c.labelled(isTimeHeading))
}

// holdsTimeOfDay also takes the times that Access and Excel write with the date 1899-12-30 or 1900-01-01.
func (c *column) holdsTimeOfDay() bool {
	if !c.mostly(c.clocks) {
		return false
	}
	stamp, _ := cell.ParseStamp(c.cells[len(c.cells)/2])
	day, ok := stamp.Day(cell.DayFirst)
	if !ok {
		day, ok = stamp.Day(cell.MonthFirst)
	}
	const firstOf1901 = -25202
	return !c.holdsDates() || ok && day < firstOf1901
}

// addTimesOfDay gives each column of bare dates the column that holds its times.
func (h *tableStart) addTimesOfDay(clocks []*Clock) {
	for _, clock := range clocks {
		if !h.onlyMidnights(clock) {
			continue
		}
		nearby := []int{clock.Column + 1, clock.Column - 1}
		for at := range h.columns {
			if len(clocks) == 1 {
				nearby = append(nearby, at)
			}
		}
		for _, at := range nearby {
			if at >= 0 && at < len(h.columns) && h.columns[at].couldBeTimeOfDay() && !slices.ContainsFunc(clocks, func(c *Clock) bool { return c.uses(at) }) {
				h.join(clock, at)
				break
			}
		}
	}
}

func (c *column) couldBeTimeOfDay() bool {
	if !c.mostly(c.numbers) {
		return c.holdsTimeOfDay()
	}
	values, whole := c.values()
	return !c.wanted && isRole(timeWords, c.name) && len(values) > 0 &&
		(values[len(values)-1] <= 1 || whole && !slices.ContainsFunc(c.cells, func(text string) bool { return len(text) != 6 }))
}

func (h *tableStart) join(clock *Clock, timeOfDay int) {
	values, _ := h.columns[timeOfDay].values()
	second := h.clockAt(timeOfDay)
	clock.TimeOfDay, clock.Zone, clock.Offset = timeOfDay, cmp.Or(clock.Zone, second.Zone), max(clock.Offset, second.Offset)
	clock.Compact = len(values) > 0 && (values[len(values)-1] > 1 || h.columns[timeOfDay].cells[0] == "000000")
}

func (h *tableStart) onlyMidnights(clock *Clock) bool {
	c := &h.columns[clock.Column]
	if clock.NumericTime.Unit != 0 {
		_, whole := c.values()
		return whole && clock.NumericTime.Local()
	}
	return !slices.ContainsFunc(c.cells, func(text string) bool {
		stamp, _ := cell.ParseStamp(text)
		number, _ := cell.AnyNumber(text)
		return stamp.Clock != 0 || number != math.Trunc(number)
	})
}

// bestClock chooses among columns that all time the same row, such as local time and UTC.
func (h *tableStart) bestClock(clocks []*Clock) *Clock {
	score := func(clock *Clock) (points int) {
		c := &h.columns[clock.Column]
		if len(c.cells) == 0 {
			return 0
		}
		stamp, _ := cell.ParseStamp(c.cells[0])
		// The merits are in order of weight: each outweighs all that follow it.
		for _, merit := range [...]bool{
			c.name == "_time",
			2*len(c.cells) > len(h.data),
			clock.TimeOfDay != None || slices.ContainsFunc(c.cells, func(text string) bool { return text != c.cells[0] }),
			clock.TimeOfDay != None || !h.onlyMidnights(clock),
			!namesAnotherTime(c.name),
			clock.Zone != nil || clock.Offset != None || stamp.HasOffset,
		} {
			points *= 2
			if merit {
				points++
			}
		}
		return points
	}
	return slices.MaxFunc(clocks, func(a, b *Clock) int { return score(a) - score(b) })
}

// namesAnotherTime recognises the heading of a time at which something else happened to a sample.
func namesAnotherTime(heading string) bool {
	others := strings.Fields("server received inserted created modified updated export exported end stop residence run")
	return slices.ContainsFunc(words(heading), func(word string) bool { return slices.Contains(others, word) })
}

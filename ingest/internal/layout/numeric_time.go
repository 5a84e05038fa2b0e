package layout

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/internal/tabular/cell"
)

// holdsCompactDates recognises 20250106, with or without hhmm or hhmmss after it.
func (c *column) holdsCompactDates() bool {
	count := 0
	for _, text := range c.cells {
		if stamp, ok := cell.ParseStamp(text); ok && stamp.Exists() && (strings.HasPrefix(text, "19") || strings.HasPrefix(text, "20")) {
			count++
		}
	}
	return c.mostly(c.numbers) && c.mostly(count)
}

// values returns the column's numbers in rising order.
func (c *column) values() (values []float64, whole bool) {
	whole = true
	for _, text := range c.cells {
		if value, ok := cell.AnyNumber(text); ok {
			values, whole = append(values, value), whole && value == math.Trunc(value)
		}
	}
	slices.Sort(values)
	return values, whole
}

// numericClockAt reads a column of numbers as times, if its heading or its size says that it is.
func (h *tableStart) numericClockAt(at int, named bool) (*Clock, error) {
	c, clock := &h.columns[at], h.clockAt(at)
	values, whole := c.values()
	if len(values) == 0 {
		return nil, nil
	}
	middle := values[len(values)/2]
	epoch, isEpoch := cell.EpochOf(middle)
	unit, hasUnit := elapsedUnit(c.labels)
	// Without a heading to go by, only the first column or that of a pair is taken for times.
	likely := named || at == 0 || c.labels[0] == "" || c.wanted
	// An elapsed time starts near zero, so its first rows lie below the range of dates.
	isSerial := cell.IsExcelDate(middle) && cell.IsExcelDate(values[len(values)/10]) && !hasUnit
	switch {
	case h.TimeFormat.Unit != 0 && (named || at == 0):
		clock.NumericTime = h.TimeFormat
	case isEpoch && likely:
		clock.NumericTime = epoch
		if c.roundedOff() {
			return nil, fmt.Errorf("line %d: a spreadsheet has rounded the times to %s; export them again with all their digits", h.data[0].Line, c.cells[0])
		}
	case isSerial && likely && (!whole || named && (h.Sheet || c.labelled(isDateHeading))):
		clock.NumericTime = cell.SerialDates(h.From1904)
	case !named:
		return nil, nil
	case isSerial:
		return nil, fmt.Errorf("line %d: the time %s may be an Excel date or elapsed seconds; say which with --time-format excel or --time-format elapsed-s",
			h.data[0].Line, c.cells[0])
	case h.Sheet && !hasUnit && !whole && middle < 1:
		clock.NumericTime = cell.ElapsedDays
	default:
		clock.NumericTime = unit
	}
	return clock, nil
}

// roundedOff recognises a column of epoch times that a spreadsheet has saved as 1.73672E+09.
func (c *column) roundedOff() bool {
	mantissa, _, short := strings.Cut(strings.ToUpper(c.cells[0]), "E")
	return short && len(mantissa) < 9 && len(slices.Compact(slices.Clone(c.cells))) <= len(c.cells)/2
}

func isDateHeading(label string) bool {
	return slices.ContainsFunc(words(label), func(word string) bool { return strings.HasPrefix(word, "dat") || strings.HasSuffix(word, "stamp") })
}

var elapsedUnits = []struct {
	count cell.NumericTime
	words string
}{
	{cell.ElapsedMilliseconds, "ms msec millis milliseconds"},
	{cell.ElapsedMinutes, "min mins minute minutes minuten"},
	{cell.ElapsedHours, "h hr hrs hour hours stunden"},
	{cell.ElapsedDays, "d days tage"},
	{cell.ElapsedSeconds, "s sec secs second seconds sekunden elapsed"},
}

// elapsedUnit finds the unit in a heading or a units row. Without one it returns seconds and false.
func elapsedUnit(labels []string) (cell.NumericTime, bool) {
	parts := words(strings.Join(labels, " "))
	for _, unit := range elapsedUnits {
		if slices.ContainsFunc(strings.Fields(unit.words), func(word string) bool { return slices.Contains(parts, word) }) {
			return unit.count, true
		}
	}
	return cell.ElapsedSeconds, false
}

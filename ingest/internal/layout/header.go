package layout

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hxmon/hxmon/internal/model/suggest"
	"github.com/hxmon/hxmon/internal/model/units"
	"github.com/hxmon/hxmon/internal/tabular/cell"
)

// tableStart is the start of a table, cut into its header, the rows about it, and the first readings.
type tableStart struct {
	Options
	header Row
	// above and below are the rows of text next to the header, such as units and descriptions.
	above, below []Row
	data         []Row
	width        int
	columns      []column
}

// column is what the start of the table shows of one column.
type column struct {
	name string
	// labels are the name and the cells under it, down to the data.
	labels []string
	wanted bool
	cells  []string
	// numbers, dates and clocks count the cells of each sort. A stamp with both is a date and a clock.
	numbers, dates, clocks int
	// dateNumbers counts the numbers that could be date cells or epoch times.
	dateNumbers int
}

func (c *column) mostly(count int) bool { return 2*count > len(c.cells) }

// rowTraits is what a row looks like by itself.
type rowTraits struct {
	// readings is set for a row of data, and dated if one of its cells is a date.
	readings, dated bool
	wanted          int
}

func traitsOf(row Row, wanted func(string) bool) rowTraits {
	var traits rowTraits
	numbers, filled, counted := 0, 0, false
	for column := range row.Cells {
		text := At(row.Cells, column)
		if text == "" {
			continue
		}
		filled++
		if value, ok := cell.AnyNumber(text); ok {
			_, isEpoch := cell.EpochOf(value)
			numbers, counted = numbers+1, counted || isEpoch || cell.IsExcelDate(value)
		} else if stamp, ok := cell.ParseStamp(text); ok && (stamp.HasClock || stamp.Exists()) {
			traits.dated = true
			continue
		}
		if wanted(text) || wanted(heading(row.Cells, column)) {
			traits.wanted++
		}
	}
	enoughNumbers := numbers > 1 && (2*numbers >= filled || counted || traits.wanted == 1) || numbers > 0 && numbers+1 == filled
	traits.readings = !IsComment(row.Cells) && filled > 1 && (traits.dated || enoughNumbers)
	return traits
}

// heading returns a cell as a heading. The first may carry the mark of a comment.
func heading(cells []string, column int) string {
	if name := At(cells, column); column == 0 && len(name) > 1 && name[0] == '#' {
		return strings.TrimSpace(name[1:])
	} else if name == "" {
		return ""
	}
	return cells[column]
}

func findTableStart(rows []Row, options Options) (*tableStart, error) {
	rowsTraits := make([]rowTraits, len(rows))
	for i, row := range rows {
		rowsTraits[i] = traitsOf(row, options.Wanted)
	}
	at := findHeader(rows, rowsTraits)
	if options.HeaderLine > 0 {
		at = slices.IndexFunc(rows, func(row Row) bool { return row.Line == options.HeaderLine })
		if at < 0 {
			return nil, fmt.Errorf("--header-line %d is empty, or not among the first %d rows", options.HeaderLine, len(rows))
		}
	}
	h := &tableStart{Options: options}
	top := max(slices.IndexFunc(rowsTraits, func(traits rowTraits) bool { return traits.readings }), 0)
	if at != None {
		top = at
		h.header, h.width = rows[at], Filled(rows[at].Cells)
	}
	const nearby = 6 // Rows of units and descriptions stand no further above their header.
	h.above = rows[max(top-nearby, 0):top]
	for i := at + 1; i < len(rows); i++ {
		if rowsTraits[i].readings {
			h.data = append(h.data, rows[i])
		} else if len(h.data) == 0 && at != None {
			h.below = append(h.below, rows[i])
			h.width = max(h.width, min(Filled(rows[i].Cells), len(h.header.Cells)+1))
		}
	}
	if len(h.data) == 0 {
		return nil, ErrNoData
	}
	h.profile()
	return h, nil
}

// findHeader returns the index of the row that names the columns, or None.
func findHeader(rows []Row, rowsTraits []rowTraits) int {
	// The data are the longest run of readings; shorter ones above it are details of the export.
	start, longest := len(rows), 0
	for i, run := 0, 0; i < len(rows); i++ {
		run++
		if !rowsTraits[i].readings {
			run = 0
		}
		if run > longest {
			start, longest = i+1-run, run
		}
	}
	best := rowWithMostTags(rows, rowsTraits[:min(start+1, len(rows))])
	if best != None && rowsTraits[best].wanted > 1 {
		return best
	}
	for i := range start {
		if !rowsTraits[i].readings && IsLongHeader(rows[i].Cells) && (slices.ContainsFunc(rows[i].Cells, isTimeHeading) || i+1 == start) {
			return i
		}
	}
	if longest == 0 {
		return best
	}
	width := len(rows[start].Cells)
	if best != None && len(rows[best].Cells) >= width-1 && !strings.HasSuffix(At(rows[best].Cells, 0), ":") && rank(tagHeadings, At(rows[best].Cells, 0)) == None {
		return best
	}
	return likeliestHeader(rows[:start], rowsTraits, width)
}

// rowWithMostTags prefers the row nearer to the data, since a title may list the tags too.
func rowWithMostTags(rows []Row, rowsTraits []rowTraits) int {
	best := None
	for i, traits := range rowsTraits {
		switch {
		case best != None && rowsTraits[best].wanted > 1 && i > best+1 && traits.readings && rowsTraits[i-1].readings && fillsRow(rows[i], rows[best]):
			// Its data have begun, so a later header is a repeat or that of a second table.
			return best
		case traits.wanted == 0, traits.dated, Filled(rows[i].Cells) < 2:
		case traits.wanted == 1 && traits.readings:
			// A row of a long table names a tag too.
		case best == None, traits.wanted >= rowsTraits[best].wanted && !slices.Equal(rows[i].Cells, rows[best].Cells):
			best = i
		}
	}
	return best
}

// fillsRow tells a row of data from a detail of the export, such as "From,2025-01-06".
func fillsRow(row, header Row) bool {
	return len(row.Cells) >= Filled(header.Cells) && 2*Filled(row.Cells) > Filled(header.Cells)
}

// likeliestHeader picks, with no known tag to go by, the row with most names among those above the data.
func likeliestHeader(rows []Row, rowsTraits []rowTraits, width int) int {
	best, bestScore := None, [3]int{}
	for i, row := range rows {
		if rowsTraits[i].readings || 2*len(row.Cells) <= width {
			continue
		}
		names, length, timed := map[string]bool{}, 0, 0
		for column := range row.Cells {
			text := At(row.Cells, column)
			_, isUnit := units.Identify(UnitText(text))
			if isTimeHeading(text) {
				timed = 1
			} else if text != "" && !isUnit && strings.Trim(text, "-=:+ ") != "" {
				names[text] = true
				length += len(text)
			}
		}
		// Tags are shorter than their descriptions.
		score := [3]int{len(names) + timed, timed, -length}
		if len(names) > 0 && (best == None || slices.Compare(score[:], bestScore[:]) > 0) {
			best, bestScore = i, score
		}
	}
	return best
}

func (h *tableStart) profile() {
	count := len(h.header.Cells)
	if h.header.Line == 0 {
		h.width = Filled(h.data[len(h.data)/2].Cells)
		count = h.width
	}
	// The last tag of a table of pairs may stand over its times, with nothing over its values.
	h.columns = make([]column, max(count, h.width)+1)
	for i := range h.columns {
		c := &h.columns[i]
		c.name = heading(h.header.Cells, i)
		c.wanted = c.name != "" && h.Wanted(c.name)
		c.labels = []string{strings.TrimSpace(c.name)}
		for _, row := range h.below {
			c.labels = append(c.labels, At(row.Cells, i))
		}
		for _, row := range h.data {
			if text := At(row.Cells, i); text != "" {
				c.add(text)
			}
		}
	}
}

func (c *column) add(text string) {
	c.cells = append(c.cells, text)
	if cell.IsNumber(text) {
		c.numbers++
		if _, isDate := cell.DateNumber(text, false); isDate {
			c.dateNumbers++
		}
		return
	}
	stamp, ok := cell.ParseStamp(text)
	if ok && stamp.HasDate() {
		c.dates++
	}
	if ok && stamp.HasClock {
		c.clocks++
	}
}

func (c *column) labelled(test func(label string) bool) bool {
	return slices.ContainsFunc(c.labels, test)
}

// named finds the column that a flag names by heading or number.
func (h *tableStart) named(flag, name string) (int, error) {
	name = strings.TrimSpace(name)
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		if at := slices.IndexFunc(h.columns, func(c column) bool { return same(c.labels[0], name) }); at >= 0 && name != "" {
			return at, nil
		}
	}
	if number, err := strconv.Atoi(name); err == nil && number >= 1 && number < len(h.columns) {
		return number - 1, nil
	}
	hint := fmt.Sprintf("give a heading or a number from 1 to %d", len(h.columns)-1)
	if near := suggest.Nearest(name, h.header.Cells, 1); len(near) > 0 {
		hint = "did you mean " + cell.Quote(near[0]) + "?"
	}
	return None, fmt.Errorf("%s %q is no column; %s", flag, name, hint)
}

// best returns the first of the ranked columns, or None.
func (h *tableStart) best(headings []string, test func(at int) bool) int {
	return append(h.ranked(headings, test), None)[0]
}

// ranked returns the columns that pass a test and have one of the headings, in the order of the headings.
func (h *tableStart) ranked(headings []string, test func(at int) bool) (found []int) {
	for at, c := range h.columns {
		if isRole(headings, c.name) && test(at) {
			found = append(found, at)
		}
	}
	slices.SortStableFunc(found, func(a, b int) int {
		return cmp.Compare(rank(headings, h.columns[a].name), rank(headings, h.columns[b].name))
	})
	return found
}

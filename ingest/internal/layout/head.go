package layout

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hxmon/hxmon/ingest/internal/cell"
	"github.com/hxmon/hxmon/internal/model/suggest"
	"github.com/hxmon/hxmon/internal/model/units"
)

// head is the start of a table, cut into its header, the rows about it, and the first readings.
type head struct {
	Options
	header Row
	// above and below are the rows of text next to the header, such as units and descriptions.
	above, below []Row
	data         []Row
	width        int
	columns      []column
}

// column is what the head shows of one column.
type column struct {
	name string
	// labels are the name and the cells under it, down to the data.
	labels []string
	wanted bool
	cells  []string
	// numbers, dates and clocks count the cells of each sort. A stamp with both is a date and a clock.
	numbers, dates, clocks int
}

func (c *column) mostly(count int) bool { return 2*count > len(c.cells) }

// rowSort is what a row looks like by itself.
type rowSort struct {
	// readings is set for a row of data, and dated if one of its cells is a date.
	readings, dated bool
	wanted          int
}

func sortOf(row Row, wanted func(string) bool) rowSort {
	var sort rowSort
	numbers, filled, counted := 0, 0, false
	for column := range row.Cells {
		text := At(row.Cells, column)
		if text == "" {
			continue
		}
		filled++
		if value, ok := anyNumber(text); ok {
			_, isEpoch := cell.EpochOf(value)
			numbers, counted = numbers+1, counted || isEpoch || cell.IsExcelDate(value)
		} else if stamp, ok := cell.ParseStamp(text); ok && (stamp.HasClock || stamp.Exists()) {
			sort.dated = true
			continue
		}
		if wanted(text) || wanted(heading(row.Cells, column)) {
			sort.wanted++
		}
	}
	enoughNumbers := numbers > 1 && (2*numbers >= filled || counted || sort.wanted == 1) || numbers > 0 && numbers+1 == filled
	sort.readings = !IsComment(row.Cells) && filled > 1 && (sort.dated || enoughNumbers)
	return sort
}

// anyNumber reads a number before the table's decimal mark is known, taking the last mark for it if it can be.
func anyNumber(text string) (float64, bool) {
	mark := cell.Point
	if strings.LastIndexByte(text, ',') > strings.LastIndexByte(text, '.') {
		mark = cell.Comma
	}
	if value, ok := cell.Number(text, mark); ok {
		return value, true
	}
	return cell.Number(text, mark.Other())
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

func findHead(rows []Row, options Options) (*head, error) {
	sorts := make([]rowSort, len(rows))
	for i, row := range rows {
		sorts[i] = sortOf(row, options.Wanted)
	}
	at := findHeader(rows, sorts)
	if options.HeaderLine > 0 {
		if at = slices.IndexFunc(rows, func(row Row) bool { return row.Line == options.HeaderLine }); at < 0 {
			return nil, fmt.Errorf("--header-line %d is empty, or not among the first %d rows", options.HeaderLine, len(rows))
		}
	}
	h := &head{Options: options}
	if at != None {
		const nearby = 6
		h.header, h.width = rows[at], Filled(rows[at].Cells)
		h.above = rows[max(at-nearby, 0):at]
	}
	for i := at + 1; i < len(rows); i++ {
		if sorts[i].readings {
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
func findHeader(rows []Row, sorts []rowSort) int {
	// The data are the longest run of readings; shorter ones above it are details of the export.
	start, longest := len(rows), 0
	for i, run := 0, 0; i < len(rows); i++ {
		if run++; !sorts[i].readings {
			run = 0
		}
		if run > longest {
			start, longest = i+1-run, run
		}
	}
	best := rowWithMostTags(rows, sorts[:min(start+1, len(rows))])
	if best != None && sorts[best].wanted > 1 {
		return best
	}
	for i := range start {
		if !sorts[i].readings && IsLongHeader(rows[i].Cells) && (slices.ContainsFunc(rows[i].Cells, isTimeHeading) || i+1 == start) {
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
	return likeliestHeader(rows[:start], sorts, width)
}

// rowWithMostTags prefers the row nearer to the data, since a title may list the tags too.
func rowWithMostTags(rows []Row, sorts []rowSort) int {
	best := None
	for i, sort := range sorts {
		switch {
		case best != None && sorts[best].wanted > 1 && i > best+1 && sort.readings && sorts[i-1].readings && fillsRow(rows[i], rows[best]):
			// Its data have begun, so a later header is a repeat or that of a second table.
			return best
		case sort.wanted == 0, sort.dated, Filled(rows[i].Cells) < 2:
		case sort.wanted == 1 && sort.readings:
			// A row of a long table names a tag too.
		case best == None, sort.wanted >= sorts[best].wanted && !slices.Equal(rows[i].Cells, rows[best].Cells):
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
func likeliestHeader(rows []Row, sorts []rowSort, width int) int {
	best, bestScore := None, [3]int{}
	for i, row := range rows {
		if sorts[i].readings || 2*len(row.Cells) <= width {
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

func (h *head) profile() {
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
func (h *head) named(flag, name string) (int, error) {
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

// best returns the column whose heading comes first in a list, among those that pass a test, or None.
func (h *head) best(headings []string, test func(at int) bool) int {
	if found := h.ranked(headings, test); len(found) > 0 {
		return found[0]
	}
	return None
}

func (h *head) ranked(headings []string, test func(at int) bool) (found []int) {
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

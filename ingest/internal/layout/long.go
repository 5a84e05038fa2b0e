package layout

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/internal/tabular/cell"
)

// tagColumn returns the column that names each row's tag, or None for a table whose headings do.
func (h *tableStart) tagColumn() (int, error) {
	switch {
	case h.TagColumn != "":
		return h.named("--tag-column", h.TagColumn)
	case h.Kind == Wide, h.Kind == Pairs:
		return None, nil
	case h.Kind == "" && slices.ContainsFunc(h.columns, func(c column) bool { return c.wanted && !isRole(valueHeadings, c.name) }):
		return None, nil
	}
	best, mostWanted := None, 0
	for at, c := range h.columns {
		wanted := 0
		for _, text := range c.cells {
			// A reading may happen to equal a tag that is a number.
			if h.Wanted(text) && (!cell.IsNumber(text) || isRole(tagHeadings, c.name)) {
				wanted++
			}
		}
		if wanted > mostWanted {
			best, mostWanted = at, wanted
		}
	}
	// The first rows of a file that is sorted by tag may hold none of the config's.
	if best == None && (h.Kind == Long || h.ValueColumn != "" || IsLongHeader(h.header.Cells)) {
		best = h.best(tagHeadings, func(at int) bool { return len(h.columns[at].cells) > 0 })
	}
	if best == None && (h.Kind == Long || h.header.Line == 0) {
		best = slices.IndexFunc(h.columns, func(c column) bool {
			return len(c.cells) == len(h.data) && c.numbers+c.dates+c.clocks == 0 && !c.holdsFlags()
		})
	}
	if best == None && h.Kind == Long {
		return None, errors.New("no column holds the tags' names; name it with --tag-column")
	}
	return best, nil
}

func (h *tableStart) arrangeLong(layout *Layout) error {
	// A column of tags that are numbers is no column of times.
	if layout.TagColumn != None {
		h.columns[layout.TagColumn].numbers = 0
	}
	clocks, err := h.findClocks()
	if err != nil {
		return err
	}
	taken := map[int]bool{layout.TagColumn: true}
	for _, clock := range clocks {
		taken[clock.Column], taken[clock.TimeOfDay] = true, true
	}
	free := func(at int) bool { return !taken[at] }
	layout.Kind, layout.UnitColumn = Long, h.best(unitHeadings, free)
	taken[layout.UnitColumn] = true

	var value Value
	// A table of times and one more column has its values there, even under a heading such as "State".
	if layout.TagColumn == None && h.width == 2 && len(clocks) == 1 && clocks[0].TimeOfDay == None {
		layout.Groups = []Group{{Clock: clocks[0], Values: []Value{{Column: 1 - min(clocks[0].Column, 1)}}}}
		return nil
	}
	if value.Flags, err = h.rowFlags(free); err != nil {
		return err
	}
	for _, flag := range value.Flags {
		taken[flag.Column] = true
	}
	if value.Column, err = h.valueColumn(free); err != nil {
		return err
	}
	value.Units = h.unitsOf(value.Column, "")
	layout.Groups = []Group{{Clock: h.bestClock(clocks), Values: []Value{value}}}
	return nil
}

// rowFlags finds the columns that flag a whole row.
func (h *tableStart) rowFlags(free func(int) bool) (flags []Flag, err error) {
	if strings.EqualFold(h.QualityColumn, "none") {
		return nil, nil
	}
	if h.QualityColumn != "" {
		at, err := h.named("--quality-column", h.QualityColumn)
		return []Flag{{Column: at, Name: h.QualityColumn}}, err
	}
	for i, at := range h.ranked(qualityHeadings, func(at int) bool { return free(at) && h.columns[at].couldHoldFlags() }) {
		// The best column must make sense. Others, such as PI's "questionable", add to it if they do.
		flags = append(flags, Flag{Column: at, Name: h.columns[at].labels[0], Doubtful: i > 0})
	}
	for at := range h.columns {
		if c := &h.columns[at]; len(flags) == 0 && free(at) && !isRole(valueHeadings, c.name) && c.holdsFlags() {
			flags = append(flags, Flag{Column: at, Name: c.labels[0]})
		}
	}
	return flags, nil
}

// couldHoldFlags rules out a column of readings that happens to be called Q.
func (c *column) couldHoldFlags() bool {
	_, whole := c.values()
	return whole && !c.wanted && c.dates == 0
}

// holdsFlags recognises flags under any heading, by the usual word or code for good.
func (c *column) holdsFlags() bool {
	good := 0
	for _, text := range c.cells {
		if text == "192" || len(text) >= 4 && strings.EqualFold(text[:4], "good") {
			good++
		}
	}
	return c.mostly(good)
}

func (h *tableStart) valueColumn(free func(int) bool) (int, error) {
	if h.ValueColumn != "" {
		return h.named("--value-column", h.ValueColumn)
	}
	if at := h.best(valueHeadings, free); at != None {
		return at, nil
	}
	var numeric []int
	for at, c := range h.columns {
		// A row number or an id stands under no heading, or under one that says so.
		isIndex := h.header.Line > 0 && (c.name == "" || isRole(indexHeadings, c.name))
		if free(at) && c.numbers > 0 && !isIndex {
			numeric = append(numeric, at)
		}
	}
	if len(numeric) != 1 {
		return None, fmt.Errorf("line %d: %d columns could hold the values; name the right one with --value-column", h.data[0].Line, len(numeric))
	}
	return numeric[0], nil
}

package layout

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hxmon/hxmon/internal/model/units"
	"github.com/hxmon/hxmon/internal/tabular/cell"
)

// arrangeWide lays out a table whose headings name the tags, with one column of times or several.
func (h *tableStart) arrangeWide(layout *Layout) error {
	if h.header.Line == 0 {
		return fmt.Errorf("no row above line %d names the columns; add a header, or give its line with --header-line", h.data[0].Line)
	}
	clocks, err := h.findClocks()
	if err != nil && (!h.Untimed || h.TimeColumn != "") {
		return err
	}
	if err != nil || h.Untimed && clocks[0].Elapsed() {
		clocks = nil
	}
	values, err := h.wideValues(clocks)
	if err != nil {
		return err
	}
	if len(values) == 0 {
		return errors.New("no column holds readings; if the columns are split wrongly, use --separator")
	}
	layout.Kind, layout.Groups = Wide, []Group{{Values: values}}
	layout.Width = max(layout.Width, values[len(values)-1].Column+1)
	if len(clocks) == 0 {
		return nil
	}
	groups := h.groupByClock(clocks, values)
	if h.Kind == "" && len(groups) > 1 {
		own, err := h.ownClocks(groups)
		if err != nil {
			return err
		}
		groups = h.groupByClock(own, values)
	}
	if h.Kind == Pairs || h.Kind == "" && len(groups) > 1 {
		layout.Kind, layout.Groups = Pairs, groups
		return nil
	}
	clock := h.bestClock(clocks)
	layout.Groups[0].Clock = clock
	if dates := h.columns[clock.Column].cells; !h.Untimed && clock.TimeOfDay == None && !clock.Elapsed() && h.onlyMidnights(clock) &&
		len(slices.Compact(slices.Clone(dates))) <= len(dates)/2 && len(dates) > 2 {
		return fmt.Errorf("line %d: rows share the date %s and no column gives their time of day; name both, as in --time-column Date,Time",
			h.data[0].Line, cell.Quote(dates[0]))
	}
	return nil
}

// wideValues names every column that holds neither times nor flags.
func (h *tableStart) wideValues(clocks []*Clock) ([]Value, error) {
	clockAt := map[int]*Clock{}
	for _, clock := range clocks {
		clockAt[clock.Column], clockAt[clock.TimeOfDay], clockAt[clock.Offset] = clock, clock, clock
	}
	var values []Value
	var flagColumns []int
	for at := range h.columns {
		c := &h.columns[at]
		name := c.name
		if clock := clockAt[at-1]; at > 0 && clock != nil && (name == "" || !c.wanted && isRole(valueHeadings, name)) {
			name = h.pairName(clock, at)
		}
		switch {
		case clockAt[at] != nil, name == "", c.name == "" && len(c.cells) == 0 && at > h.width:
		case h.flagName(at) != "":
			flagColumns = append(flagColumns, at)
		default:
			values = append(values, Value{Column: at, Name: name})
		}
	}
	h.attachUnits(values, clockAt[0] != nil)
	return values, h.attachFlags(values, flagColumns)
}

// attachUnits gives each value the units in its heading and in the rows of units about the header.
func (h *tableStart) attachUnits(values []Value, timesFirst bool) {
	for i := range values {
		values[i].Units = h.unitsOf(values[i].Column, values[i].Name)
	}
	for _, row := range slices.Concat(h.above, h.below) {
		// Text columns leave no empty cell under the times.
		if _, isUnit := units.Identify(UnitText(At(row.Cells, 0))); isUnit && timesFirst && len(row.Cells) == len(values) && h.width == len(values)+1 {
			row.Cells = append([]string{""}, row.Cells...)
		}
		// A short line above the table, such as "Unit,K", is about something else.
		if (len(row.Cells) >= h.width || row.Line > h.header.Line) && IsUnitsRow(row.Cells, values) {
			for i := range values {
				if text := UnitText(At(row.Cells, values[i].Column)); text != "" && text != "-" {
					values[i].Units = append(values[i].Units, Unit{text, row.Line})
				}
			}
		}
	}
}

// pairName finds the tag of a column that is headed "Value" or not at all, and follows its times.
func (h *tableStart) pairName(clock *Clock, at int) string {
	own := h.columns[at].name
	if name := h.columns[clock.Column].name; name != "" && !isRole(timeWords, name) && (h.Wanted(name) || !isTimeHeading(without(timeSuffix, name))) {
		return without(timeSuffix, name)
	}
	if own == "" {
		return ""
	}
	var named string
	for _, row := range slices.Backward(h.above) {
		for _, name := range []string{At(row.Cells, at), At(row.Cells, clock.Column)} {
			_, afterColon, _ := strings.Cut(name, ": ")
			for _, candidate := range []string{name, afterColon} {
				if candidate != "" && h.Wanted(candidate) {
					return candidate
				}
			}
			if len(row.Cells) > 2 {
				named = cmp.Or(named, name)
			}
		}
	}
	return cmp.Or(named, h.OwnName, own)
}

// unitsOf returns the unit in a column's heading, or in the name that it was given.
func (h *tableStart) unitsOf(at int, name string) []Unit {
	for _, text := range []string{h.columns[at].name, name} {
		if _, unit := SplitUnit(text); unit != "" {
			return []Unit{{unit, h.header.Line}}
		}
	}
	return nil
}

// flagName returns what a column of flags calls them, or nothing for another column.
func (h *tableStart) flagName(at int) string {
	c := &h.columns[at]
	if h.QualityColumn != "" && (strings.EqualFold(h.QualityColumn, c.labels[0]) || h.QualityColumn == strconv.Itoa(at+1)) {
		return h.QualityColumn
	}
	for i, label := range c.labels {
		// Under the tag's own name, the row below tells its flags from its values.
		if isRole(qualityHeadings, label) && (i > 0 || c.couldHoldFlags()) {
			return key(label)
		}
	}
	if match := qualitySuffix.FindStringSubmatch(c.labels[0]); match != nil && c.couldHoldFlags() {
		return key(match[2])
	}
	return ""
}

// attachFlags gives each column of flags to the tag in its heading, else to the one on its left, or to the whole row.
func (h *tableStart) attachFlags(values []Value, columns []int) error {
	if h.QualityColumn != "" {
		flags, err := h.rowFlags(nil)
		for i := range values {
			values[i].Flags = flags
		}
		return err
	}
	byName, unnamed := map[string]int{}, map[string]int{}
	for i, value := range values {
		byName[strings.ToLower(BareName(value.Name))] = i
	}
	for _, at := range columns {
		if !qualitySuffix.MatchString(h.columns[at].labels[0]) {
			unnamed[h.flagName(at)]++
		}
	}
	for _, at := range columns {
		flag := Flag{Column: at, Name: h.flagName(at)}
		left, _ := slices.BinarySearchFunc(values, at, func(value Value, at int) int { return value.Column - at })
		switch match := qualitySuffix.FindStringSubmatch(h.columns[at].labels[0]); {
		case match != nil && !isRole(qualityHeadings, match[0]):
			if i, ok := byName[strings.ToLower(match[1])]; ok {
				values[i].Flags = append(values[i].Flags, flag)
			}
		case (unnamed[flag.Name] > 1 || len(values) == 1) && left > 0:
			values[left-1].Flags = append(values[left-1].Flags, flag)
		case strings.Contains(flag.Name, "qual"), flag.Name == "status" && h.columns[at].holdsFlags():
			flag.Doubtful = flag.Name == "status"
			for i := range values {
				values[i].Flags = append(values[i].Flags, flag)
			}
		}
	}
	return nil
}

// groupByClock ties each value to the times beside it: on its left, unless the table starts with a value
// and ends with times.
func (h *tableStart) groupByClock(clocks []*Clock, values []Value) (groups []Group) {
	timesFollow := values[0].Column < clocks[0].Column && values[len(values)-1].Column < clocks[len(clocks)-1].Column
	var beside []*Clock
	for _, value := range values {
		from, _ := slices.BinarySearchFunc(clocks, value.Column, func(clock *Clock, at int) int { return clock.Column - at })
		if !timesFollow {
			from = max(from-1, 0)
		}
		to := from + 1
		for from > 0 && clocks[from-1].Last()+1 >= clocks[from].Column {
			from--
		}
		for to < len(clocks) && clocks[to-1].Last()+1 >= clocks[to].Column {
			to++
		}
		if len(groups) == 0 || beside[0] != clocks[from] {
			beside = clocks[from:to]
			groups = append(groups, Group{Clock: h.bestClock(beside)})
		}
		groups[len(groups)-1].Values = append(groups[len(groups)-1].Values, value)
	}
	return groups
}

// ownClocks leaves out the columns of times that are about something else than the values beside them, such
// as the date of the last calibration.
func (h *tableStart) ownClocks(groups []Group) (clocks []*Clock, err error) {
	allPairs := !slices.ContainsFunc(groups, func(g Group) bool { return len(g.Values) > 1 })
	first := &h.columns[groups[0].Clock.Column]
	for _, group := range groups {
		c := &h.columns[group.Clock.Column]
		ofOneTag := len(group.Values) == 1 && (c.name == "" || c.wanted || strings.Contains(c.name, BareName(group.Values[0].Name)))
		constant := len(c.cells) > 2 && group.Clock.TimeOfDay == None && len(slices.Compact(slices.Clone(c.cells))) == 1
		switch {
		case allPairs, c == first, key(c.name) == key(first.name), ofOneTag:
			clocks = append(clocks, group.Clock)
		case constant, namesAnotherTime(c.name), slices.Equal(c.cells, first.cells), group.Clock.Elapsed():
		case slices.ContainsFunc(group.Values, func(value Value) bool { return h.Wanted(value.Name) }):
			return nil, fmt.Errorf("line %d: both %s and %s hold times; name the one for all columns with --time-column, "+
				"or pass --layout pairs if each serves the columns beside it", h.header.Line, cell.Quote(first.name), cell.Quote(c.name))
		}
	}
	return clocks, nil
}

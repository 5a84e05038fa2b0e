package layout

import (
	"slices"
	"strings"

	"github.com/hxmon/hxmon/internal/tabular/cell"
)

// arrangeSingle lays out a table that holds one tag and does not name it in its columns. It reports whether the table is one.
func (h *tableStart) arrangeSingle(layout *Layout) bool {
	name := h.singleName()
	if name == "" || h.TagColumn != "" || h.Kind == Long || h.Kind == Pairs || h.namesItsTags() {
		return false
	}
	// Such a table is like one with a row a sample, less the column of tags.
	single := *layout
	if h.arrangeLong(&single) != nil {
		return false
	}
	values := single.Groups[0].Values
	values[0].Name = name
	h.attachUnits(values, single.Groups[0].Clock.Column == 0)
	if unit := UnitText(At(h.data[0].Cells, single.UnitColumn)); unit != "" {
		values[0].Units = append(values[0].Units, Unit{unit, h.data[0].Line})
	}
	single.Kind, single.UnitColumn, single.NamedOutside = Wide, None, true
	*layout = single
	return true
}

// singleName returns the one tag that the lines above the table name, else the table's own name if that is a tag.
func (h *tableStart) singleName() string {
	var named []string
	for _, row := range h.above {
		for _, text := range row.Cells {
			_, afterColon, _ := strings.Cut(text, ":")
			for _, name := range append(strings.Fields(text), text, afterColon) {
				name = strings.Trim(name, ` "#`)
				if name != "" && h.Wanted(name) && !slices.Contains(named, name) {
					named = append(named, name)
				}
			}
		}
	}
	// With no config to go by, headings such as "time,temperature" name no tag.
	generic := func(c column) bool {
		return len(words(c.name)) <= 1 && !strings.ContainsAny(c.name, "0123456789") || isRole(valueHeadings, c.name)
	}
	switch {
	case len(named) == 1:
		return named[0]
	case h.Wanted(h.OwnName), h.Listing && h.width == 2 && len(h.above) == 0 && generic(h.columns[1]) && !strings.ContainsAny(h.columns[0].name, "0123456789"):
		return h.OwnName
	}
	return ""
}

// namesItsTags reports whether the columns name a tag of the config, or hold several tags of any kind.
func (h *tableStart) namesItsTags() bool {
	valueColumns := map[string]bool{}
	for _, c := range h.columns {
		namesTag := func(text string) bool { return !cell.IsNumber(text) && h.Wanted(text) }
		listsTags := isRole(tagHeadings, c.name) && c.numbers == 0 && len(slices.Compact(slices.Clone(c.cells))) > 1
		if c.wanted || h.Wanted(without(timeSuffix, c.name)) || listsTags || valueColumns[key(c.name)] || slices.ContainsFunc(c.cells, namesTag) {
			return true
		}
		valueColumns[key(c.name)] = isRole(valueHeadings, c.name)
	}
	return false
}

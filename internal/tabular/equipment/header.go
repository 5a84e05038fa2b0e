package equipment

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/internal/model/suggest"
	"github.com/hxmon/hxmon/internal/tabular/cell"
)

// column is one column of a sheet. Its key is empty if it is passed over.
type column struct {
	meaning
	index   int
	heading string
	// unitsFrom is the column that holds the unit of each of its cells, or nil.
	unitsFrom *column
}

// findHeader picks the row in which most columns are known, and returns how many are.
func (s *sheet) findHeader() (known int) {
	const lowestHeader = 50 // A title block is shorter.
	best := 0
	for i := range s.rows[:min(len(s.rows), lowestHeader)] {
		columns := s.columnsAt(i)
		keys := map[string]bool{}
		for _, c := range columns {
			if c.key != "" && !c.holdsUnits {
				keys[c.key] = true
			}
		}
		if len(keys) > known && (keys["id"] || keys["name"]) {
			known, best, s.columns = len(keys), i, columns
		}
	}
	if known > 0 {
		s.header, s.rows = s.rows[best], s.rows[best+1:]
	}
	return known
}

// columnsAt reads a row as the last of the header. The two rows above it may hold headings that span several columns,
// such as "Hot side" over "In", "Out" and "Flow".
func (s *sheet) columnsAt(last int) (columns []*column) {
	rows := s.rows[max(last-2, 0) : last+1]
	width := 0
	for _, r := range rows {
		width = max(width, len(r.cells))
	}
	spanning := make([]string, len(rows))
	for index := range width {
		var own []string
		for level, r := range rows {
			if heading := r.at(index); heading != "" {
				spanning[level] = heading
				clear(spanning[level+1:])
				own = append(own, heading)
			}
		}
		c := &column{index: index}
		columns = append(columns, c)
		if len(own) == 0 {
			continue
		}
		c.heading = own[len(own)-1]
		for level := range rows {
			heading := strings.Join(strings.Fields(strings.Join(spanning[level:], " ")), " ")
			if m := meaningOf(heading); m.key != "" {
				c.meaning, c.heading = m, heading
				break
			}
		}
	}
	return columns
}

// takeUnitsRow uses the row below the header if it holds units and no exchanger.
func (s *sheet) takeUnitsRow() {
	if len(s.rows) == 0 {
		return
	}
	unitOf := func(c *column) string { return strings.Trim(unbracket(s.rows[0].at(c.index)), "-–") }
	filled, known := 0, 0
	for _, c := range s.columns {
		if unit := unitOf(c); unit != "" && c.hasUnit() {
			filled++
			if isUnit(unit) {
				known++
			}
		}
	}
	if 2*known <= filled {
		return
	}
	for _, c := range s.columns {
		if unit := unitOf(c); unit != "" && !strings.EqualFold(unit, "tag") {
			c.unit = unit
		}
	}
	s.rows = s.rows[1:]
}

func unbracket(text string) string {
	if parts := lastBrackets.FindStringSubmatch(text); parts != nil && parts[1] == "" {
		return parts[2] + parts[3]
	}
	return text
}

func (c *column) hasUnit() bool {
	return c.key != "" && !c.holdsUnits && (c.kind == quantityCell || c.kind == readingCell)
}

// all reports whether a column has filled cells, and all of them pass a test.
func (s *sheet) all(c *column, test func(string) bool) bool {
	passed := false
	for _, r := range s.rows {
		if text := r.at(c.index); !isBlank(text) && text != c.heading {
			if !test(text) {
				return false
			}
			passed = true
		}
	}
	return passed
}

var designKeys = strings.NewReplacer(".inlet", ".design_inlet", ".outlet", ".design_outlet", ".flow", ".design_flow")

// correctMeanings corrects the meaning of headings by what stands under them.
func (s *sheet) correctMeanings() {
	for _, c := range s.columns {
		sameKey := func(other *column) bool { return other != c && other.key == c.key && !other.holdsUnits }
		switch {
		case c.holdsUnits && !s.all(c, isUnit), c.key == "area" && c.unit == "" && s.all(c, func(text string) bool { return !isAmount(text) }):
			c.key = "" // A process unit or an area of the plant.
		case c.holdsUnits:
		case c.kind == sideCell && s.all(c, func(text string) bool { return sideNamed(text) == "" }):
			c.key, c.kind = strings.TrimSuffix(c.key, "side")+"fluid.type", fluidCell
			s.note(s.header, c, "taken as the name of the fluid, since no cell says shell, tube or plate")
		case c.kind == readingCell && strings.Count(c.key, ".") == 1 && slices.ContainsFunc(s.columns, sameKey) && s.all(c, isAmount):
			c.key, c.kind = designKeys.Replace(c.key), quantityCell // The datasheet's figure, beside the column of tags.
		}
	}
	if s.column("id") == nil {
		s.column("name").key = "id"
	}
}

// settleColumns leaves one column for each setting, and says which it passes over.
func (s *sheet) settleColumns() {
	for _, c := range s.columns {
		switch first := s.column(c.key); {
		case c.key == "" && c.heading != "":
			s.passOver(c)
		case c.key == "":
		case c.holdsUnits:
			s.lendUnits(c)
		case first == c:
		case c.kind == textCell || c.kind == arrangementCell || c.kind == fluidCell || !s.all(c, func(string) bool { return true }):
			s.note(s.header, c, fmt.Sprintf("passed over, since the column %s says the same", cell.Quote(first.heading)))
			c.key = ""
		default:
			s.fail(s.header, c, fmt.Sprintf("this means the same as the column %s; remove or rename one of them", cell.Quote(first.heading)))
		}
	}
}

// column returns the column with the best wording for a key, or nil.
func (s *sheet) column(key string) (best *column) {
	for _, c := range s.columns {
		if c.key == key && !c.holdsUnits && (best == nil || c.rank < best.rank) {
			best = c
		}
	}
	return best
}

func (s *sheet) lendUnits(from *column) {
	for _, c := range s.columns {
		isTemperature := strings.HasSuffix(c.key, "inlet") || strings.HasSuffix(c.key, "outlet")
		general := from.key == unitsOfTemperatures && isTemperature || from.key == unitsOfFlows && strings.HasSuffix(c.key, "flow")
		if c.hasUnit() && (c.key == from.key || from.key == unitsOfPrevious && c.index == from.index-1 || general && c.unit == "" && c.unitsFrom == nil) {
			c.unitsFrom = from
		}
	}
}

func (s *sheet) passOver(c *column) {
	var headings []string
	for _, known := range Columns() {
		if name, _, _ := strings.Cut(known.Heading, " ("); s.column(known.Key) == nil {
			headings = append(headings, name)
		}
	}
	message := "passed over, since hxmon has no such setting"
	name, _, _ := strings.Cut(c.heading, " (")
	if near := suggest.Nearest(name, headings, 1); len(near) > 0 {
		message += fmt.Sprintf("; if it means %q, call it so", near[0])
	}
	s.note(s.header, c, message)
}

package export

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/ingest/internal/layout"
	"github.com/hxmon/hxmon/internal/tabular/cell"
	"github.com/hxmon/hxmon/internal/tabular/table"
)

// skipped counts the rows with values that a scan left out, or could read only by assuming something.
type skipped struct {
	short, labelled, footer, unreadable, strays rowCount
	// rows counts those with a time, and longestShortRun the most short ones in a row.
	rows, longestShortRun int
}

type rowCount struct {
	count int
	first place
}

func (t *rowCount) add(line int, text string) {
	if t.count == 0 {
		t.first = placeOf(line, text)
	}
	t.count++
}

// fits checks a row of data against the header. A cell too many or too few may have moved values to the wrong tags.
func (s *scan) fits(cells []string) (bool, error) {
	s.skipped.rows++
	width := max(s.Layout.Width, len(s.Layout.Header.Cells))
	if len(cells) >= s.Layout.Width {
		s.shortRun = 0
		if len(cells) <= width || s.Sheet || layout.Filled(cells) <= s.Layout.Width {
			return true, nil
		}
		advice := "look for a stray separator"
		if s.Separator == ',' {
			advice = "numbers with a comma in them need quotes or another separator"
		}
		return false, s.badRow(cells, s.errorAt(s.line, "the row has %d cells but the table has %d columns; %s, "+
			"check --separator and --header-line, or leave such rows out with --skip-bad-rows", layout.Filled(cells), s.Layout.Width, advice))
	}
	if s.Separator == table.Spaces {
		return false, s.badRow(cells, s.errorAt(s.line, "the row has %d cells but the table has %d columns, and its spacing does not show which are empty; "+
			"export with commas or tabs, or leave such rows out with --skip-bad-rows", len(cells), s.Layout.Width))
	}
	s.shortRun++
	s.skipped.longestShortRun = max(s.skipped.longestShortRun, s.shortRun)
	if !s.Sheet && s.Layout.Kind != layout.Pairs {
		s.skipped.short.add(s.line, "")
	}
	return s.readShort, nil
}

// AcceptShortRows reports whether the last scan has changed how the table is read, so that it must be repeated.
// A rare short row has been cut off, but many show that the table leaves out empty cells at the end.
func (e *Export) AcceptShortRows() bool {
	// "Many" is at least 3 rows and one in 50, or 5 in a row: more than interrupted writes explain.
	const fewest, oneIn, longRun = 3, 50, 5
	short := e.skipped.short.count
	if e.readShort || (short < fewest || short*oneIn < e.skipped.rows) && e.skipped.longestShortRun < longRun {
		return false
	}
	e.readShort = true
	return true
}

func (s *scan) badRow(cells []string, problem error) error {
	if !s.options.SkipBadRows {
		return problem
	}
	s.skipped.unreadable.add(s.line, strings.Join(cells[:min(len(cells), 3)], " "))
	return nil
}

// untimedRow deals with a row that gives a group no time: a comment, a heading, a footer, or a fault.
func (s *scan) untimedRow(index int, cells []string, cause error) error {
	const longestFooter = 12 // Totals and statistics take a few rows. More rows without times are a fault.
	g, line := &s.groups[index], s.timelines[index]
	if layout.IsComment(cells) && (line.Clock == nil || line.Column == 0 || !g.hasNumbers(cells)) {
		return nil
	}
	if err := s.checkHeading(g, cells); err != nil || !g.hasNumbers(cells) {
		return err
	}
	if line.Clock == nil {
		s.skipped.labelled.add(s.line, layout.At(cells, 0))
		return nil
	}
	if errors.Is(cause, errOrder) && !s.dates.allRows {
		return ErrNewSpelling
	}
	problem := line.explain(s.line, cause)
	label := line.text + line.timeOfDay
	switch {
	case label != "" && !looksTimed(label):
		s.skipped.labelled.add(s.line, label)
	case s.options.SkipBadRows, label != "" && label[0]-'0' <= 9, !errors.Is(cause, errNoTime):
		return s.badRow(cells, problem)
	case s.footerLine == s.line:
	case len(s.footer) == longestFooter:
		return s.footer[0]
	default:
		s.footerLine = s.line
		s.footer = append(s.footer, problem)
		s.skipped.footer.add(s.line, label)
	}
	return nil
}

func (g *group) hasNumbers(cells []string) bool {
	return slices.ContainsFunc(g.values, func(v value) bool {
		number, _ := cell.CutUnit(layout.At(cells, v.Column))
		_, isState := cell.State(number)
		return isState || cell.IsNumber(number)
	})
}

// checkHeading makes sure that a header or a units row further down says the same as the first.
func (s *scan) checkHeading(g *group, cells []string) error {
	// In a table of pairs, most columns run out before the last row, which says nothing about the row.
	if s.Layout.TagColumn != layout.None || !s.timed || len(s.samples) > 0 || s.repeatsHeader(cells) {
		return nil
	}
	if s.headingLine != s.line {
		s.headingLine = s.line
		names := 0
		for _, text := range cells {
			if text != "" && !cell.IsNumber(text) && s.tags.MayName(table.Text(text)) {
				names++
			}
		}
		if names > 0 && names >= min(2, len(s.Tags())) && len(cells) > 1 {
			return s.secondTable(s.line)
		}
	}
	columns := make([]layout.Value, len(g.values))
	for i, v := range g.values {
		columns[i] = v.Value
	}
	if !layout.IsUnitsRow(cells, columns) {
		return nil
	}
	for _, v := range g.values {
		if _, err := s.checkUnit(v.series, layout.Unit{Text: layout.UnitText(table.Text(layout.At(cells, v.Column))), Line: s.line}); err != nil {
			return err
		}
	}
	return nil
}

func (e *Export) repeatsHeader(cells []string) bool {
	header := e.Layout.Header.Cells
	return slices.EqualFunc(cells[:layout.Filled(cells)], header[:layout.Filled(header)], func(a, b string) bool {
		return fold(table.Text(a)) == fold(b)
	})
}

func (e *Export) secondTable(line int) error {
	return e.errorAt(line, "a second table with other columns starts here; save each table as its own file, and name them all")
}

// unnamedRow deals with a row of a long table that names no series.
func (s *scan) unnamedRow(cells []string) error {
	if layout.IsComment(cells) || s.Layout.Kind == layout.Influx {
		return nil
	}
	g := &s.groups[0]
	name := layout.At(cells, s.Layout.TagColumn)
	if timed := looksTimed(layout.At(cells, g.clock.Column)); g.hasNumbers(cells) && timed && name == "" {
		return s.badRow(cells, s.errorAt(s.line, "the row has a value but no tag in %s; mend it, or leave such rows out with --skip-bad-rows",
			s.Layout.Label(s.Layout.TagColumn)))
	}
	return nil
}

// isPoint reports whether a row with no time is a test point, and not a heading or a total.
func (s *scan) isPoint(cells []string) bool {
	isTotal := slices.ContainsFunc(cells, func(text string) bool { return slices.Contains(totalWords, fold(strings.TrimSuffix(text, ":"))) })
	s.timed = s.timed || s.groups[0].hasNumbers(cells)
	return !isTotal && !layout.IsComment(cells) && s.groups[0].hasNumbers(cells) && !s.repeatsHeader(cells)
}

var totalWords = strings.Fields("total totals sum average avg mean summe mittelwert")

// Warnings says what was left out of the last scan, or could read only by assuming something.
func (e *Export) Warnings() []string {
	warnings := slices.Clone(e.warnings)
	add := func(t rowCount, what string) {
		if t.count == 0 {
			return
		}
		text := fmt.Sprintf("line %d", t.first.line)
		if t.first.text != "" {
			text += " (" + cell.Quote(t.first.text) + ")"
		}
		if t.count > 1 {
			text += fmt.Sprintf(" and %d more", t.count-1)
		}
		warnings = append(warnings, text+": "+what)
	}
	if e.readShort {
		add(e.skipped.short, "fewer cells than the header; the missing ones are taken to be empty, at the end")
	} else {
		add(e.skipped.short, "left out as cut short, with fewer cells than the header")
	}
	add(e.skipped.labelled, "left out, with a word in place of a time")
	add(e.skipped.footer, "left out as a footer")
	add(e.skipped.unreadable, "left out as unreadable")
	add(e.skipped.strays, "left out, with a stray time far from all the others")
	return warnings
}

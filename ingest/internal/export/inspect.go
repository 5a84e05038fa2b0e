package export

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/ingest/internal/layout"
	"github.com/hxmon/hxmon/internal/model/units"
	"github.com/hxmon/hxmon/internal/tabular/cell"
	"github.com/hxmon/hxmon/internal/tabular/table"
)

// maxSeries bounds the memory that a column of values, mistaken for one of tags, can take.
const maxSeries = 500_000

// Inspect reads as far as it must to learn the table's tags and flags, and how its dates and numbers are written.
func (e *Export) Inspect(ctx context.Context) error {
	e.dates.given, e.marks.mark = cmp.Or(e.options.Order, e.Layout.Order), e.options.Mark
	if len(e.groups) == 0 {
		return nil
	}
	needsAllRows := e.Layout.TagColumn != layout.None || len(e.flags) > 0
	return e.eachRow(ctx, func(rows *table.Rows, cells []string) (bool, error) {
		if !layout.IsComment(cells) {
			for i := range e.groups {
				if err := e.inspectGroup(&e.groups[i], rows.Line, cells); err != nil {
					return false, err
				}
			}
		}
		return needsAllRows || e.marks.mark == 0 || !e.dates.enough(), nil
	})
}

func (e *Export) inspectGroup(g *group, line int, cells []string) error {
	if g.clock != nil && !looksTimed(layout.At(cells, g.clock.Column)) && (!e.options.Layout.Untimed || e.Layout.Kind != layout.Wide) {
		if e.Layout.Kind == layout.Long && e.Layout.Header.Line > 0 && layout.IsLongHeader(cells) && !e.repeatsHeader(cells) {
			return e.secondTable(line)
		}
		return nil
	}
	for i := range g.values {
		v := &g.values[i]
		series, err := e.seriesOf(v, line, cells)
		if series == nil || !series.candidate {
			return err
		}
		for _, flag := range v.flags {
			flag.note(line, layout.At(cells, flag.column))
		}
		if text := layout.At(cells, v.Column); e.marks.mark == 0 && strings.ContainsAny(text, ".,") {
			e.marks.note(line, text, func() bool { return e.isTemperature(series) })
		}
	}
	if !e.dates.enough() {
		e.noteDate(g, line, cells)
	}
	if g.clock == nil {
		return nil
	}
	text := layout.At(cells, g.clock.Column)
	if e.firstTime.line == 0 {
		e.firstTime = placeOf(line, text)
	}
	if e.marks.mark == 0 && g.clock.NumericTime.Elapsed {
		e.marks.note(line, text, func() bool { return false })
	}
	return nil
}

// looksTimed tells a row of data from a heading or a footer without the cost of reading its time.
func looksTimed(text string) bool { return strings.ContainsAny(text, "0123456789") }

// seriesOf returns the series of a column, or finds or adds the one that the row names.
func (e *Export) seriesOf(v *value, line int, cells []string) (*Series, error) {
	if v.series != nil {
		return v.series, nil
	}
	name := layout.At(cells, e.Layout.TagColumn)
	series := e.byName[name]
	if series == nil {
		if len(e.Series) == maxSeries {
			return nil, e.errorAt(line, "there are more than the limit of %d tags; is %s the column of tags? Name it with --tag-column",
				maxSeries, e.Layout.Label(e.Layout.TagColumn))
		}
		if name == "" {
			return nil, nil
		}
		name = strings.Clone(name)
		series = e.addSeries(table.Text(name), layout.None, slices.Clone(v.Units))
		e.byName[name] = series
	}
	const mostUnits = 8
	if unit := layout.UnitText(layout.At(cells, e.Layout.UnitColumn)); unit != "" && len(series.Units) < mostUnits {
		unit = table.Text(unit)
		if !slices.ContainsFunc(series.Units, func(known layout.Unit) bool { return known.Text == unit }) {
			series.Units = append(series.Units, layout.Unit{Text: strings.Clone(unit), Line: line})
		}
	}
	return series, nil
}

func (e *Export) isTemperature(series *Series) bool {
	tags, _ := e.tags.match(series.Name)
	unit, _ := units.Identify(e.tags.list[tags[0]].Unit)
	return unit.Kind == units.Temperature
}

// Decide matches the table's names to the config's tags, and decides how to read it or says what is ambiguous.
// Tables of one run that have the same form share their evidence.
func (e *Export) Decide(all []*Export) error {
	if err := e.bind(); err != nil {
		return err
	}
	for i := range e.groups {
		e.groups[i].values = slices.DeleteFunc(e.groups[i].values, func(v value) bool { return v.series != nil && len(v.series.tags) == 0 })
	}
	e.groups = slices.DeleteFunc(e.groups, func(g group) bool { return len(g.values) == 0 })
	if len(e.Tags()) == 0 {
		e.groups = nil
		return nil
	}
	return cmp.Or(e.decideOrder(all), e.decideMark(all), e.decideFlags(), e.checkUnits())
}

// sameForm reports whether two tables seem to come from one program.
func (e *Export) sameForm(other *Export) bool {
	return other.Separator == e.Separator && other.Layout.Kind == e.Layout.Kind
}

// commonMark returns the decimal mark that the tables of the same form show, if they agree.
func (e *Export) commonMark(all []*Export) (common cell.Mark) {
	for _, other := range all {
		switch mark := other.marks.mark; {
		case mark == 0, !e.sameForm(other):
		case common != 0 && mark != common:
			return 0
		default:
			common = mark
		}
	}
	return common
}

// markEvidence gathers what a table's numbers show about its decimal mark.
type markEvidence struct {
	mark cell.Mark
	// ambiguous is the first number that reads both ways, and ambiguousComma the first such with a comma.
	ambiguous, ambiguousComma place
	// votes counts the temperatures that are believable only if their mark is a decimal one.
	votes    int
	votedFor cell.Mark
}

func (m *markEvidence) note(line int, text string, isTemperature func() bool) {
	// No process is hotter than this in any unit, and this many such values in a row are no slip.
	const hottest, convincing = 4000, 20
	text, _ = cell.CutUnit(table.Text(text))
	withPoint, pointReads := cell.Number(text, cell.Point)
	withComma, commaReads := cell.Number(text, cell.Comma)
	written := cell.Point
	if strings.Contains(text, ",") {
		written = cell.Comma
	}
	switch {
	case pointReads && !commaReads:
		m.mark = cell.Point
	case commaReads && !pointReads:
		m.mark = cell.Comma
	case withPoint != withComma:
		if m.ambiguous.line == 0 {
			m.ambiguous = placeOf(line, text)
		}
		if m.ambiguousComma.line == 0 && written == cell.Comma {
			m.ambiguousComma = placeOf(line, text)
		}
		if max(withPoint, withComma) > hottest && isTemperature() {
			if m.votedFor != written {
				m.votedFor, m.votes = written, 0
			}
			m.votes++
			if m.votes == convincing {
				m.mark = written
			}
		}
	}
}

func (e *Export) decideMark(all []*Export) error {
	const enoughInSmallFile = 2
	m := &e.marks
	doubt := m.ambiguous
	// Among commas that separate, and in a workbook's cells, a point is a decimal point.
	if e.Separator == ',' {
		doubt = m.ambiguousComma
	}
	switch {
	case m.mark != 0:
		e.mark = m.mark
	case m.votes >= enoughInSmallFile:
		e.mark = m.votedFor
	case doubt.line == 0:
		e.mark = cell.Point
	default:
		e.mark = e.commonMark(all)
	}
	if e.mark == 0 {
		return e.errorAt(doubt.line, "%s may have a decimal mark or a thousands separator, and no other number shows which; "+
			"name the decimal mark with --decimal point or --decimal comma", cell.Quote(doubt.text))
	}
	return nil
}

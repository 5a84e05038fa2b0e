package export

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/ingest/internal/layout"
	"github.com/hxmon/hxmon/internal/model/sample"
	"github.com/hxmon/hxmon/internal/tabular/cell"
	"github.com/hxmon/hxmon/internal/tabular/table"
)

// BadWords counts, for each tag of the config, what stood in place of a good value.
type BadWords []map[string]int

func (b BadWords) add(tag int32, word string) {
	const mostWords, other = 20, "others"
	if b[tag] == nil {
		b[tag] = map[string]int{}
	}
	if b[tag][word] == 0 && len(b[tag]) >= mostWords {
		word = other
	}
	// Assigning to a key replaces it, so every one is copied out of its chunk.
	b[tag][strings.Clone(word)]++
}

// scan is one pass over a table.
type scan struct {
	*Export
	bad       BadWords
	timelines []*timeline
	lastTimes []lastTime
	samples   []sample.Sample
	line      int
	// plain is set for a table that the quick paths can read.
	plain []plainColumn
	// timed is set once a row has had a time. Rows before that belong to the header.
	timed bool
	// footer holds rows with values and no time. They are an error if more data follow.
	footer   []error
	shortRun int
	// footerLine and headingLine keep a row with many groups from being looked at once for each.
	footerLine, headingLine int
	// agreedUnits holds the unit last seen after each series' values.
	agreedUnits map[*Series]string
}

// Scan hands over the samples of each row, in the table's order. The slice is reused. With no BadWords
// to fill it leaves the values unread, which is quicker. A sample with no time has the Time zero.
func (e *Export) Scan(ctx context.Context, bad BadWords, emit func([]sample.Sample) error) error {
	e.skipped = skipped{}
	s := &scan{Export: e, bad: bad, lastTimes: make([]lastTime, len(e.groups)), agreedUnits: map[*Series]string{}}
	for _, g := range e.groups {
		s.timelines = append(s.timelines, e.newTimeline(g.clock))
	}
	for _, series := range e.Series {
		series.lastTime = lastTime{}
	}
	s.plain = e.plainColumns()
	err := e.eachRow(ctx, func(rows *table.Rows, cells []string) (bool, error) {
		s.line, s.samples = rows.Line, s.samples[:0]
		if bad == nil && s.plain != nil {
			if s.readTimeOnly(rows) {
				return true, emit(s.samples)
			}
			cells = rows.Cells
		}
		if err := s.row(cells); err != nil || len(s.samples) == 0 {
			return true, err
		}
		return true, emit(s.samples)
	})
	if err == nil && len(s.footer) > 0 && !s.timed {
		return s.footer[0]
	}
	return err
}

func (s *scan) row(cells []string) error {
	fitted := false
	for i := range s.groups {
		g, own := &s.groups[i], &s.lastTimes[i]
		var named *Series
		if s.Layout.TagColumn != layout.None {
			named = s.byName[layout.At(cells, s.Layout.TagColumn)]
			if named == nil {
				return s.unnamedRow(cells)
			} else if len(named.tags) == 0 {
				return nil
			}
			own = &named.lastTime
		}
		at, ok, err := s.timeOf(i, cells, own)
		if err != nil {
			return err
		}
		if !ok {
			continue
		}
		if !fitted {
			fitted, err = s.fits(cells)
			if !fitted {
				return err
			}
		}
		if s.readPlain(at, cells) {
			return nil
		}
		if err := s.readValues(g, named, at, cells); err != nil {
			return err
		}
	}
	return nil
}

// timeOf returns false for a row that holds no data for the group.
func (s *scan) timeOf(index int, cells []string, own *lastTime) (at int64, ok bool, err error) {
	line := s.timelines[index]
	cause := errNoTime
	if line.Clock != nil {
		at, cause = line.instant(cells, own)
	}
	switch {
	case cause != nil && !errors.Is(cause, errOrder) && s.options.Layout.Untimed && s.Layout.Kind == layout.Wide && s.isPoint(cells):
		return 0, true, nil
	case cause != nil:
		return 0, false, s.untimedRow(index, cells, cause)
	case len(s.footer) > 0 && s.Layout.Kind != layout.Pairs:
		return 0, false, s.footer[0]
	case at < s.From || at > s.To:
		s.skipped.strays.add(s.line, line.text)
		return 0, false, nil
	}
	s.timed = true
	return at, true, nil
}

func (s *scan) readValues(g *group, named *Series, at int64, cells []string) error {
	for i := range g.values {
		v := &g.values[i]
		series, text, badWord := v.series, layout.At(cells, v.Column), ""
		for _, flag := range v.flags {
			if written := layout.At(cells, flag.column); flag.rejects(written) {
				badWord = "quality " + written
			}
		}
		// An empty cell says nothing, but a row that is there for one tag says that it had no value.
		if series == nil {
			series = named
		} else if text == "" && badWord == "" {
			continue
		}
		var value float64
		if s.bad != nil && badWord == "" {
			var err error
			if value, badWord, err = s.readValue(series, text); err != nil {
				return err
			}
		}
		for _, tag := range series.tags {
			s.samples = append(s.samples, sample.Sample{Time: at, Value: value, Tag: tag})
			if badWord != "" && s.bad != nil {
				s.samples[len(s.samples)-1].Quality = sample.Bad
				s.bad.add(tag, table.Text(badWord))
			}
		}
	}
	return nil
}

// readValue returns a cell's value, or else the word under which to count it as bad.
func (s *scan) readValue(series *Series, text string) (value float64, badWord string, err error) {
	if value, ok := cell.Number(text, s.mark); ok {
		return value, "", nil
	}
	if value, ok := cell.State(table.Text(text)); ok && s.isState(series) {
		return value, "", nil
	}
	number, unit := cell.CutUnit(table.Text(text))
	if unit != "" && s.agreedUnits[series] != unit {
		if _, err := s.checkUnit(series, layout.Unit{Text: unit, Line: s.line}); err != nil {
			return 0, "", err
		}
		s.agreedUnits[series] = unit
	}
	if value, ok := cell.Number(number, s.mark); ok {
		return value, "", nil
	}
	if _, withOther := cell.Number(number, s.mark.Other()); withOther && s.options.Mark == 0 {
		return 0, "", s.errorAt(s.line, "%s for %s has a decimal %s, but other numbers have a decimal %s; "+
			"name the right one with --decimal, and the rest count as bad samples", cell.Quote(text), cell.Quote(series.Name), s.mark.Other(), s.mark)
	}
	const longestWord = 40
	return 0, cmp.Or(text[:min(len(text), longestWord)], "empty"), nil
}

// Large histories are nearly always a column a tag, with a number in every cell. Such rows take the two
// quick paths below, and any other row the general one.

// plainColumn is a column of values with no quality flags.
type plainColumn struct{ column, tag int32 }

// plainColumns returns nil unless the table has one clock and only plain columns.
func (e *Export) plainColumns() (columns []plainColumn) {
	if e.Layout.Kind != layout.Wide || len(e.groups) != 1 || e.groups[0].clock == nil {
		return nil
	}
	for _, v := range e.groups[0].values {
		if len(v.flags) > 0 {
			return nil
		}
		for _, tag := range v.series.tags {
			columns = append(columns, plainColumn{int32(v.Column), tag})
		}
	}
	return columns
}

// rowOfSamples returns a sample for each plain column, without its value.
func (s *scan) rowOfSamples(at int64) []sample.Sample {
	s.samples = slices.Grow(s.samples[:0], len(s.plain))
	samples := s.samples[:len(s.plain)]
	for i, column := range s.plain {
		next := &samples[i]
		next.Time, next.Tag, next.Quality = at, column.tag, sample.Good
	}
	return samples
}

// readTimeOnly reads a full row from its time alone, for a pass that needs no values.
func (s *scan) readTimeOnly(rows *table.Rows) bool {
	line := s.timelines[0]
	rows.SplitOnlyStart(line.Last()+1, s.Layout.Width)
	if rows.Partial && len(s.footer) == 0 {
		// A row that takes the general path after all must find the timeline as it was.
		own, fold := s.lastTimes[0], line.fold
		if at, err := line.instant(rows.Cells, &s.lastTimes[0]); err == nil && at >= s.From && at <= s.To {
			s.samples, s.timed, s.shortRun = s.rowOfSamples(at), true, 0
			s.skipped.rows++
			return true
		}
		s.lastTimes[0], line.fold = own, fold
	}
	rows.SplitAll()
	return false
}

// readPlain reads a row in which every value is a number.
func (s *scan) readPlain(at int64, cells []string) bool {
	if s.plain == nil || s.bad == nil || len(cells) < s.Layout.Width {
		return false
	}
	samples, mark := s.rowOfSamples(at), s.mark
	for i, column := range s.plain {
		value, ok := cell.Number(cells[column.column], mark)
		if !ok {
			return false
		}
		samples[i].Value = value
	}
	s.samples = samples
	return true
}

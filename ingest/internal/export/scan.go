package export

import (
	"context"
	"strings"

	"github.com/hxmon/hxmon/ingest/internal/cell"
	"github.com/hxmon/hxmon/ingest/internal/layout"
	"github.com/hxmon/hxmon/ingest/internal/table"
	"github.com/hxmon/hxmon/internal/model/sample"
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
	tracks    []track
	samples   []sample.Sample
	line      int
	// plain is set for a table that the quick paths can read.
	plain []plainColumn
	// timed is set once a row has had a time. Rows before that belong to the header.
	timed bool
	// footer holds rows with values and no time. They are an error if more data follow.
	footer      []error
	footerStart place
	shortRun    int
	// footerLine and headingLine keep a row with many groups from being looked at once for each.
	footerLine, headingLine int
	// agreedUnits holds the unit last seen after each series' values.
	agreedUnits map[*Series]string
}

// Scan hands over the samples of each row, in the table's order. The slice is reused. With no BadWords
// to fill it leaves the values unread, which is quicker. A sample with no time has the Time zero.
func (e *Export) Scan(ctx context.Context, bad BadWords, emit func([]sample.Sample) error) error {
	e.skipped = skipped{}
	s := &scan{Export: e, bad: bad, tracks: make([]track, len(e.groups)), agreedUnits: map[*Series]string{}}
	for _, g := range e.groups {
		s.timelines = append(s.timelines, e.newTimeline(g.clock))
	}
	for _, series := range e.Series {
		series.track = track{}
	}
	s.plain = e.plainColumns()
	err := e.eachRow(ctx, func(rows *table.Rows, cells []string) (bool, error) {
		s.line, s.samples = rows.Line, s.samples[:0]
		if bad == nil && s.plain != nil {
			if s.glance(rows) {
				return true, emit(s.samples)
			}
			cells = rows.Cells
		}
		if err := s.row(cells); err != nil || len(s.samples) == 0 {
			return true, err
		}
		return true, emit(s.samples)
	})
	if err == nil && len(s.footer) > 0 {
		if !s.timed {
			return s.footer[0]
		}
		e.skipped.footer = tally{len(s.footer), s.footerStart}
	}
	return err
}

func (s *scan) row(cells []string) error {
	fitted := false
	for i := range s.groups {
		g, own := &s.groups[i], &s.tracks[i]
		var named *Series
		if s.Layout.TagColumn != layout.None {
			if named = s.byName[layout.At(cells, s.Layout.TagColumn)]; named == nil {
				return s.unnamedRow(cells)
			} else if len(named.tags) == 0 {
				return nil
			}
			own = &named.track
		}
		at, ok, err := s.timeOf(i, cells, own)
		if err != nil {
			return err
		}
		if !ok {
			continue
		}
		if !fitted {
			if fitted, err = s.fits(cells); !fitted {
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
func (s *scan) timeOf(index int, cells []string, own *track) (at int64, ok bool, err error) {
	line := s.timelines[index]
	cause := errNoTime
	if line.Clock != nil {
		at, cause = line.instant(cells, own)
	}
	switch {
	case cause != nil && s.options.Layout.Untimed && s.Layout.Kind == layout.Wide && s.isPoint(cells):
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
		series, text, objection := v.series, layout.At(cells, v.Column), ""
		for _, flag := range v.flags {
			if written := layout.At(cells, flag.column); flag.rejects(written) {
				objection = "quality " + written
			}
		}
		// An empty cell says nothing, but a row that is there for one tag says that it had no value.
		if series == nil {
			series = named
		} else if text == "" && objection == "" {
			continue
		}
		value, good := 0.0, objection == ""
		if s.bad != nil && good {
			if value, good = cell.Number(text, s.mark); !good {
				var err error
				if value, objection, err = s.oddValue(series, text); err != nil {
					return err
				}
				good = objection == ""
			}
		}
		for _, tag := range series.tags {
			s.samples = append(s.samples, sample.Sample{Time: at, Value: value, Tag: tag})
			if !good && s.bad != nil {
				s.samples[len(s.samples)-1].Quality = sample.Bad
				s.bad.add(tag, table.Text(objection))
			}
		}
	}
	return nil
}

// oddValue reads a cell that is no plain number. It returns the value after all, or the word to count it under.
func (s *scan) oddValue(series *Series, text string) (value float64, objection string, err error) {
	number, unit := splitValue(table.Text(text))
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
	if text == "" {
		text = "empty"
	}
	return 0, text[:min(len(text), longestWord)], nil
}

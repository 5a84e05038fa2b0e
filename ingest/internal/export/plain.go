package export

import (
	"slices"

	"github.com/hxmon/hxmon/ingest/internal/cell"
	"github.com/hxmon/hxmon/ingest/internal/layout"
	"github.com/hxmon/hxmon/ingest/internal/table"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// Large histories are nearly always a column a tag, with a number in every cell. Such rows take the two
// quick paths of this file, and any other row the general one.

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

// glance reads a full row from its time alone, for a pass that needs no values.
func (s *scan) glance(rows *table.Rows) bool {
	line := s.timelines[0]
	rows.Glance(line.Last()+1, s.Layout.Width)
	if rows.Glanced && len(s.footer) == 0 {
		// A row that takes the general path after all must find the timeline as it was.
		own, fold := s.tracks[0], line.fold
		if at, err := line.instant(rows.Cells, &s.tracks[0]); err == nil && at >= s.From && at <= s.To {
			s.samples, s.timed, s.shortRun = s.rowOfSamples(at), true, 0
			s.skipped.rows++
			return true
		}
		s.tracks[0], line.fold = own, fold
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

package layout

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/internal/tabular/cell"
)

// The columns of the rows that a Series returns.
const (
	seriesName = iota
	seriesTime
	seriesValue
	seriesQuality
	seriesUnit
	seriesWidth
)

func isInfluxHeader(cells []string) bool {
	return slices.Contains(cells, "_time") && slices.Contains(cells, "_value")
}

func detectInflux(rows []Row) *Layout {
	at := slices.IndexFunc(rows, func(row Row) bool { return isInfluxHeader(row.Cells) })
	if at < 0 {
		return nil
	}
	clock := &Clock{Column: seriesTime, TimeOfDay: None, Offset: None}
	if at+1 < len(rows) {
		value, _ := cell.Number(At(rows[at+1].Cells, slices.Index(rows[at].Cells, "_time")), cell.Point)
		clock.NumericTime, _ = cell.EpochOf(value)
	}
	return &Layout{
		Kind: Influx, Header: Row{Cells: []string{"series", "_time", "_value", "quality", "unit"}},
		Width: seriesWidth, TagColumn: seriesName, UnitColumn: seriesUnit,
		Groups: []Group{{clock, []Value{{Column: seriesValue, Flags: []Flag{{Column: seriesQuality, Name: "quality"}}}}}},
	}
}

// Series turns the tables of an InfluxDB annotated CSV, each with its own columns, into rows of one form.
type Series struct {
	wanted func(string) bool
	// header and defaults belong to the table being read.
	header, defaults []string
	columns          [seriesWidth]int
	// keys are the columns that tell series apart: the measurement, the tags, and the field last.
	keys []int
	// key and name are those of the last row.
	key  []string
	name string
	// owners holds the series that each name of the config was found in.
	owners map[string]string
	row    [seriesWidth]string
}

// NewSeries starts a pass. Wanted is as in Options.
func NewSeries(wanted func(string) bool) *Series {
	return &Series{wanted: wanted, owners: map[string]string{}}
}

// Flatten returns nil for a row that holds no sample.
func (s *Series) Flatten(cells []string) ([]string, error) {
	switch {
	case cells[0] == "#default":
		s.defaults = slices.Clone(cells)
		return nil, nil
	case IsComment(cells):
		return nil, nil
	case isInfluxHeader(cells):
		s.startTable(slices.Clone(cells))
		return nil, nil
	case slices.Contains(cells, "error") && slices.Contains(cells, "reference"):
		return nil, errors.New("the query failed part of the way, so the export is incomplete; run it again")
	case s.header == nil, Filled(cells) == 0:
		return nil, nil
	case len(cells) != len(s.header):
		return nil, fmt.Errorf("the row has %d cells but its table has %d columns", len(cells), len(s.header))
	}
	changed := false
	for i, column := range s.keys {
		if text := s.at(cells, column); text != s.key[i] {
			s.key[i], changed = text, true
		}
	}
	if changed {
		if err := s.nameSeries(); err != nil {
			return nil, err
		}
	}
	for i, column := range s.columns {
		s.row[i] = s.at(cells, column)
	}
	s.row[seriesName] = s.name
	return s.row[:], nil
}

func (s *Series) at(cells []string, column int) string {
	if text := At(cells, column); text != "" {
		return text
	}
	return At(s.defaults, column)
}

func (s *Series) startTable(header []string) {
	s.header, s.keys, s.name = header, []int{slices.Index(header, "_measurement")}, ""
	s.columns = [seriesWidth]int{None, slices.Index(header, "_time"), slices.Index(header, "_value"), None, None}
	for column, name := range header {
		switch {
		case key(name) == "quality":
			s.columns[seriesQuality] = column
		case isRole(unitHeadings, name):
			s.columns[seriesUnit] = column
		// The host is that of the collector, and changes when the collector moves.
		case name != "" && name[0] != '_' && name != "result" && name != "table" && name != "host":
			s.keys = append(s.keys, column)
		}
	}
	s.keys = append(s.keys, slices.Index(header, "_field"))
	s.key = make([]string, len(s.keys))
}

// nameSeries calls the series by the first of its possible names that the config uses, else by its full name.
func (s *Series) nameSeries() error {
	full := strings.Join(slices.DeleteFunc(slices.Clone(s.key), func(part string) bool { return part == "" }), "/")
	field, owners := s.key[len(s.key)-1], s.key[:len(s.key)-1]
	names := []string{full}
	for _, owner := range owners {
		names = append(names, owner+"/"+field, owner+"."+field)
	}
	names = append(names, field)
	if !isRole(qualityHeadings, field) && !isRole(unitHeadings, field) && !isRole(timeWords, field) {
		names = append(names, owners...)
	}
	s.name = full
	if at := slices.IndexFunc(names, s.wanted); at >= 0 {
		s.name = names[at]
		if other, taken := s.owners[s.name]; taken && other != full {
			return fmt.Errorf("%s could mean the series %q or %q; write the right one as the tag's column in the config", cell.Quote(s.name), other, full)
		}
		s.owners[strings.Clone(s.name)] = strings.Clone(full)
	}
	return nil
}

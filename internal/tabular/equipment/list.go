// Package equipment reads a list of exchangers, a row each, from a CSV file or a workbook. It turns each row into the
// settings that the exchanger would have in a config, so the config's own reader checks them.
package equipment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
	"go.yaml.in/yaml/v3"

	"github.com/hxmon/hxmon/internal/tabular/cell"
	"github.com/hxmon/hxmon/internal/tabular/table"
)

// A list is held in memory. These limits are far beyond any plant's.
const maxColumns, maxCells = 1000, 2_000_000

// Options override what would be detected. The zero value detects everything.
type Options struct {
	Sheet, Encoding string
	Mark            cell.Mark
}

// Remark is a note on a place in the list, or a mistake there.
type Remark struct {
	// Row and Column count from 1, and are 0 where the remark is about none. Place says the same to a person, with the sheet.
	Row, Column    int
	Place, Message string
}

// List is the sheets of a file that list exchangers.
type List struct {
	// Notes and Mistakes grow as the rows are read.
	Notes, Mistakes []Remark
	sheets          []*sheet
}

type sheet struct {
	*List
	source  *table.Table
	header  row
	rows    []row
	columns []*column
	// mark is 0 and dateOrder empty where the sheet does not show them.
	mark      cell.Mark
	dateOrder cell.Order
	// noted holds the columns that have had their one note about cells.
	noted map[*column]bool
}

type row struct {
	number int
	cells  []string
}

func (r row) at(index int) string {
	if index >= len(r.cells) {
		return ""
	}
	return r.cells[index]
}

// Open reads a file and finds the header of each sheet that has one.
func Open(path string, options Options) (_ *List, err error) {
	var tempDir table.TempDir
	defer func() { err = errors.Join(err, tempDir.Remove()) }()
	list := &List{}
	var known []int
	// A list has too few numbers to show its separator, so each is tried, and the headings decide.
	for _, separator := range []string{"", "tab", "semicolon", "comma", "pipe"} {
		sheets, counts, err := list.readSheets(path, table.Options{
			Sheet: options.Sheet, Encoding: options.Encoding, Separator: separator, Percentages: true, Names: []string{"°C", "°F", "℃", "m²"},
		}, &tempDir)
		if err != nil && separator == "" {
			return nil, err
		}
		if err == nil && (known == nil || counts[0] > known[0]) {
			list.sheets, known = sheets, counts
		}
		if list.sheets[0].source.Sheet {
			break
		}
	}
	if slices.Max(known) == 0 {
		return nil, fmt.Errorf("%s: no row is a header with a column such as \"Equipment\" or \"Tag\"; 'hxmon init --out list.xlsx' writes a list to fill in", path)
	}
	all := list.sheets
	list.sheets = nil
	for i, s := range all {
		// A sheet of notes or of cleanings may well have a column or two that a list has.
		if 2*known[i] <= slices.Max(known) {
			if len(s.rows) > 0 && s.source.SheetName != HelpSheet {
				s.note(row{}, nil, "passed over, since it does not look like a list of exchangers")
			}
			continue
		}
		s.takeUnitsRow()
		s.correctMeanings()
		s.settleColumns()
		s.findNotation(options.Mark)
		list.sheets = append(list.sheets, s)
	}
	return list, nil
}

// HelpSheet is the sheet of a blank list that names the further columns.
const HelpSheet = "Further columns"

// readSheets returns each table of the file, and how many of its columns are known.
func (l *List) readSheets(path string, options table.Options, tempDir *table.TempDir) (sheets []*sheet, known []int, err error) {
	tables, err := table.Open(context.Background(), path, options, tempDir)
	for _, source := range tables {
		s := &sheet{List: l, source: source, noted: map[*column]bool{}}
		if err := s.readRows(); err != nil {
			return nil, nil, fmt.Errorf("%s: %w", source.Name, err)
		}
		sheets, known = append(sheets, s), append(known, s.findHeader())
	}
	return sheets, known, err
}

func (s *sheet) readRows() error {
	rows, err := s.source.Rows()
	if err != nil {
		return err
	}
	defer rows.Close()
	for total := 0; rows.Next(); {
		r := row{number: rows.Line}
		for i, text := range rows.Cells {
			text = strings.TrimFunc(table.Text(text), isInvisible)
			if text != "" {
				r.cells = append(append(r.cells, make([]string, i-len(r.cells))...), strings.ReplaceAll(text, "\t", " "))
			}
		}
		total += len(r.cells)
		if len(r.cells) > maxColumns || total > maxCells {
			return fmt.Errorf("row %d: a list may have %d columns and %d cells; is this a list of exchangers?", r.number, maxColumns, maxCells)
		}
		if len(r.cells) > 0 {
			s.rows = append(s.rows, r)
		}
	}
	return rows.Err()
}

// Each visits the settings of each exchanger. Missing says, for the path of a setting that is absent, where in the
// list it belongs and what to do about it. Its advice is empty if no column could give the setting.
func (l *List) Each(visit func(settings *yaml.Node, missing func(path string) (at Remark, advice string))) {
	for _, s := range l.sheets {
		for _, r := range s.rows {
			before := len(l.Mistakes)
			if !s.isExchanger(r) {
				continue
			}
			// The config's reader would only add that the cells with mistakes are missing.
			if e := s.convert(r); len(l.Mistakes) == before {
				visit(e.root, e.missing)
			}
		}
	}
}

// isExchanger tells an exchanger's row from a heading, a total or a footnote.
func (s *sheet) isExchanger(r row) bool {
	id, filled, settings := s.column("id"), 0, 0
	for index, text := range r.cells {
		if !isBlank(text) {
			filled++
			if index < len(s.columns) && s.columns[index].key != "" {
				settings++
			}
		}
	}
	name := r.at(id.index)
	isTotal := slices.ContainsFunc(r.cells[:min(len(r.cells), id.index+2)], func(text string) bool {
		return slices.Contains([]string{"total", "totals", "sum", "summe"}, strings.ToLower(strings.TrimSuffix(text, ":")))
	})
	isPhrase := strings.Contains(name, " ") || !strings.ContainsAny(name, "0123456789")
	switch {
	case settings == 0, isTotal, slices.Equal(r.cells, s.header.cells), name != "" && name == id.heading:
	case filled == 1 && isPhrase && len(s.columns) > 1:
		s.note(r, nil, "passed over as a heading or a footnote, since only one cell is filled")
	case len(r.cells) > len(s.columns) && !s.source.Sheet:
		s.fail(r, nil, fmt.Sprintf("the row has %d cells but the header has %d; put a cell that holds the separator in quotes", len(r.cells), len(s.columns)))
	case isBlank(name):
		s.fail(r, id, "the row has settings but names no exchanger")
	default:
		return true
	}
	return false
}

func (s *sheet) remark(r row, c *column, message string) Remark {
	remark := Remark{Row: r.number, Message: message}
	var parts []string
	if s.source.Sheet {
		parts = append(parts, "sheet "+strconv.Quote(s.source.SheetName))
	}
	if r.number > 0 {
		parts = append(parts, fmt.Sprint("row ", r.number))
	}
	if c != nil {
		remark.Column = c.index + 1
		letters, _ := excelize.ColumnNumberToName(remark.Column) // A list has fewer columns than a sheet may.
		parts = append(parts, fmt.Sprintf("column %s (%s)", letters, cell.Quote(cmp.Or(c.heading, "no heading"))))
	}
	remark.Place = strings.Join(parts, ", ")
	return remark
}

func (s *sheet) note(r row, c *column, message string) {
	s.Notes = append(s.Notes, s.remark(r, c, message))
}

// noteOnce keeps a note that would hold for many rows to the first.
func (s *sheet) noteOnce(r row, c *column, message string) {
	if !s.noted[c] {
		s.noted[c] = true
		s.note(r, c, message)
	}
}

func (s *sheet) fail(r row, c *column, message string) {
	s.Mistakes = append(s.Mistakes, s.remark(r, c, message))
}

package report

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/units"
)

// The number formats of cells. Text has its own, so that editing a cell such as =1+1 makes no formula of it.
const (
	textFormat = "@"
	dateFormat = "yyyy-mm-dd"
	timeFormat = "yyyy-mm-dd hh:mm"
	// textFormatID is the number that ECMA-376 gives to the built-in format "@".
	textFormatID = 49
)

// workbook is an xlsx file whose sheets are written row by row. It keeps the first error.
type workbook struct {
	file     *excelize.File
	location *time.Location
	// rowLimit is the most rows that a sheet holds.
	rowLimit int
	sheets   int
	err      error
}

// column makes one cell of each row of type T. The cell is nil for a value that is not known.
type column[T any] struct {
	title, format string
	width         float64
	cell          func(book *workbook, row T) any
}

func textColumn[T any](title string, width float64, text func(T) string) column[T] {
	return column[T]{title, textFormat, width, func(_ *workbook, row T) any {
		content := text(row)
		if content == "" {
			return nil
		}
		return content
	}}
}

// timeColumn holds times on the plant's wall clock, since a cell has no zone.
func timeColumn[T any](title, format string, at func(T) *time.Time) column[T] {
	return column[T]{title, format, float64(len(format)) + 3, func(book *workbook, row T) any {
		t := at(row)
		if t == nil {
			return nil
		}
		return t.In(book.location)
	}}
}

// numberColumn converts from SI and keeps every digit; the format alone rounds.
func numberColumn[T any](r *Report, title string, quantity display.Quantity, number func(T) *float64) column[T] {
	unit := r.System.Unit(quantity)
	format := cmp.Or(numberFormats[quantity], "#,##0.0")
	if unit.Kind == units.Fraction {
		unit = r.System.Unit(display.Ratio) // A spreadsheet keeps 5% as 0.05.
	}
	if quantity == display.Money {
		unit.Name = r.cfg.Currency
	}
	return column[T]{withUnit(title, unit.Name), format, 14, func(_ *workbook, row T) any {
		value := number(row)
		if value != nil && math.Abs(unit.FromSI(*value)) <= math.MaxFloat64 {
			return unit.FromSI(*value)
		}
		return nil
	}}
}

var numberFormats = map[display.Quantity]string{
	display.Ratio: "0.000", display.Share: "0.0%", display.Resistance: "0.000000", display.Money: "#,##0", display.Mass: "#,##0",
	display.MassFlow: "#,##0.00", display.Conductance: "#,##0.00",
}

func (b *workbook) keepError(err error) { b.err = cmp.Or(b.err, err) }

// style returns the id of a style. Excelize gives equal styles the same one.
func (b *workbook) style(style *excelize.Style) int {
	id, err := b.file.NewStyle(style)
	b.keepError(err)
	return id
}

// write puts the file's parts in order, which excelize leaves to chance.
func (b *workbook) write(w io.Writer) error {
	if b.err != nil {
		return b.err
	}
	content, err := b.file.WriteToBuffer()
	if err != nil {
		return err
	}
	archive, err := zip.NewReader(bytes.NewReader(content.Bytes()), int64(content.Len()))
	if err != nil {
		return err
	}
	slices.SortFunc(archive.File, func(a, b *zip.File) int { return strings.Compare(a.Name, b.Name) })
	out := zip.NewWriter(w)
	for _, part := range archive.File {
		if err := out.Copy(part); err != nil {
			return err
		}
	}
	return out.Close()
}

// sheet is a table with a frozen row of titles. When full, it goes on in a sheet with a number after its name.
type sheet[T any] struct {
	book        *workbook
	name        string
	columns     []column[T]
	stream      *excelize.StreamWriter
	styles      []int
	rows, parts int
}

func newSheet[T any](book *workbook, name string, columns []column[T]) *sheet[T] {
	s := &sheet[T]{book: book, name: name, columns: columns}
	for _, c := range columns {
		style := excelize.Style{CustomNumFmt: &c.format}
		if c.format == textFormat {
			style = excelize.Style{NumFmt: textFormatID}
		}
		s.styles = append(s.styles, book.style(&style))
	}
	s.open()
	return s
}

func (s *sheet[T]) open() {
	name, book := s.name, s.book
	s.parts++
	book.sheets++
	if s.parts > 1 {
		name = fmt.Sprintf("%s %d", name, s.parts)
	}
	var err error
	if book.sheets == 1 {
		err = book.file.SetSheetName(book.file.GetSheetName(0), name)
	} else {
		_, err = book.file.NewSheet(name)
	}
	book.keepError(err)
	s.stream, err = book.file.NewStreamWriter(name)
	book.keepError(err)
	if book.err != nil {
		return
	}
	heading := book.style(&excelize.Style{
		NumFmt: textFormatID, Font: &excelize.Font{Bold: true}, Alignment: &excelize.Alignment{WrapText: true, Vertical: "top"},
		Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"EEF1F4"}},
	})
	titles := make([]any, len(s.columns))
	for i, c := range s.columns {
		book.keepError(s.stream.SetColWidth(i+1, i+1, c.width))
		titles[i] = excelize.Cell{StyleID: heading, Value: strings.ReplaceAll(c.title, "\n", " ")}
	}
	book.keepError(s.stream.SetPanes(&excelize.Panes{Freeze: true, XSplit: 1, YSplit: 1, TopLeftCell: "B2", ActivePane: "bottomRight"}))
	book.keepError(s.stream.SetRow("A1", titles, excelize.RowOpts{Height: 46}))
	s.rows = 1
}

func (s *sheet[T]) add(rows ...T) *sheet[T] {
	cells := make([]any, len(s.columns))
	for _, row := range rows {
		if s.rows == s.book.rowLimit {
			s.close()
			s.open()
		}
		if s.book.err != nil {
			break
		}
		for i, c := range s.columns {
			cells[i] = c.cell(s.book, row)
			if cells[i] != nil {
				cells[i] = excelize.Cell{StyleID: s.styles[i], Value: cells[i]}
			}
		}
		s.rows++
		s.book.keepError(s.stream.SetRow(fmt.Sprint("A", s.rows), cells))
	}
	return s
}

func (s *sheet[T]) close() {
	if s.book.err == nil {
		s.book.keepError(s.stream.Flush())
	}
}

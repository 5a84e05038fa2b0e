// Package layout works out, from the first rows of a table, which columns hold times, tags, values,
// units and quality flags.
package layout

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/hxmon/hxmon/internal/tabular/cell"
)

// Kind is the way in which a table arranges its samples.
type Kind string

// The kinds, under the names that --layout takes.
const (
	Wide   Kind = "wide"
	Long   Kind = "long"
	Pairs  Kind = "pairs"
	Influx Kind = "influx"
)

var kindTexts = map[Kind]string{
	Wide: "a column a tag", Long: "a row a sample", Pairs: "times and values side by side for each tag", Influx: "InfluxDB annotated CSV",
}

// None stands for a column that the table does not have.
const None = -1

// Row is one of a table's first rows.
type Row struct {
	Line  int
	Cells []string
}

// Options hold what is known beside the rows. The overrides are empty when not given.
type Options struct {
	Kind       Kind
	HeaderLine int
	// Each column is a heading or a number from 1. TimeColumn may be two, as in "Date,Time".
	TimeColumn, TagColumn, ValueColumn, QualityColumn string
	TimeFormat                                        cell.NumericTime

	// Wanted reports whether a heading or cell may name a tag of the config.
	Wanted func(name string) bool
	// Untimed says that a table with a column a tag needs no times.
	Untimed bool
	// Listing says that there is no config, so that no name is wanted.
	Listing bool
	// OwnName is that of the table's file or sheet. It names the tag of a table that has only one.
	OwnName         string
	Sheet, From1904 bool
}

// Layout says where the samples of a table are.
type Layout struct {
	Kind Kind
	// Header is empty, and its Line zero, when the table has none.
	Header Row
	// Width is the number of cells up to the last heading.
	Width  int
	Groups []Group
	// TagColumn and UnitColumn are None unless each row is one sample.
	TagColumn, UnitColumn int
	// NamedOutside is set for a table of one tag that has its name from a title, or from its sheet or file.
	NamedOutside bool
	// Order is set when a heading spells out the order of dates, as in "dd/mm/yyyy".
	Order cell.Order
	// Zone is set when a line above the header names the time zone.
	Zone *time.Location
}

// Group is the value columns that share their times.
type Group struct {
	// Clock is nil when the table is read without times.
	Clock  *Clock
	Values []Value
}

// Value is a column of readings.
type Value struct {
	Column int
	// Name is empty when a TagColumn names each row.
	Name  string
	Units []Unit
	Flags []Flag
}

// Unit is a unit that the table states, and where.
type Unit struct {
	Text string
	Line int
}

// Flag is a column of quality flags.
type Flag struct {
	Column int
	// Name is the same for columns that share their codes.
	Name string
	// Doubtful marks a column that may be about something else, and is left alone if its flags make no sense.
	Doubtful bool
}

// ErrNoData is returned for a table with no rows of readings.
var ErrNoData = errors.New("there are no rows of data")

// Detect finds the layout of a table from its first rows.
func Detect(rows []Row, options Options) (*Layout, error) {
	if _, known := kindTexts[options.Kind]; !known && options.Kind != "" {
		return nil, fmt.Errorf("--layout %q must be wide, long, pairs or influx", options.Kind)
	}
	if options.Kind == "" || options.Kind == Influx {
		if layout := detectInflux(rows); layout != nil {
			return layout, nil
		} else if options.Kind == Influx {
			return nil, errors.New("--layout influx needs the columns _time and _value")
		}
	}
	h, err := findTableStart(rows, options)
	if err != nil {
		return nil, err
	}
	layout := &Layout{Header: h.header, Width: h.width, TagColumn: None, UnitColumn: None, Zone: statedZone(rows, h.header.Line)}
	if !h.arrangeSingle(layout) {
		if err := h.arrange(layout); err != nil {
			return nil, err
		}
	}
	if clock := layout.Groups[0].Clock; clock != nil {
		layout.Order = spelledOrder(h.columns[clock.Column].labels)
	}
	return layout, nil
}

func (h *tableStart) arrange(layout *Layout) (err error) {
	if layout.TagColumn, err = h.tagColumn(); err != nil {
		return err
	}
	if layout.TagColumn != None {
		return h.arrangeLong(layout)
	}
	return h.arrangeWide(layout)
}

// Describe says what was found, for a person.
func (l *Layout) Describe() string {
	text := kindTexts[l.Kind]
	if l.Kind == Influx {
		return text
	}
	if l.NamedOutside {
		text = "one tag (named by its file, sheet or title, value in " + l.Label(l.Groups[0].Values[0].Column) + ")"
	}
	if l.Kind == Long {
		text += fmt.Sprintf(" (tag in %s, value in %s)", l.Label(l.TagColumn), l.Label(l.Groups[0].Values[0].Column))
	}
	if l.Header.Line == 0 {
		return text + ", no header"
	}
	return fmt.Sprintf("%s, header on line %d", text, l.Header.Line)
}

// Label names a column in a message.
func (l *Layout) Label(column int) string {
	if name := At(l.Header.Cells, column); name != "" {
		return cell.Quote(name)
	}
	return "column " + strconv.Itoa(column+1)
}

// At returns a cell without its outer spaces. Beyond the row's ends cells are empty.
func At(cells []string, column int) string {
	if uint(column) >= uint(len(cells)) {
		return ""
	}
	return cell.Trim(cells[column])
}

// Filled returns the number of cells up to the last one that is not empty.
func Filled(cells []string) int {
	count := len(cells)
	for count > 0 && At(cells, count-1) == "" {
		count--
	}
	return count
}

// IsComment reports whether a row starts like a comment, and not like what a spreadsheet shows for a fault:
// #N/A, #DIV/0!, or #### in a column that is too narrow.
func IsComment(cells []string) bool {
	first := At(cells, 0)
	if !strings.HasPrefix(first, "#") {
		return strings.HasPrefix(first, "//")
	}
	shouts := first == strings.ToUpper(first) && strings.ContainsAny(first[len(first)-1:], "!?")
	return !shouts && first != "#N/A" && first != "#NV" && (first == "#" || strings.Trim(first, "#") != "")
}

// Package export reads the samples of one table that a historian has exported.
//
// A table is read in steps: Open finds its layout, Inspect gathers evidence on how its dates, numbers and
// flags are written, Settle decides or refuses, and Scan then yields samples as often as it is called.
package export

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/ingest/internal/layout"
	"github.com/hxmon/hxmon/internal/tabular/cell"
	"github.com/hxmon/hxmon/internal/tabular/table"
)

// Options are the same for every table of a run. Overrides are zero when not given.
type Options struct {
	Layout    layout.Options
	Order     cell.Order
	Mark      cell.Mark
	GoodFlags []string
	// Zone is that of times without one. Unless ZoneGiven, a zone that the table states wins.
	Zone      *time.Location
	ZoneGiven bool
	// Start is the time from which elapsed times count.
	Start                    time.Time
	SkipBadRows, IgnoreUnits bool
	// Progress is told how many more of the table's bytes a pass has read.
	Progress func(bytes int64)
}

// Export is one table and what has been learned about it.
type Export struct {
	*table.Table
	Layout *layout.Layout
	// Series are the table's tags, in the order in which they appear.
	Series []*Series
	// From and To bound the times that Scan yields. Rows outside have stray times, and are left out.
	From, To int64

	options Options
	tags    *Tags
	groups  []group
	byName  map[string]*Series
	flags   map[string]*flagSet

	dates dateEvidence
	marks markEvidence
	mark  cell.Mark
	// firstTime is the first time in the table, as written.
	firstTime place
	// readShort says that the table leaves out empty cells at the end of a row.
	readShort bool
	// warnings come from Settle, and skipped from the last Scan.
	warnings []string
	skipped  skipped
}

// Series is one tag of a table, under the table's name for it.
type Series struct {
	Name  string
	Units []layout.Unit
	// column is None when the table has a row a sample.
	column int
	// candidate is set if the name may be that of a config's tag, and tags then holds those that it is.
	candidate bool
	tags      []int32
	lastTime  lastTime
}

type group struct {
	clock  *layout.Clock
	values []value
}

type value struct {
	layout.Value
	// series is nil when each row names its own.
	series *Series
	flags  []flagColumn
}

// place is a cell and its line, kept for a message.
type place struct {
	line int
	text string
}

func placeOf(line int, text string) place { return place{line, strings.Clone(table.Text(text))} }

// Open finds the layout of a table.
func Open(source *table.Table, tags *Tags, options Options) (*Export, error) {
	e := &Export{
		Table: source, From: math.MinInt64, To: math.MaxInt64, options: options, tags: tags,
		byName: map[string]*Series{}, flags: map[string]*flagSet{},
	}
	rows, err := e.firstRows()
	if err == nil {
		known := options.Layout
		known.Wanted, known.Sheet, known.From1904 = tags.MayName, source.Sheet, source.From1904
		known.OwnName, known.Listing = tags.ownName(source), len(tags.list) == 0
		e.Layout, err = layout.Detect(rows, known)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", e.Name, err)
	}
	e.readShort = source.Sheet || e.Layout.Kind == layout.Pairs
	for _, found := range e.Layout.Groups {
		e.addGroup(found)
	}
	return e, nil
}

func (e *Export) firstRows() ([]layout.Row, error) {
	// Enough rows to get past a long preamble, but few of a very wide table.
	const mostRows, fewestRows, enoughCells = 2000, 30, 100_000
	rows, err := e.Rows()
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var first []layout.Row
	for cells := 0; len(first) < mostRows && (len(first) < fewestRows || cells < enoughCells) && rows.Next(); cells += len(rows.Cells) {
		if layout.Filled(rows.Cells) > 0 {
			row := layout.Row{Line: rows.Line, Cells: make([]string, len(rows.Cells))}
			for i, text := range rows.Cells {
				row.Cells[i] = strings.Clone(table.Text(text))
			}
			first = append(first, row)
		}
	}
	e.resplitHeader(first)
	return first, rows.Err()
}

// resplitHeader splits the rows above the data anew if none of them is as wide as the data, since a logger may
// write its headings with another separator than its values.
func (e *Export) resplitHeader(rows []layout.Row) {
	if len(rows) == 0 || e.Sheet {
		return
	}
	width := layout.Filled(rows[len(rows)/2].Cells)
	wide := slices.IndexFunc(rows, func(row layout.Row) bool { return 2*layout.Filled(row.Cells) > width && layout.Filled(row.Cells) > 1 })
	if wide <= 0 || !slices.ContainsFunc(rows[wide].Cells, cell.IsNumber) {
		return
	}
	for _, row := range rows[wide:] {
		width = max(width, layout.Filled(row.Cells))
	}
	for i := range wide {
		rows[i].Cells = e.Resplit(rows[i].Cells, width)
	}
}

func (e *Export) addGroup(found layout.Group) {
	g := group{clock: found.Clock}
	for _, column := range found.Values {
		v := value{Value: column}
		if e.Layout.TagColumn == layout.None {
			v.series = e.addSeries(column.Name, column.Column, column.Units)
			if !v.series.candidate {
				continue
			}
		}
		for _, flag := range column.Flags {
			if e.flags[flag.Name] == nil {
				e.flags[flag.Name] = &flagSet{Flag: flag, seen: map[string]*occurrences{}}
			}
			v.flags = append(v.flags, flagColumn{flag.Column, e.flags[flag.Name]})
		}
		g.values = append(g.values, v)
	}
	if len(g.values) > 0 {
		e.groups = append(e.groups, g)
	}
}

func (e *Export) addSeries(name string, column int, units []layout.Unit) *Series {
	series := &Series{Name: name, Units: units, column: column, candidate: e.tags.MayName(name)}
	e.Series = append(e.Series, series)
	return series
}

// eachRow visits the rows below the header until visit says that it has seen enough.
func (e *Export) eachRow(ctx context.Context, visit func(rows *table.Rows, cells []string) (more bool, err error)) error {
	rows, err := e.Rows()
	if err != nil {
		return err
	}
	defer rows.Close()
	var influx *layout.Series
	if e.Layout.Kind == layout.Influx {
		influx = layout.NewSeries(e.tags.MayName)
	}
	reported := int64(0)
	defer func() { e.options.Progress(e.Size - reported) }()
	for count, more := 0, true; more && rows.Next(); count++ {
		if count%256 == 0 {
			if err := ctx.Err(); err != nil {
				return err
			}
			position := rows.Position()
			e.options.Progress(position - reported)
			reported = position
		}
		cells := rows.Cells
		if influx != nil {
			if cells, err = influx.Flatten(cells); err != nil {
				return e.errorAt(rows.Line, "%w", err)
			}
		}
		if cells != nil && rows.Line > e.Layout.Header.Line {
			if more, err = visit(rows, cells); err != nil {
				return err
			}
		}
	}
	if err := rows.Err(); err != nil {
		return fmt.Errorf("%s: %w", e.Name, err)
	}
	return nil
}

func (e *Export) errorAt(line int, format string, arguments ...any) error {
	return fmt.Errorf("%s: line %d: %w", e.Name, line, fmt.Errorf(format, arguments...))
}

// Describe says in one line how the table is read.
func (e *Export) Describe() string {
	parts := []string{e.Form, e.Layout.Describe()}
	if len(e.groups) > 0 {
		parts = append(parts, e.describeClock(e.groups[0].clock), "decimal "+e.mark.String())
	}
	return strings.Join(append(parts, e.describeFlags()...), "; ")
}

// Elapsed reports whether the table's times count from a start that it does not give.
func (e *Export) Elapsed() bool {
	return len(e.groups) > 0 && e.groups[0].clock != nil && e.groups[0].clock.Elapsed()
}

func (e *Export) describeClock(clock *layout.Clock) string {
	if clock == nil {
		return "no times"
	}
	text := "times in " + e.Layout.Label(clock.Column)
	if clock.TimeOfDay != layout.None {
		text += " and " + e.Layout.Label(clock.TimeOfDay)
	}
	stamp, _ := cell.ParseStamp(e.firstTime.text)
	if clock.NumericTime.Text != "" {
		text += " as " + clock.NumericTime.Text
	}
	text += e.dates.describe()
	switch {
	case clock.Elapsed():
		return fmt.Sprintf("%s, counted from %s", text, e.options.Start.UTC().Format(time.RFC3339))
	case clock.NumericTime.Unit != 0 && !clock.NumericTime.Local():
		return text
	case stamp.HasOffset, stamp.Zone != "", clock.Offset != layout.None:
		return text + ", with their own zone"
	}
	return text + ", taken as " + e.zoneOf(clock).String()
}

func (e *Export) zoneOf(clock *layout.Clock) *time.Location {
	switch {
	case e.options.ZoneGiven:
		return e.options.Zone
	case clock != nil && clock.Zone != nil:
		return clock.Zone
	}
	return cmp.Or(e.Layout.Zone, e.options.Zone)
}

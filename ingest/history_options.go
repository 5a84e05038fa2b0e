package ingest

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest/internal/cadence"
	"github.com/hxmon/hxmon/ingest/internal/export"
	"github.com/hxmon/hxmon/ingest/internal/layout"
	"github.com/hxmon/hxmon/internal/model/units"
	"github.com/hxmon/hxmon/internal/tabular/cell"
	"github.com/hxmon/hxmon/internal/tabular/table"
)

// HistoryOptions override what would be detected in history files. The zero value detects everything.
// Each text takes what the flag of `hxmon replay` with the same name takes.
type HistoryOptions struct {
	Encoding, Separator, Decimal, Sheet, Layout       string
	HeaderLine                                        int
	TimeColumn, TagColumn, ValueColumn, QualityColumn string
	GoodQuality                                       []string
	DateOrder, TimeFormat, Timezone, Start, Sampling  string
	SkipBadRows, IgnoreUnits                          bool

	// IntervalFromData makes OpenHistory set the config's interval to suit the data, unless its file gives one.
	IntervalFromData bool
	// Points prepares the history for ReadPoints instead of Read.
	Points bool
	// Stdin is read for the path "-".
	Stdin io.Reader
	// Note, if set, is told what was detected and what was left out, a line at a time.
	Note func(string)
	// Progress, if set, is called often. During Read it runs in another goroutine than the consumer.
	Progress func(HistoryProgress)
}

// HistoryProgress says how far one pass over the history has come, in a unit of its own.
type HistoryProgress struct {
	Step        string
	Done, Total int64
}

func (o *HistoryOptions) forTables(cfg *config.Config) table.Options {
	options := table.Options{Encoding: o.Encoding, Separator: o.Separator, Sheet: o.Sheet, Stdin: o.Stdin}
	if o.Stdin == nil {
		options.Stdin = strings.NewReader("")
	}
	for _, tag := range cfg.Tags {
		options.Names = append(options.Names, tag.Column)
	}
	return options
}

func (o *HistoryOptions) forExports(cfg *config.Config) (options export.Options, err error) {
	options = export.Options{
		Layout: layout.Options{
			Kind: layout.Kind(o.Layout), HeaderLine: o.HeaderLine, Untimed: o.Points,
			TimeColumn: o.TimeColumn, TagColumn: o.TagColumn, ValueColumn: o.ValueColumn, QualityColumn: o.QualityColumn,
		},
		Order: cell.Order(strings.ToLower(o.DateOrder)), GoodFlags: o.GoodQuality,
		Zone: cmp.Or(cfg.Location, time.UTC), ZoneGiven: o.Timezone != "",
		Start:       time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC),
		SkipBadRows: o.SkipBadRows, IgnoreUnits: o.IgnoreUnits,
	}
	switch options.Order {
	case "", cell.DayFirst, cell.MonthFirst, cell.YearFirst:
	default:
		return options, fmt.Errorf("--date-order %q must be dmy, mdy or ymd", o.DateOrder)
	}
	switch cadence.Sampling(o.Sampling) {
	case "", cadence.Regular, cadence.Compressed:
	default:
		return options, fmt.Errorf("--sampling %q must be regular or compressed", o.Sampling)
	}
	switch strings.ToLower(o.Decimal) {
	case "":
	case "point", ".":
		options.Mark = cell.Point
	case "comma", ",":
		options.Mark = cell.Comma
	default:
		return options, fmt.Errorf("--decimal %q must be point or comma", o.Decimal)
	}
	if o.Timezone != "" {
		if options.Zone, err = parseZone(o.Timezone); err != nil {
			return options, err
		}
	}
	if o.Start != "" {
		if options.Start, err = units.ParseTime(o.Start, options.Zone); err != nil {
			return options, fmt.Errorf("--start: %w", err)
		}
	}
	var formats []string
	for _, format := range cell.NumericTimes {
		formats = append(formats, format.Name)
	}
	if at := slices.Index(formats, o.TimeFormat); at >= 0 {
		options.Layout.TimeFormat = cell.NumericTimes[at]
	} else if o.TimeFormat != "" {
		return options, fmt.Errorf("--time-format %q must be one of: %s", o.TimeFormat, strings.Join(formats, ", "))
	}
	return options, nil
}

// parseZone reads a zone's name or a fixed offset.
func parseZone(name string) (*time.Location, error) {
	if location, err := time.LoadLocation(name); err == nil {
		return location, nil
	}
	if location := cell.FixedZone(name); location != nil {
		return location, nil
	}
	return nil, fmt.Errorf("--timezone %q is not a time zone; use a name such as Europe/Berlin, or an offset such as +01:00", name)
}

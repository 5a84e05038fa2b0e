// Package report writes a plant's state and history as a PDF or a workbook, on demand and on a schedule.
package report

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/suggest"
	"github.com/hxmon/hxmon/internal/present/ranking"
)

// Format is a kind of file, named by its extension.
type Format string

// The formats.
const (
	PDF  Format = "pdf"
	XLSX Format = "xlsx"
)

// FormatOf tells the format from a file's name.
func FormatOf(path string) (Format, error) {
	format := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	if format != PDF && format != XLSX {
		return "", fmt.Errorf("cannot tell the format of the report %s; end its name in .pdf or .xlsx", path)
	}
	return format, nil
}

// Options say what a report covers and how it looks. The zero value is the whole plant's latest 90 days.
type Options struct {
	// From and To bound the charts, daily values, alerts and cleanings. The ranking is always the latest.
	// Without To, the report ends with the data. Without From, it starts at midnight about Period earlier.
	From, To time.Time
	Period   time.Duration
	// Created, when set, is printed. Without it, equal data give equal files.
	Created time.Time
	// Exchangers, by id, and Labels narrow the report.
	Exchangers []string
	Labels     config.Selector
	// Charts is the most exchangers that get a page of charts, the most urgent first. Nil is the default.
	Charts *int
	System display.System
	Letter bool
}

// Report is a plant's state, ready to be written. Series are read while writing, one exchanger at a time.
type Report struct {
	Options
	history plant.History
	cfg     *config.Config
	// byNeed and byGain hold the same exchangers.
	byNeed, byGain []ranking.Ranked
	// alerts holds those of the period, newest first.
	alerts []alerts.Record
	// asOf is the end of the data. It is zero when nothing has been rated.
	asOf     time.Time
	networks []reportedNetwork
}

// Write makes one report in one format.
func Write(ctx context.Context, w io.Writer, format Format, history plant.History, options Options) error {
	r, err := Load(ctx, history, options)
	if err != nil {
		return err
	}
	return r.Write(ctx, w, format)
}

// Load reads the state of the chosen exchangers, and chooses the period.
func Load(ctx context.Context, history plant.History, options Options) (*Report, error) {
	exchangers, err := history.Exchangers(ctx)
	if err != nil {
		return nil, err
	}
	exchangers, err = suggest.Choose(exchangers, "exchanger", options.Exchangers, func(e plant.Exchanger) string { return e.Config.ID })
	if err != nil {
		return nil, err
	}
	exchangers = slices.DeleteFunc(exchangers, func(e plant.Exchanger) bool { return !options.Labels.Matches(e.Config.Labels) })
	if len(exchangers) == 0 {
		return nil, errors.New("no exchanger has the labels that the report asks for")
	}
	r := &Report{
		Options: options, history: history, cfg: history.Config(),
		byNeed: ranking.ByNeed(exchangers), byGain: ranking.ByCleaningGain(exchangers),
		asOf: ranking.DataEnd(history.Config().Interval, exchangers...),
	}
	chosen := make(map[string]bool, len(exchangers))
	for _, e := range exchangers {
		chosen[e.Config.ID] = true
	}
	if err := r.choosePeriod(); err != nil {
		return nil, err
	}
	if r.alerts, err = history.Alerts(ctx, plant.AlertQuery{From: r.From, To: r.To}); err != nil {
		return nil, err
	}
	r.alerts = slices.DeleteFunc(slices.Clone(r.alerts), func(a alerts.Record) bool { return a.Exchanger != "" && !chosen[a.Exchanger] })
	return r, r.loadNetworks(ctx, chosen)
}

// Write writes the report in one format.
func (r *Report) Write(ctx context.Context, w io.Writer, format Format) error {
	if format == XLSX {
		return r.writeWorkbook(ctx, w)
	}
	return r.writePDF(ctx, w)
}

func (r *Report) choosePeriod() error {
	r.To = cmp.Or(r.To, r.asOf, r.Created, time.Now())
	if r.From.IsZero() {
		period := cmp.Or(r.Period, config.DefaultReportPeriod)
		r.From = r.To.Add(-period)
		if period > 24*time.Hour {
			r.From = r.midnight(r.From)
		}
	}
	if !r.From.Before(r.To) {
		return fmt.Errorf("the report would start on %s but end on %s; choose an earlier start", r.time(r.From), r.time(r.To))
	}
	return nil
}

func (r *Report) midnight(t time.Time) time.Time {
	year, month, day := t.In(r.cfg.Location).Date()
	return time.Date(year, month, day, 0, 0, 0, 0, r.cfg.Location)
}

func (r *Report) inPeriod(t time.Time) bool { return !t.Before(r.From) && t.Before(r.To) }

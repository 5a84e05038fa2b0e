// Package replay runs history files through the core, and writes the ratings and a summary of them.
package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest"
	"github.com/hxmon/hxmon/internal/app/backfill"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/sample"
	"github.com/hxmon/hxmon/internal/present/report"
)

// The flags that name outputs.
const (
	outFlag     = "--out"
	summaryFlag = "--summary"
	reportFlag  = "--report"
)

// Job is one run. Out, Summary and Report are paths, "-" for standard output, or empty.
type Job struct {
	Config               *config.Config
	ConfigPath           string
	Data                 []string
	History              ingest.HistoryOptions
	Out, Summary, Report string
	Store                bool
	// Units are those of the readable summary and the report.
	Units          display.System
	Stdout, Stderr io.Writer
}

// Run carries out a job. Output files are replaced only if all of it succeeds.
func Run(ctx context.Context, job *Job) error {
	r := &run{Job: job, messages: newMessages(job.Stderr)}
	defer r.messages.clear()
	err := r.execute(ctx)
	if ctx.Err() != nil && errors.Is(err, context.Canceled) {
		return errors.New("interrupted; no output file was changed")
	}
	return err
}

type run struct {
	*Job
	messages *messages
	files    outputs
	history  *ingest.History
	recorder *recorder
	// reportHistory and format are set for a report.
	reportHistory *reportHistory
	format        report.Format
	counts        []ingest.HistoryCount
}

func (r *run) execute(ctx context.Context) (err error) {
	if r.History.Points && (r.Store || r.Report != "") {
		return errors.New("--rows rates test points, which have no trend to store or report; leave out --store and --report")
	}
	if r.Report != "" {
		if r.format, err = report.FormatOf(r.Report); err != nil {
			return err
		}
	}
	if r.files, err = createOutputs(r.Job); err != nil {
		return err
	}
	defer r.files.discard()
	options := r.History
	options.Note, options.Progress = r.messages.note, r.messages.progress
	if r.history, err = ingest.OpenHistory(ctx, r.Config, r.Data, options); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, r.history.Close()) }()

	r.recorder = newRecorder(r.Config, r.files[outFlag])
	var sink monitor.Sink = r.recorder
	if r.Report != "" {
		r.reportHistory = newReportHistory(r.recorder)
		sink = r.reportHistory
	}
	switch {
	case r.History.Points:
		err = r.ratePoints(ctx)
	case r.Store:
		err = r.rateAndStore(ctx, sink)
	default:
		_, err = r.rateWindows(ctx, sink, func() error { return nil })
	}
	r.messages.clear()
	if err != nil {
		return err
	}
	return r.writeResults(ctx)
}

func (r *run) ratePoints(ctx context.Context) (err error) {
	r.counts, err = r.history.ReadPoints(ctx, func(at time.Time, point []sample.Sample) error {
		for i, rating := range monitor.RatePoints(r.Config, point) {
			rating.Time = at
			r.recorder.Rating(i, &rating)
		}
		return r.recorder.failure()
	})
	return err
}

// rateWindows stops early when failure returns an error.
func (r *run) rateWindows(ctx context.Context, sink monitor.Sink, failure func() error) (_ *monitor.Monitor, err error) {
	core := monitor.NewReplay(r.Config, sink)
	if sink == monitor.Sink(r.recorder) && r.recorder.csv == nil {
		core.InAnyOrder() // The recorder keeps each exchanger apart.
	}
	if r.counts, err = r.history.Read(ctx, func(samples []sample.Sample) error {
		core.Add(samples)
		return cmp.Or(r.recorder.failure(), failure())
	}); err != nil {
		return nil, err
	}
	core.Finish()
	for i := range r.Config.Exchangers {
		r.recorder.Outlook(i, core.Monitor().Outlook(i))
	}
	return core.Monitor(), nil
}

func (r *run) rateAndStore(ctx context.Context, sink monitor.Sink) (err error) {
	// The store is written as the history is rated, and keeps what it gets, so every check comes first.
	if r.history.Elapsed() {
		return errors.New("the times are elapsed ones, so --store needs to know when they began; give that with --start")
	}
	if _, last := r.history.Span(); last.After(time.Now().Add(24 * time.Hour)) {
		return fmt.Errorf("the history ends on %s, in the future, which would upset the live trend; check the dates, --date-order and this machine's clock",
			last.Format(time.DateOnly))
	}
	if err := r.history.Check(ctx); err != nil {
		return err
	}
	store, err := backfill.Open(ctx, r.Config)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, store.Close()) }()
	core, err := r.rateWindows(ctx, teeSink{sink, store}, store.Err)
	if err != nil {
		return err
	}
	stored, err := store.Finish(core.Snapshot)
	if err == nil {
		r.messages.note(stored.String())
	}
	return err
}

func (r *run) writeResults(ctx context.Context) error {
	if err := r.recorder.flush(); err != nil {
		return err
	}
	if !r.History.Points {
		if err := r.recorder.assessNetworks(ctx); err != nil {
			return err
		}
	}
	result := summarise(r.recorder, r.counts, r.History.Points)
	if out := r.files[summaryFlag]; out != nil {
		if err := result.writeJSON(out); err != nil {
			return fmt.Errorf("%s: %w", summaryFlag, err)
		}
	}
	if out := r.files[reportFlag]; out != nil {
		// A day is labelled with its start, which lies before the first window unless that is at midnight.
		year, month, day := result.From.In(r.Config.Location).Date()
		options := report.Options{From: result.From, To: result.To.Add(r.Config.Interval), System: r.Units}
		if options.To.Sub(options.From) > 24*time.Hour {
			options.From = time.Date(year, month, day, 0, 0, 0, 0, r.Config.Location)
		}
		if err := report.Write(ctx, out, r.format, r.reportHistory, options); err != nil {
			return fmt.Errorf("%s: %w", reportFlag, err)
		}
	}
	if err := r.files.commit(); err != nil {
		return err
	}
	// The readable summary gives way to an output that a program reads.
	readable := r.Stdout
	if r.files.use(r.Stdout) {
		readable = r.Stderr
	}
	return result.writeText(readable, r.Config, r.Units)
}

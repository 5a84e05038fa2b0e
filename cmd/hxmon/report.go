package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/suggest"
	"github.com/hxmon/hxmon/internal/model/units"
	"github.com/hxmon/hxmon/internal/present/report"
	"github.com/hxmon/hxmon/internal/storage/store"
)

type reportFlags struct {
	out, exchangers, labels               []string
	from, to, period, system, paper, send string
	charts                                int
}

func newReportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report",
		Short: "Write a PDF or xlsx report from the store, whether or not the daemon runs",
		Example: `  hxmon report --out march.pdf --out march.xlsx --from 2025-03-01 --to 2025-04-01
  hxmon report --send weekly`,
		Args: cobra.NoArgs,
	}
	var f reportFlags
	flags := cmd.Flags()
	flags.StringArrayVarP(&f.out, "out", "o", nil, "a `FILE` ending in .pdf or .xlsx; may be repeated (default: one of each in this folder)")
	flags.StringVar(&f.from, "from", "", "the start, as a `DATE` or time")
	flags.StringVar(&f.to, "to", "", "the end, not included, as a `DATE` or time (default: the end of the data)")
	flags.StringVar(&f.period, "period", "90d", "the `LENGTH` of time before the end")
	flags.StringArrayVar(&f.exchangers, "exchanger", nil, "only this `ID`; may be repeated")
	flags.StringArrayVar(&f.labels, "label", nil, "only exchangers with this `NAME=VALUE`; may be repeated")
	flags.IntVar(&f.charts, "charts", config.DefaultReportCharts, "the most exchangers that get a page of charts")
	flags.StringVar(&f.system, "units", "", "si or us (default: the config's)")
	flags.StringVar(&f.paper, "paper", "a4", "a4 or letter")
	flags.StringVar(&f.send, "send", "", "deliver the config's scheduled report of this `NAME` now")
	cmd.MarkFlagsMutuallyExclusive("from", "period")
	for _, name := range []string{"out", "from", "to", "period", "exchanger", "label", "charts", "units", "paper"} {
		cmd.MarkFlagsMutuallyExclusive("send", name)
	}
	return runWithConfig(cmd, func(cfg *config.Config, _ []string) error {
		options, err := f.options(cfg)
		if err != nil {
			return err
		}
		stored, err := store.OpenReadOnly(cmd.Context(), cfg.DataDir)
		if err != nil {
			return err
		}
		defer func() { _ = stored.Close() }()
		if flags.Changed("send") {
			return sendReport(cmd, stored.History(cfg), f.send)
		}
		return saveReport(cmd, stored.History(cfg), options, f.out)
	})
}

func (f *reportFlags) options(cfg *config.Config) (report.Options, error) {
	options := report.Options{
		Created: time.Now(), Exchangers: f.exchangers, Labels: config.Selector{}, Charts: &f.charts, Letter: strings.EqualFold(f.paper, "letter"),
	}
	var mistakes []error
	check := func(flag string, err error) {
		if err != nil {
			mistakes = append(mistakes, fmt.Errorf("--%s: %w", flag, err))
		}
	}
	instant := func(flag, text string) time.Time {
		if text == "" {
			return time.Time{}
		}
		at, err := units.ParseTime(text, cfg.Location)
		check(flag, err)
		return at
	}
	options.From, options.To = instant("from", f.from), instant("to", f.to)
	var err error
	options.Period, err = units.ParseDuration(f.period)
	if err == nil && options.Period == 0 {
		err = errors.New("must be above zero")
	}
	check("period", err)
	options.System, err = display.ParseSystem(cmp.Or(f.system, cfg.Units))
	check("units", err)
	if !options.Letter && !strings.EqualFold(f.paper, "a4") {
		check("paper", fmt.Errorf("%q must be a4 or letter", f.paper))
	}
	if f.charts < 0 {
		check("charts", errors.New("must not be negative"))
	}
	for _, label := range f.labels {
		name, value, ok := strings.Cut(label, "=")
		options.Labels[name] = append(options.Labels[name], value)
		if !ok {
			check("label", fmt.Errorf("%q must be NAME=VALUE, as in unit=crude", label))
		}
	}
	for _, path := range f.out {
		_, err := report.FormatOf(path)
		check("out", err)
	}
	return options, errors.Join(mistakes...)
}

func saveReport(cmd *cobra.Command, history plant.History, options report.Options, paths []string) error {
	loaded, err := report.Load(cmd.Context(), history, options)
	if err != nil {
		return err
	}
	if len(paths) == 0 {
		for _, format := range []report.Format{report.PDF, report.XLSX} {
			paths = append(paths, report.FileName(history.Config(), "report", options.Created, format))
		}
	}
	for _, path := range paths {
		if err := loaded.Save(cmd.Context(), path); err != nil {
			return err
		}
		cmd.PrintErrln("Wrote", path)
	}
	return nil
}

func sendReport(cmd *cobra.Command, history plant.History, name string) error {
	reports := history.Config().Reports
	if len(reports) == 0 {
		return errors.New("the config has no scheduled report; add one under reports")
	}
	chosen, err := suggest.Choose(reports, "report", []string{name}, func(r config.Report) string { return r.Name })
	if err != nil {
		return err
	}
	if err := report.Deliver(cmd.Context(), history, chosen[0], time.Now()); err != nil {
		return err
	}
	cmd.PrintErrln("Delivered", name)
	return nil
}

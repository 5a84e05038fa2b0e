package main

import (
	"cmp"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest"
	"github.com/hxmon/hxmon/internal/app/replay"
	"github.com/hxmon/hxmon/internal/model/display"
)

func newReplayCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "replay DATA...",
		Short: "Rate history files, as exported from a historian",
		Long: `Rate history files with the same core as the daemon, and summarise each exchanger.

DATA is CSV, TSV, text columns or xlsx, gzipped or not, or - for standard input. Several files are read
as one history. Their form is detected and stated on standard error, and a flag overrides each guess.
No store, server or notifier is touched unless --store is given.`,
		Example: `  hxmon replay --config plant.yaml history.csv
  hxmon replay --config plant.yaml --out ratings.csv --summary summary.json 2025-*.csv.gz
  hxmon replay --config rig.yaml --rows --out - test-points.xlsx`,
		Args: needsArguments("name a history file, or - for standard input"),
	}
	var job replay.Job
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&job.Out, "out", "o", "", "write every rating to this CSV `FILE`, or - for standard output")
	flags.StringVar(&job.Summary, "summary", "", "write the summary to this JSON `FILE`, or - for standard output")
	flags.StringVar(&job.Report, "report", "", "write a report to this .pdf or .xlsx `FILE`")
	flags.BoolVar(&job.Store, "store", false, "add the history to the store and InfluxDB; notifies nobody")
	flags.BoolVar(&job.History.Points, "rows", false, "rate each row alone, as a test point; needs no time column")
	system := flags.String("units", "", "the `SYSTEM` of the readable summary and the report: si or us (default: the config's)")
	addFormFlags(flags, &job.History)
	addReadingFlags(flags, &job.History)
	return runWithConfig(cmd, func(cfg *config.Config, files []string) error {
		var err error
		if job.Units, err = display.ParseSystem(cmp.Or(*system, cfg.Units)); err != nil {
			return err
		}
		cfg.Units = string(job.Units) // The alerts' texts follow the flag too.
		printWarnings(cmd, cfg)
		job.Config, job.ConfigPath, job.Data = cfg, configPath(cmd), files
		job.History.Stdin, job.Stdout, job.Stderr = cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr()
		// With "| head" the write then fails instead of killing the process, so temporary files are removed.
		signal.Ignore(syscall.SIGPIPE)
		return replay.Run(cmd.Context(), &job)
	})
}

// addFormFlags adds the overrides that say where a file's tags are.
func addFormFlags(flags *pflag.FlagSet, o *ingest.HistoryOptions) {
	flags.StringVar(&o.Encoding, "encoding", "", "the text's encoding, by `NAME`: utf-8, utf-16le, windows-1252, shift_jis, ...")
	flags.StringVar(&o.Separator, "separator", "", "the `SEPARATOR`: comma, semicolon, tab, pipe, space or one character")
	flags.StringVar(&o.Sheet, "sheet", "", "read only the sheet with this `NAME`")
	flags.StringVar(&o.Layout, "layout", "", "the `LAYOUT`: wide, long, pairs or influx")
	flags.IntVar(&o.HeaderLine, "header-line", 0, "the `NUMBER` of the line that names the columns")
	flags.StringVar(&o.TimeColumn, "time-column", "", "the `COLUMN` of times, by heading or number, or two as in Date,Time")
	flags.StringVar(&o.TagColumn, "tag-column", "", "the `COLUMN` of tags, in a file with a row a sample")
	flags.StringVar(&o.ValueColumn, "value-column", "", "the `COLUMN` of values, in a file with a row a sample")
}

// addReadingFlags adds the overrides that say what a file's cells mean.
func addReadingFlags(flags *pflag.FlagSet, o *ingest.HistoryOptions) {
	flags.StringVar(&o.QualityColumn, "quality-column", "", "the `COLUMN` of quality flags, or none")
	flags.StringSliceVar(&o.GoodQuality, "good-quality", nil, "the `FLAGS` that mean good, as in 0,192")
	flags.StringVar(&o.Decimal, "decimal", "", "the decimal `MARK`: point or comma")
	flags.StringVar(&o.DateOrder, "date-order", "", "the `ORDER` in dates such as 01/02/2025: dmy, mdy or ymd")
	flags.StringVar(&o.TimeFormat, "time-format", "", "the `FORMAT` of times that are numbers: epoch-s, epoch-ms, excel, elapsed-s, ...")
	flags.StringVar(&o.Timezone, "timezone", "", "the `ZONE` of times without one, as a name or an offset (default: the config's)")
	flags.StringVar(&o.Start, "start", "", "the `TIME` from which elapsed times count (default 2000-01-01)")
	flags.StringVar(&o.Sampling, "sampling", "", "the `KIND` of history: regular (gaps go stale) or compressed (values hold)")
	flags.BoolVar(&o.SkipBadRows, "skip-bad-rows", false, "leave out and count the rows that cannot be read, instead of stopping")
	flags.BoolVar(&o.IgnoreUnits, "ignore-units", false, "trust the config's units over those that the file states")
}

package main

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/app/view"
	"github.com/hxmon/hxmon/internal/model/display"
)

func newViewCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "view DATA...",
		Short: "Rate history files and look at the results in a browser",
		Long: `Rate history files, and serve the daemon's pages on the results until Ctrl-C.

It needs an equipment list or a config, and no broker. Saving that file rates the history again.
Nothing is sent to anybody, and nothing is left on disk. DATA is read as by 'hxmon replay'.`,
		Example: `  hxmon view --equipment list.xlsx history.csv
  hxmon view --config plant.yaml 2025-*.csv.gz`,
		Args: needsArguments("name a history file"),
	}
	var job view.Job
	flags := cmd.Flags()
	flags.SortFlags = false
	path := addConfigFlag(cmd)
	list := addEquipmentFlag(cmd, "the equipment list `FILE`, CSV or xlsx, in place of a config")
	cmd.MarkFlagsMutuallyExclusive("config", "equipment")
	flags.StringVar(&job.Listen, "listen", "", "serve the pages on this `ADDR` (default "+config.DefaultListen+", or a free port); off loopback, set HXMON_TOKEN")
	system := flags.String("units", "", "the `SYSTEM` of the pages, alert texts and reports: si or us (default: the config's)")
	addFormFlags(flags, &job.History)
	addReadingFlags(flags, &job.History)
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		if slices.Contains(files, "-") {
			return errors.New("view reads the history again when the settings are saved, so it needs a file and not standard input")
		}
		if *system != "" {
			var err error
			if job.Units, err = display.ParseSystem(*system); err != nil {
				return fmt.Errorf("--units: %w", err)
			}
		}
		job.Data = files
		job.Path, job.Load = *path, config.Load
		if *list != "" {
			job.Path, job.Load = *list, config.FromEquipment
		} else if _, err := os.Stat(*path); err != nil && !flags.Changed("config") {
			return errors.New("name the exchangers with --equipment LIST or --config FILE; 'hxmon init --help' says how to make either")
		}
		job.History.IntervalFromData = true
		job.Token = config.Secret(strings.TrimSpace(os.Getenv("HXMON_TOKEN")))
		job.Stdout, job.Stderr = cmd.OutOrStdout(), cmd.ErrOrStderr()
		// Closing the terminal ends it as cleanly as Ctrl-C does.
		ctx, stop := signal.NotifyContext(cmd.Context(), syscall.SIGHUP)
		defer stop()
		return view.Run(ctx, &job)
	}
	return cmd
}

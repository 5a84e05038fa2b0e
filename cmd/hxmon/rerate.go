package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/app/backfill"
	"github.com/hxmon/hxmon/internal/model/units"
)

func newRerateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "rerate [EXCHANGER_ID...]",
		Short: "Rate the stored readings again, after the config has been corrected",
		Long: "Rate the stored readings again under the present config, and renew the days, baseline, cleanings, alerts and InfluxDB.\n\n" +
			"The daemon may be running. What people have recorded stays, and nobody is notified of the past. After an interruption, run it again.",
		Example: "  hxmon rerate\n  hxmon rerate --from 2025-06-01 E-101",
	}
	from := cmd.Flags().String("from", "", "leave the results before the day of this `TIME` as they are")
	keep := cmd.Flags().Bool("keep-readings", false, "take the stored readings as right, although a tag, unit or density has changed since")
	return runWithConfig(cmd, func(cfg *config.Config, ids []string) (err error) {
		options := backfill.RerateOptions{IDs: ids, KeepReadings: *keep}
		if *from != "" {
			if options.From, err = units.ParseTime(*from, cfg.Location); err != nil {
				return fmt.Errorf("--from: %w", err)
			}
		}
		printWarnings(cmd, cfg)
		summary, err := backfill.Rerate(cmd.Context(), cfg, options)
		if errors.Is(err, context.Canceled) {
			return errors.New("interrupted; nothing is lost, and running it again completes it")
		} else if err != nil {
			return err
		}
		_, err = fmt.Fprintln(cmd.OutOrStdout(), strings.Join(summary.Lines(), "\n"))
		return errors.Join(err, summary.Unfinished())
	})
}

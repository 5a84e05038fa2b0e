package main

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/internal/app/apiclient"
	"github.com/hxmon/hxmon/internal/model/units"
	"github.com/hxmon/hxmon/internal/present/ranking"
)

func newAlertsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "alerts",
		Short:   "List the running daemon's alerts",
		Example: "  hxmon alerts\n  hxmon alerts --since 30d --exchanger E-101",
		Args:    cobra.NoArgs,
	}
	var filter apiclient.AlertFilter
	cmd.Flags().BoolVar(&filter.All, "all", false, "list resolved alerts too, newest first")
	cmd.Flags().StringVar(&filter.Exchanger, "exchanger", "", "list only the alerts of the exchanger with this `ID`")
	cmd.Flags().IntVar(&filter.Limit, "limit", 0, "list at most this `NUMBER` of alerts, the newest")
	since := cmd.Flags().String("since", "", "list all that fired within this `LENGTH` of time, such as 30d")
	asJSON := cmd.Flags().Bool("json", false, "print the API's answer")
	return runWithDaemon(cmd, func(client *apiclient.Client, _ []string) error {
		if *since != "" {
			length, err := units.ParseDuration(*since)
			if err != nil {
				return fmt.Errorf("--since: %w", err)
			}
			filter.All, filter.Since = true, time.Unix(max(time.Now().Add(-length).Unix(), 0), 0)
		}
		list, err := client.Alerts(cmd.Context(), filter)
		if err != nil {
			return err
		}
		if list.More {
			defer cmd.PrintErrln("Older alerts match too; --limit, --since and --exchanger choose which are listed.")
		}
		switch {
		case *asJSON:
			return printJSON(cmd, list)
		case len(list.Alerts) == 0 && filter.All:
			cmd.PrintErrln("No alert matches.")
		case len(list.Alerts) == 0:
			cmd.PrintErrln("No alert is firing.")
		case !filter.All:
			list.Alerts = ranking.ByUrgency(list.Alerts)
		}
		return apiclient.WriteAlerts(cmd.OutOrStdout(), list.Alerts, apiclient.Location(list.Timezone))
	})
}

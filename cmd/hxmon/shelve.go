package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/internal/app/apiclient"
	"github.com/hxmon/hxmon/internal/present/api"
)

func newShelveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "shelve ALERT_ID... (--for LENGTH | --until TIME | --undo)",
		Short: "Silence alerts until a time",
		Example: `  hxmon shelve 3f9a --for 7d --note "meter is away for calibration"
  hxmon shelve 3f9a --undo`,
		Args: needsArguments(alertIDs),
	}
	action := addActionFlags(cmd)
	var shelving api.Shelving
	cmd.Flags().StringVar(&shelving.For, "for", "", "shelve for this `LENGTH` of time, such as 8h or 7d")
	cmd.Flags().StringVar(&shelving.Until, "until", "", "shelve until this `TIME`, in the plant's zone unless it names one")
	undo := cmd.Flags().Bool("undo", false, "take the alerts off the shelf")
	cmd.MarkFlagsMutuallyExclusive("for", "until", "undo")
	return runWithDaemon(cmd, func(client *apiclient.Client, args []string) error {
		if shelving.For == "" && shelving.Until == "" && !*undo {
			return errors.New(`say when the shelving ends, as in --for 8h or --until "2025-03-01 14:30"`)
		}
		ids, location, err := client.ResolveAlerts(cmd.Context(), args)
		if err != nil {
			return err
		}
		shelving.Action = action()
		return actOnEach(cmd, ids, func(id string) (string, error) {
			if *undo {
				record, err := client.ChangeAlert(cmd.Context(), id, "unshelve", shelving.Action)
				return fmt.Sprintf("%s (%s) is off the shelf.", record.ID, apiclient.Subject(&record)), err
			}
			record, err := client.ChangeAlert(cmd.Context(), id, "shelve", shelving)
			return fmt.Sprintf("%s (%s) is shelved until %s.", record.ID, apiclient.Subject(&record), apiclient.Stamp(record.ShelvedUntil, location)), err
		})
	})
}

package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/internal/app/apiclient"
)

const alertIDs = "give the id of an alert, as 'hxmon alerts' lists it"

func newAckCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "ack ALERT_ID...",
		Short:   "Acknowledge alerts, which ends their reminders",
		Long:    "Acknowledge alerts, which ends their reminders. The first four or more characters of a firing alert's id are enough.",
		Example: `  hxmon ack 3f9a --note "work order 4711 raised"`,
		Args:    needsArguments(alertIDs),
	}
	action := addActionFlags(cmd)
	return runWithDaemon(cmd, func(client *apiclient.Client, args []string) error {
		ids, location, err := client.ResolveAlerts(cmd.Context(), args)
		if err != nil {
			return err
		}
		return actOnEach(cmd, ids, func(id string) (string, error) {
			record, err := client.ChangeAlert(cmd.Context(), id, "ack", action())
			if err != nil || record.Acknowledged == nil {
				return "", cmp.Or(err, fmt.Errorf("the daemon did not acknowledge %s", id))
			}
			return fmt.Sprintf("%s (%s) was acknowledged by %s at %s.",
				record.ID, apiclient.Subject(&record), record.Acknowledged.By, apiclient.Stamp(record.Acknowledged.At, location)), nil
		})
	})
}

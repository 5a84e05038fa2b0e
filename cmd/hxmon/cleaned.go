package main

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/internal/app/apiclient"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/api"
)

func newCleanedCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cleaned EXCHANGER_ID...",
		Short: "Record a cleaning, from which the fouling trend starts again",
		Example: `  hxmon cleaned E-101 --note "tubes hydroblasted"
  hxmon cleaned E-101 --at "2025-03-01 14:30"
  hxmon cleaned E-101 --undo`,
		Args: needsArguments("give the id of the exchanger that was cleaned"),
	}
	action := addActionFlags(cmd)
	at := cmd.Flags().String("at", "", "the `TIME` when the cleaning ended, in the plant's zone unless it names one (default: now)")
	undo := cmd.Flags().Bool("undo", false, "withdraw the latest recorded cleaning, or the one --at a time")
	return runWithDaemon(cmd, func(client *apiclient.Client, ids []string) error {
		return actOnEach(cmd, ids, func(id string) (string, error) {
			request := api.Cleaning{Action: action(), Time: *at}
			if *undo {
				cleaning, err := apiclient.Post[result.Cleaning](cmd.Context(), client, "/exchangers", id, "cleanings/withdraw", request)
				return fmt.Sprintf("The cleaning of %s at %s is withdrawn.", id, apiclient.Stamp(cleaning.Time, time.UTC)), err
			}
			cleaning, err := apiclient.Post[result.Cleaning](cmd.Context(), client, "/exchangers", id, "cleanings", request)
			return fmt.Sprintf("%s was cleaned at %s, as recorded by %s.", id, apiclient.Stamp(cleaning.Time, time.UTC), cleaning.By), err
		})
	})
}

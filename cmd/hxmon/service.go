package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/internal/app/apiclient"
	"github.com/hxmon/hxmon/internal/present/api"
)

func newServiceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "service",
		Short: "Take exchangers out of service, or return them",
		Example: `  hxmon service out E-101 --note "bundle pulled"
  hxmon service in E-101`,
		RunE: func(*cobra.Command, []string) error {
			return errors.New("say which way, as in 'hxmon service out E-101' or 'hxmon service in E-101'")
		},
	}
	cmd.FParseErrWhitelist.UnknownFlags = true // Without a direction, the message above helps more than one about a flag.
	cmd.AddCommand(
		newServiceChange("out", "Take exchangers out of service, so their alerts notify nobody", "out-of-service", " is out of service."),
		newServiceChange("in", "Return exchangers to service", "in-service", " is in service."),
	)
	return cmd
}

func newServiceChange(name, summary, route, done string) *cobra.Command {
	cmd := &cobra.Command{Use: name + " EXCHANGER_ID...", Short: summary, Args: needsArguments("give the id of an exchanger")}
	action := addActionFlags(cmd)
	return runWithDaemon(cmd, func(client *apiclient.Client, ids []string) error {
		return actOnEach(cmd, ids, func(id string) (string, error) {
			_, err := apiclient.Post[api.Exchanger](cmd.Context(), client, "/exchangers", id, route, action())
			return id + done, err
		})
	})
}

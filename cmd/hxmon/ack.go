package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/user"

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/internal/app/apiclient"
	"github.com/hxmon/hxmon/internal/present/api"
)

// addActionFlags adds the flags that say who acts and why, and returns what reads them.
func addActionFlags(cmd *cobra.Command) func() api.Action {
	by := cmd.Flags().String("by", "", "record this `NAME` as who did it (default: your login name)")
	note := cmd.Flags().String("note", "", "record this `TEXT` with it")
	return func() api.Action { return api.Action{By: cmp.Or(*by, loginName()), Note: *note} }
}

// loginName names the person behind sudo, not the account that they borrowed.
func loginName() string {
	name := os.Getenv("SUDO_USER")
	if current, err := user.Current(); err == nil {
		name = cmp.Or(name, current.Username)
	}
	return cmp.Or(name, os.Getenv("USER"))
}

// needsArguments says what is missing in the command's own terms.
func needsArguments(what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return fmt.Errorf("give %s; see '%s --help'", what, cmd.CommandPath())
		}
		return nil
	}
}

// actOnEach prints what each action did. One that fails does not keep the others from being tried.
func actOnEach(cmd *cobra.Command, ids []string, act func(id string) (done string, err error)) error {
	var failures []error
	for _, id := range ids {
		done, err := act(id)
		if err == nil {
			_, err = fmt.Fprintln(cmd.OutOrStdout(), done)
		}
		if err != nil && (len(failures) == 0 || failures[len(failures)-1].Error() != err.Error()) {
			failures = append(failures, err)
		}
	}
	return errors.Join(failures...)
}

const alertIDs = "the id of an alert, as 'hxmon alerts' lists it"

func newAckCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "ack ALERT_ID...",
		Short:   "Acknowledge alerts, which ends their reminders",
		Long:    "Acknowledge alerts, which ends their reminders. The first four or more characters of a firing alert's id are enough.",
		Example: `  hxmon ack 3f9a --note "work order 4711 raised"`,
		Args:    needsArguments(alertIDs),
	}
	connect, action := addDaemonFlags(cmd), addActionFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		client, err := connect()
		if err != nil {
			return err
		}
		ids, location, err := client.ResolveAlerts(cmd.Context(), args)
		if err != nil {
			return err
		}
		return actOnEach(cmd, ids, func(id string) (string, error) {
			record, err := client.Acknowledge(cmd.Context(), id, action())
			if err != nil || record.Acknowledged == nil {
				return "", cmp.Or(err, fmt.Errorf("the daemon did not acknowledge %s", id))
			}
			return fmt.Sprintf("%s (%s) was acknowledged by %s at %s.",
				record.ID, apiclient.Subject(&record), record.Acknowledged.By, apiclient.Stamp(record.Acknowledged.At, location)), nil
		})
	}
	return cmd
}

package main

import (
	"fmt"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/internal/app/apiclient"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/text"
	"github.com/hxmon/hxmon/internal/present/api"
)

const inPlantZone = ", in the plant's zone unless it names one"

func newAnnotateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "annotate",
		Short: "Exclude a period, reject a detected cleaning, or add a dated note",
		Example: `  hxmon annotate exclude E-101 --from 2025-03-01 --to 2025-03-09 --note "bypass open"
  hxmon annotate reject-cleaning E-101 --at 2025-05-21 --note "new crude"
  hxmon annotate note E-101 E-102 --from 2025-04-02 --note "antifoulant doubled"
  hxmon annotate list E-101
  hxmon annotate remove E-101 k3x7q2ma`,
	}
	cmd.AddCommand(
		newPeriodCommand("exclude", "exclusions", "Keep a period out of the trend, the baseline and the fouling alerts"),
		newPeriodCommand("note", "notes", "Add a note to a time (default: now) or a period"),
		newRejectCleaningCommand(), newListAnnotationsCommand(), newRemoveAnnotationCommand(),
	)
	return cmd
}

func newPeriodCommand(name, route, short string) *cobra.Command {
	cmd := &cobra.Command{Use: name + " EXCHANGER_ID...", Short: short, Args: needsArguments("give the id of the exchanger")}
	action := addActionFlags(cmd)
	from := cmd.Flags().String("from", "", "the `TIME` at which it begins"+inPlantZone)
	to := cmd.Flags().String("to", "", "the `TIME` at which it ends")
	return runAnnotating(cmd, route, func() api.Request { return api.Period{Action: action(), From: *from, To: *to} })
}

func newRejectCleaningCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "reject-cleaning EXCHANGER_ID...", Short: "Say that a detected cleaning was none", Args: needsArguments("give the id of the exchanger"),
	}
	action := addActionFlags(cmd)
	at := cmd.Flags().String("at", "", "the `DATE` of the detected cleaning"+inPlantZone+" (default: the latest)")
	return runAnnotating(cmd, "cleanings/reject", func() api.Request { return api.Cleaning{Action: action(), Time: *at} })
}

func runAnnotating(cmd *cobra.Command, route string, request func() api.Request) *cobra.Command {
	return runWithDaemon(cmd, func(client *apiclient.Client, ids []string) error {
		return actOnEach(cmd, ids, func(id string) (string, error) {
			a, err := apiclient.Post[result.Annotation](cmd.Context(), client, "/exchangers", id, route, request())
			return fmt.Sprintf("The %s of %s for %s is recorded as %s.", kindOf(a), id, periodOf(a), a.ID), err
		})
	})
}

func newListAnnotationsCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "list EXCHANGER_ID", Short: "List an exchanger's annotations", Args: cobra.ExactArgs(1)}
	return runWithDaemon(cmd, func(client *apiclient.Client, args []string) error {
		all, err := client.Annotations(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
		_, _ = fmt.Fprintln(table, "ID\tKIND\tTIME\tBY\tNOTE") // Flush reports a failure.
		for _, a := range all {
			_, _ = fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", a.ID, kindOf(a), periodOf(a), a.By, text.OneLine(a.Note))
		}
		return table.Flush()
	})
}

func newRemoveAnnotationCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "remove EXCHANGER_ID ANNOTATION_ID...", Short: "Remove annotations, which undoes their effect", Args: cobra.MinimumNArgs(2)}
	action := addActionFlags(cmd)
	return runWithDaemon(cmd, func(client *apiclient.Client, args []string) error {
		return actOnEach(cmd, args[1:], func(id string) (string, error) {
			a, err := apiclient.Post[result.Annotation](cmd.Context(), client, "/exchangers", args[0], "annotations/remove", api.Removal{Action: action(), ID: id})
			return fmt.Sprintf("The %s of %s for %s is removed.", kindOf(a), args[0], periodOf(a)), err
		})
	})
}

func kindOf(a result.Annotation) string { return strings.ReplaceAll(string(a.Kind), "_", " ") }

func periodOf(a result.Annotation) string {
	if a.To.IsZero() {
		return apiclient.Stamp(a.From, time.UTC)
	}
	return apiclient.Stamp(a.From, time.UTC) + " to " + apiclient.Stamp(a.To, time.UTC)
}

package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/alerts/notify"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/suggest"
)

func newNotifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "notify --test [NAME...]",
		Short: "Send a test notice through each notifier, or the named ones",
	}
	file := addConfigFlag(cmd)
	test := cmd.Flags().Bool("test", false, "send the test notice, whatever the notifier's routing")
	cmd.RunE = func(cmd *cobra.Command, names []string) error {
		if !*test {
			return errors.New("add --test to send a test notice to the config's recipients")
		}
		cfg, err := file.load()
		if err != nil {
			return err
		}
		notifiers, err := chooseNotifiers(cfg.Notifiers, names)
		if err != nil {
			return err
		}
		failed := 0
		for i, failure := range tryNotifiers(cmd.Context(), notifiers, cfg.Site) {
			outcome := "sent"
			if failure != nil {
				outcome, failed = "failed: "+failure.Error(), failed+1
			}
			if _, err := fmt.Fprintf(cmd.OutOrStdout(), "%s (%s): %s\n", notifiers[i].Name, notifiers[i].Type, outcome); err != nil {
				return err
			}
		}
		if failed > 0 {
			return fmt.Errorf("%d of %d notifiers failed", failed, len(notifiers))
		}
		return nil
	}
	return cmd
}

func chooseNotifiers(all []config.Notifier, names []string) ([]config.Notifier, error) {
	if len(all) == 0 {
		return nil, errors.New("the config has no notifier; add one under notify")
	}
	var known []string
	var chosen []config.Notifier
	for _, n := range all {
		if known = append(known, n.Name); len(names) == 0 || slices.Contains(names, n.Name) {
			chosen = append(chosen, n)
		}
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("there is no notifier %q; %s", name, suggest.Hint(name, known))
		}
	}
	return chosen, nil
}

// tryNotifiers tries them all at once, so that the dead ones cost one time-out in all.
func tryNotifiers(ctx context.Context, notifiers []config.Notifier, site string) []error {
	alert := alerts.Alert{
		Kind: alerts.System, Site: site, Severity: alerts.Info,
		Message: "This is a test from 'hxmon notify --test'. Nothing is wrong.",
	}.Fire(time.Now())
	failures := make([]error, len(notifiers))
	var tries sync.WaitGroup
	for i, settings := range notifiers {
		tries.Go(func() {
			var notifier notify.Notifier
			if notifier, failures[i] = notify.New(settings); failures[i] == nil {
				_, failures[i] = notifier.Send(ctx, alerts.Notice{Alert: alert, DeliveryID: fmt.Sprintf("test-%s-%d", alert.ID, i+1)})
			}
		})
	}
	tries.Wait()
	return failures
}

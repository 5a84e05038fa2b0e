package main

import (
	"context"
	"errors"
	"fmt"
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
	test := cmd.Flags().Bool("test", false, "send the test notice, whatever the notifier's routing")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if !*test {
			return errors.New("add --test to send a test notice to the config's recipients")
		}
		return nil
	}
	return runWithConfig(cmd, func(cfg *config.Config, names []string) error {
		if len(cfg.Notifiers) == 0 {
			return errors.New("the config has no notifier; add one under notify")
		}
		notifiers, err := suggest.Choose(cfg.Notifiers, "notifier", names, func(n config.Notifier) string { return n.Name })
		if err != nil {
			return err
		}
		failed := 0
		for i, failure := range tryNotifiers(cmd.Context(), notifiers, cfg.Site) {
			outcome := "sent"
			if failure != nil {
				outcome = "failed: " + failure.Error()
				failed++
			}
			if _, err := fmt.Fprintf(cmd.OutOrStdout(), "%s (%s): %s\n", notifiers[i].Name, notifiers[i].Type, outcome); err != nil {
				return err
			}
		}
		if failed > 0 {
			return fmt.Errorf("%d of %d notifiers failed", failed, len(notifiers))
		}
		return nil
	})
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
			notifier, err := notify.New(settings)
			if err == nil {
				_, err = notifier.Send(ctx, alerts.Notice{Alert: alert, DeliveryID: fmt.Sprintf("test-%s-%d", alert.ID, i+1)})
			}
			failures[i] = err
		})
	}
	tries.Wait()
	return failures
}

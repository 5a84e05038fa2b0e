package main

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/app/tagcheck"
	"github.com/hxmon/hxmon/internal/model/units"
)

func newTagsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tags [WORD...]",
		Short: "Listen to the brokers, and list what arrives and what does not",
		Long: `Listen to the config's brokers, then list each tag seen, the configured tags never seen, and the
topics that could not be decoded. With words, list only the tags, exchangers and topics that hold one.

It has a client id of its own, so it can run beside the daemon. Ctrl-C ends the listening early.`,
		Example: "  hxmon tags --config plant.yaml --for 1m E-101",
	}
	length := cmd.Flags().Duration("for", 10*time.Second, "how long to listen")
	asJSON := cmd.Flags().Bool("json", false, "write JSON")
	return runWithConfig(cmd, func(cfg *config.Config, words []string) error {
		if *length <= 0 {
			return errors.New("--for must be above zero, as in --for 30s")
		}
		if len(cfg.Brokers) == 0 {
			return fmt.Errorf("%s names no broker; add an mqtt block with url and subscriptions", configPath(cmd))
		}
		cmd.PrintErrf("Listening for %s...\n", units.FormatDuration(*length))
		findings := tagcheck.Listen(cmd.Context(), cfg, *length)
		findings.Keep(words)
		var err error
		if *asJSON {
			err = printJSON(cmd, findings)
		} else {
			err = findings.WriteText(cmd.OutOrStdout())
		}
		if unreached := findings.Unreached(); err == nil && len(unreached) > 0 {
			return fmt.Errorf("not connected to %s; the list says why", strings.Join(unreached, ", "))
		}
		return err
	})
}

package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/config"
)

func newCheckCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Check a config and list every mistake",
		Args:  cobra.NoArgs,
	}
	return runWithConfig(cmd, func(cfg *config.Config, _ []string) error {
		printWarnings(cmd, cfg)
		_, err := fmt.Fprintf(cmd.OutOrStdout(), "%s is valid. Exchangers: %d. Tags: %d.\n", configPath(cmd), len(cfg.Exchangers), len(cfg.Tags))
		return err
	})
}

package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/network"
)

func newCheckCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Check a config and list every mistake",
		Args:  cobra.NoArgs,
	}
	return runWithConfig(cmd, func(cfg *config.Config, _ []string) error {
		printWarnings(cmd, cfg)
		var networks strings.Builder
		for i := range cfg.Networks {
			verdicts := network.NewLayout(cfg, &cfg.Networks[i]).Verdicts()
			fmt.Fprintf(&networks, "Network %s:\n  %s\n", cfg.Networks[i].ID, strings.Join(verdicts, "\n  "))
		}
		_, err := fmt.Fprintf(cmd.OutOrStdout(), "%s%s is valid. Exchangers: %d. Tags: %d.\n", &networks, configPath(cmd), len(cfg.Exchangers), len(cfg.Tags))
		return err
	})
}

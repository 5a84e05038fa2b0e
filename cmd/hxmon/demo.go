package main

import (
	"errors"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/app/demo"
)

func newDemoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Watch a simulated plant, with nothing else installed",
		Long: "Watch a simulated plant, with nothing else installed.\n\n" +
			"The demo rates half a year of simulated history, starts a broker on loopback, and runs the real daemon on the\n" +
			"plant's live feed. Off loopback the pages need a password: HXMON_TOKEN, or one that the demo prints.",
		Args: cobra.NoArgs,
	}
	listen := cmd.Flags().String("listen", config.DefaultListen, "serve the pages on this `ADDR`")
	printConfig := cmd.Flags().Bool("print-config", false, "only print the simulated plant's exchangers, as part of a config")
	publish := cmd.Flags().Bool("publish", false, "only publish the simulated plant, to the first broker of --config")
	path := addConfigFlag(cmd)
	cmd.MarkFlagsMutuallyExclusive("listen", "print-config", "publish")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		switch {
		case *publish != cmd.Flags().Changed("config"):
			// No default config here: simulated readings must never reach a plant's broker by accident.
			return errors.New("--publish and --config go together; to watch your own plant, use 'hxmon run'")
		case *printConfig:
			_, err := io.WriteString(cmd.OutOrStdout(), demo.Config())
			return err
		case *publish:
			cfg, err := config.Load(*path)
			if err != nil {
				return err
			}
			return demo.Publish(cmd.Context(), cfg, func(note string) { cmd.PrintErrln(note) })
		}
		return demo.Run(cmd.Context(), demo.Options{Listen: *listen, Token: config.Secret(os.Getenv("HXMON_TOKEN")), Out: cmd.OutOrStdout()})
	}
	return cmd
}

package main

import (
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/app/daemon"
)

func newRunCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run",
		Short: "Rate live data from MQTT, store the results and send alerts",
		Long:  "Rate live data from MQTT, store the results and send alerts.\n\nSIGHUP reloads the config. SIGTERM or Ctrl-C saves the open windows and stops.",
		Args:  cobra.NoArgs,
	}
	path := addConfigFlag(cmd)
	profiles := cmd.Flags().String("pprof", "", "serve CPU and heap profiles on this loopback `ADDR`, such as 127.0.0.1:6060")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		// Until this call a SIGHUP ends the process, so it comes before the slow reading of a large config.
		reload := make(chan os.Signal, 1)
		signal.Notify(reload, syscall.SIGHUP)
		defer signal.Stop(reload)
		// Intake allocates next to nothing, so collecting sooner saves a third of the memory for little CPU.
		if os.Getenv("GOGC") == "" {
			debug.SetGCPercent(25)
		}
		load := func() (*config.Config, error) { return config.Load(*path) }
		cfg, err := load()
		if err != nil {
			return err
		}
		return daemon.Run(cmd.Context(), cfg, daemon.Options{Reload: reload, Load: load, ProfileAddress: *profiles})
	}
	return cmd
}

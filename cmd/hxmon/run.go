package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"gopkg.in/natefinch/lumberjack.v2"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/app/daemon"
)

// A log file and its older parts take 60 MB at most.
const logFileMegabytes, olderLogFiles = 10, 5

func newRunCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run",
		Short: "Rate live data from MQTT, store the results and send alerts",
		Long:  "Rate live data from MQTT, store the results and send alerts.\n\nSIGHUP reloads the config. SIGTERM or Ctrl-C saves the open windows and stops.",
		Args:  cobra.NoArgs,
	}
	run := addRunFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		// Until this call a SIGHUP ends the process, so it comes before the slow reading of a large config.
		reload := make(chan os.Signal, 1)
		signal.Notify(reload, syscall.SIGHUP)
		defer signal.Stop(reload)
		return run(cmd.Context(), daemon.Options{Reload: reload})
	}
	return cmd
}

// addRunFlags adds the daemon's flags, and returns what runs it with them.
func addRunFlags(cmd *cobra.Command) func(context.Context, daemon.Options) error {
	path := addConfigFlag(cmd)
	profiles := cmd.Flags().String("pprof", "", "serve CPU and heap profiles on this loopback `ADDR`, such as 127.0.0.1:6060")
	logFile := cmd.Flags().String("log-file", "", "write the log to this `FILE`, which is rotated, in place of standard error")
	environment := cmd.Flags().String("reload-env", "", "on a reload, take the environment from this `FILE`, as 'env -0' writes it, and remove the file")
	return func(ctx context.Context, options daemon.Options) (err error) {
		if *logFile != "" {
			log := &lumberjack.Logger{Filename: *logFile, MaxSize: logFileMegabytes, MaxBackups: olderLogFiles}
			if _, err := log.Write(nil); err != nil {
				return fmt.Errorf("open the log file: %w", err)
			}
			options.Log = log
			defer func() {
				if err != nil { // A service has no standard error to say why it ended.
					_, _ = fmt.Fprintf(log, "%s\thxmon: %v\n", time.Now().Format(time.RFC3339), err)
				}
				_ = log.Close()
			}()
		}
		// Intake allocates next to nothing, so collecting sooner saves a third of the memory for little CPU.
		if os.Getenv("GOGC") == "" {
			debug.SetGCPercent(25)
		}
		cfg, err := config.Load(*path)
		if err != nil {
			return err
		}
		options.ProfileAddress = *profiles
		options.Load = func() (*config.Config, error) {
			if err := daemon.TakeEnvironment(*environment); err != nil {
				return nil, err
			}
			return config.Load(*path)
		}
		return daemon.Run(ctx, cfg, options)
	}
}

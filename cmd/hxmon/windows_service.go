package main

import (
	"cmp"
	"context"
	"net"
	"os"
	"path/filepath"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/app/daemon"
	"github.com/hxmon/hxmon/internal/app/winservice"
)

func newWindowsServiceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "windows-service",
		Short:   "Install and control hxmon as a Windows service",
		Example: "  hxmon windows-service install --config C:\\ProgramData\\hxmon\\hxmon.yaml\n  hxmon windows-service start",
		Hidden:  runtime.GOOS != "windows",
	}
	name := cmd.PersistentFlags().String("name", "hxmon", "the service's `NAME`")
	control := func(use, summary, done string, act func(name string) error) *cobra.Command {
		return &cobra.Command{Use: use, Short: summary, Args: cobra.NoArgs, RunE: func(cmd *cobra.Command, _ []string) error {
			err := act(*name)
			if err == nil {
				cmd.Printf("The service %s %s.\n", *name, done)
			}
			return err
		}}
	}
	cmd.AddCommand(
		newServiceInstall(name),
		control("start", "Start the service", "is running", winservice.Start),
		control("stop", "Save the open windows and stop the service", "has stopped", winservice.Stop),
		control("reload", "Have the service read its config again", "is reading its config; its log file has the outcome", winservice.Reload),
		control("remove", "Stop and remove the service; its files stay", "is removed", winservice.Remove),
		newServiceRun(name),
	)
	return cmd
}

func newServiceInstall(name *string) *cobra.Command {
	cmd := &cobra.Command{Use: "install", Short: "Check the config, and install a service that starts at boot", Args: cobra.NoArgs}
	logFile := cmd.Flags().String("log-file", "", "write the log to this `FILE` (default: hxmon.log in data_dir)")
	account := cmd.Flags().String("account", "", "run as this `ACCOUNT`, one with no password, such as \"NT SERVICE\\hxmon\" (default: LocalSystem)")
	return runWithConfig(cmd, func(cfg *config.Config, _ []string) error {
		// A service starts in System32, so its paths must be absolute.
		path, err := filepath.Abs(configPath(cmd))
		if err != nil {
			return err
		}
		log, err := filepath.Abs(cmp.Or(*logFile, filepath.Join(cfg.DataDir, "hxmon.log")))
		if err != nil {
			return err
		}
		err = winservice.Install(*name, *account, []string{"windows-service", "run", "--name", *name, "--config", path, "--log-file", log})
		if err == nil {
			cmd.Printf("The service %s is installed, and will log to %s. Start it with 'hxmon windows-service start'.\n", *name, log)
		}
		return err
	})
}

// newServiceRun is the command that Windows starts.
func newServiceRun(name *string) *cobra.Command {
	cmd := &cobra.Command{Use: "run", Hidden: true, Args: cobra.NoArgs}
	run := addRunFlags(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		return winservice.Run(*name, func(ctx context.Context, reload <-chan os.Signal, started func()) error {
			return run(ctx, daemon.Options{Reload: reload, Listening: func(net.Addr) { started() }})
		})
	}
	return cmd
}

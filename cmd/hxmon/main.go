// Command hxmon rates heat exchangers from plant data and tracks their fouling.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	_ "time/tzdata" // Gateways and Windows hosts often have no zone database.

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/internal/model/version"
)

func main() {
	os.Exit(execute())
}

func execute() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// After the first signal the default handling returns, so a second one ends a slow shutdown.
	context.AfterFunc(ctx, stop)
	if err := newRootCommand().ExecuteContext(ctx); err != nil {
		fmt.Fprintln(os.Stderr, "hxmon:", err)
		return 1
	}
	return 0
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "hxmon",
		Short:         "Rate heat exchangers from plant data and track their fouling",
		Version:       version.Number(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see '%s --help'", err, cmd.CommandPath())
	})
	root.AddCommand(
		newDemoCommand(),
		newViewCommand(),
		newRunCommand(),
		newWindowsServiceCommand(),
		newRateCommand(),
		newReplayCommand(),
		newRerateCommand(),
		newInitCommand(),
		newTagsCommand(),
		newAlertsCommand(),
		newAckCommand(),
		newShelveCommand(),
		newServiceCommand(),
		newCleanedCommand(),
		newAnnotateCommand(),
		newBackupCommand(),
		newNotifyCommand(),
		newReportCommand(),
		newVersionCommand(),
		newCheckCommand(),
	)
	return root
}

package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/storage/store"
)

func newBackupCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "backup TARGET",
		Short: "Copy the store, also while the daemon runs",
		Long: "Copy the store, also while the daemon runs.\n\nTARGET is a new file, or a folder in which to make a dated one. To restore, stop hxmon and put the\n" +
			"copy into an empty data directory as " + store.FileName + ".",
		Example: "  hxmon backup --config hxmon.yaml /var/backups/hxmon.db",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("name one file or folder for the copy, as in 'hxmon backup hxmon-copy.db'")
			}
			return nil
		},
	}
	return runWithConfig(cmd, func(cfg *config.Config, args []string) error {
		path, err := store.Backup(cmd.Context(), cfg.DataDir, args[0])
		if err != nil {
			return err
		}
		_, err = fmt.Fprintln(cmd.OutOrStdout(), path)
		return err
	})
}

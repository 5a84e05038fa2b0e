package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/ingest"
	"github.com/hxmon/hxmon/internal/app/initconfig"
)

func newInitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "init [DATA...]",
		Short: "Write a commented starter config",
		Long:  "Write a commented starter config to standard output. Given history files, it lists their tags and units in it.",
		Example: `  hxmon init > hxmon.yaml
  hxmon init --out hxmon.yaml history.csv`,
	}
	var options ingest.HistoryOptions
	out := cmd.Flags().StringP("out", "o", "-", "write to this new `FILE`")
	addFormFlags(cmd.Flags(), &options)
	cmd.RunE = func(cmd *cobra.Command, files []string) (err error) {
		var tags []ingest.HistoryTag
		if len(files) > 0 {
			options.Stdin = cmd.InOrStdin()
			options.Note = func(text string) { cmd.PrintErrln(text) }
			if tags, err = ingest.ListHistoryTags(cmd.Context(), files, options); err != nil {
				return err
			}
		}
		if *out == "-" {
			return initconfig.Write(cmd.OutOrStdout(), files, tags)
		}
		file, err := os.OpenFile(*out, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if errors.Is(err, fs.ErrExist) {
			return fmt.Errorf("%s exists, and init overwrites nothing; choose another name", *out)
		} else if err != nil {
			return err
		}
		if err := errors.Join(initconfig.Write(file, files, tags), file.Close()); err != nil {
			return err
		}
		cmd.PrintErrf("Wrote %s. Fill in your exchanger, then run: hxmon check --config %[1]s\n", *out)
		return nil
	}
	return cmd
}

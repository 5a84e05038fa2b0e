package main

import (
	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/internal/app/initconfig"
)

func newInitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "init [DATA...]",
		Short: "Write a commented starter config, or a blank equipment list",
		Long: `Write a commented starter config to standard output. Given history files, it takes the interval from them,
and lists their tags and units. With --equipment the exchangers are those of that list.

An --out that ends in .xlsx or .csv gets a blank equipment list to fill in, and so does an --equipment that does not exist.`,
		Example: `  hxmon init --out hxmon.yaml history.csv
  hxmon init --out list.xlsx
  hxmon init --equipment list.xlsx --out hxmon.yaml history.csv`,
	}
	var job initconfig.Job
	cmd.Flags().StringVarP(&job.Out, "out", "o", "-", "write to this new `FILE`")
	list := addEquipmentFlag(cmd, "write the config around this equipment list `FILE`, CSV or xlsx")
	addFormFlags(cmd.Flags(), &job.History)
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		job.Data, job.Equipment, job.Stdout = files, *list, cmd.OutOrStdout()
		job.History.Stdin, job.History.Note = cmd.InOrStdin(), func(text string) { cmd.PrintErrln(text) }
		return initconfig.Run(cmd.Context(), &job)
	}
	return cmd
}

func addEquipmentFlag(cmd *cobra.Command, usage string) *string {
	path := cmd.Flags().StringP("equipment", "e", "", usage)
	cobra.CheckErr(cmd.MarkFlagFilename("equipment", "csv", "xlsx"))
	return path
}

package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/present/calculator"
)

type rateOptions struct {
	asJSON, asCSV  bool
	pdfPath, units string
}

func newRateCommand() *cobra.Command {
	var options rateOptions
	cmd := &cobra.Command{
		Use:   "rate",
		Short: "Rate or size an exchanger at one operating point",
		Long: `Rate or size an exchanger at one operating point.

The four temperatures are needed; every other input adds what it allows. With the area, U, and
both flows and heat capacities, the outlets may be left out, and are predicted. Any value may carry
a unit, as in 390degF or "43800 lb/h". A bare number is in the unit that its flag names.`,
		Example: `  hxmon rate --hot-in 180 --hot-out 120 --cold-in 40 --cold-out 90 --u 350 --area 15
  hxmon rate --hot-in 390F --hot-out 200F --cold-in 100F --cold-out 170F \
    --hot-flow 43800lb/h --hot-cp 0.605Btu/lb.F --area 661.83ft2 --clean-u 69.84Btu/h.ft2.F`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf(`%q belongs to no flag; join a unit to its number or quote the two, as in --area 15m2 or --area "15 m2"`, args[0])
			}
			return nil
		},
		RunE: options.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	for _, field := range calculator.Fields {
		if len(field.Choices) == 0 {
			flags.String(field.Name, "", field.Help)
			continue
		}
		flags.String(field.Name, field.Choices[0], field.Help+": "+strings.Join(field.Choices, ", "))
		cobra.CheckErr(cmd.RegisterFlagCompletionFunc(field.Name, cobra.FixedCompletions(field.Choices, cobra.ShellCompDirectiveNoFileComp)))
	}
	flags.BoolVar(&options.asJSON, "json", false, "print JSON, in SI units")
	flags.BoolVar(&options.asCSV, "csv", false, "print CSV, in SI units")
	flags.StringVar(&options.pdfPath, "pdf", "", "also save a snapshot with the Ft curve to this `FILE`")
	flags.StringVar(&options.units, "units", "", "show the table and the PDF in this `SYSTEM`: si or us (default: as --hot-in)")
	cmd.MarkFlagsMutuallyExclusive("json", "csv")
	return cmd
}

func (o *rateOptions) run(cmd *cobra.Command, _ []string) error {
	input, err := calculator.Parse(func(name string) string { return cmd.Flag(name).Value.String() })
	if err != nil {
		return errors.New("--" + strings.ReplaceAll(err.Error(), "\n", "\n       --"))
	}
	if o.units != "" {
		if input.System, err = display.ParseSystem(o.units); err != nil {
			return fmt.Errorf("--units: %w", err)
		}
	}
	if strings.HasPrefix(o.pdfPath, "-") {
		return fmt.Errorf("--pdf needs a file name, as in --pdf rating.pdf, not %q", o.pdfPath)
	}
	result := calculator.Calculate(&input)
	sheet := result.Sheet(input.System)
	switch {
	case o.asJSON:
		err = printJSON(cmd, result)
	case o.asCSV:
		err = result.WriteCSV(cmd.OutOrStdout())
	default:
		err = sheet.WriteText(cmd.OutOrStdout())
	}
	if err == nil && o.pdfPath != "" {
		err = saveSnapshot(sheet, o.pdfPath)
	}
	if err == nil && result.Impossible != nil {
		err = errors.New(strings.TrimSpace(result.Impossible.Error() + ". " + result.ShellAdvice()))
	}
	return err
}

func saveSnapshot(sheet *calculator.Sheet, path string) error {
	var document bytes.Buffer
	if err := sheet.WritePDF(&document, time.Now()); err != nil {
		return err
	}
	if err := os.WriteFile(path, document.Bytes(), 0o666); err != nil {
		return fmt.Errorf("save the PDF: %w", err)
	}
	return nil
}

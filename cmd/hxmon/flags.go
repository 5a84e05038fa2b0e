package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/user"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/app/apiclient"
	"github.com/hxmon/hxmon/internal/present/api"
)

// addConfigFlag adds --config, and returns where its value is kept.
func addConfigFlag(cmd *cobra.Command) *string {
	path := cmd.Flags().StringP("config", "c", "hxmon.yaml", "the config `FILE`")
	cobra.CheckErr(cmd.MarkFlagFilename("config", "yaml", "yml"))
	return path
}

// runWithConfig gives the command --config, and has it run with that config loaded. It returns the command.
func runWithConfig(cmd *cobra.Command, run func(cfg *config.Config, args []string) error) *cobra.Command {
	path := addConfigFlag(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		cfg, err := config.Load(*path)
		if err != nil {
			return err
		}
		return run(cfg, args)
	}
	return cmd
}

func configPath(cmd *cobra.Command) string { return cmd.Flag("config").Value.String() }

func printWarnings(cmd *cobra.Command, cfg *config.Config) {
	for _, warning := range cfg.Warnings {
		cmd.PrintErrln("warning:", warning)
	}
}

// runWithDaemon gives the command the flags that say where the daemon is, and has it run with a client of that daemon.
func runWithDaemon(cmd *cobra.Command, run func(client *apiclient.Client, args []string) error) *cobra.Command {
	path := addConfigFlag(cmd)
	url := cmd.Flags().String("url", "", "the daemon's `URL`, in place of the config's address; or set HXMON_URL. HXMON_TOKEN gives the token")
	caFile := cmd.Flags().String("ca-file", "", "trust the certificates in this `FILE`")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		options := apiclient.Options{ConfigPath: *path, ConfigGiven: cmd.Flags().Changed("config"), URL: *url, CAFile: *caFile}
		// A config that is named wins over the environment, which may be set up for another site.
		if !options.ConfigGiven {
			options.URL = cmp.Or(options.URL, os.Getenv("HXMON_URL"))
			options.Token = config.Secret(strings.TrimSpace(os.Getenv("HXMON_TOKEN")))
		}
		client, err := apiclient.New(options)
		if err != nil {
			return err
		}
		return run(client, args)
	}
	return cmd
}

// addActionFlags adds the flags that say who acts and why, and returns what reads them.
func addActionFlags(cmd *cobra.Command) func() api.Action {
	by := cmd.Flags().String("by", "", "record this `NAME` as who did it (default: your login name)")
	note := cmd.Flags().String("note", "", "record this `TEXT` with it")
	return func() api.Action { return api.Action{By: cmp.Or(*by, loginName()), Note: *note} }
}

// loginName names the person behind sudo, not the account that they borrowed.
func loginName() string {
	name := os.Getenv("SUDO_USER")
	if current, err := user.Current(); err == nil {
		name = cmp.Or(name, current.Username)
	}
	return cmp.Or(name, os.Getenv("USER"))
}

// needsArguments says what is missing in the command's own terms.
func needsArguments(advice string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return fmt.Errorf("%s; see '%s --help'", advice, cmd.CommandPath())
		}
		return nil
	}
}

// actOnEach prints what each action did. One that fails does not keep the others from being tried.
func actOnEach(cmd *cobra.Command, ids []string, act func(id string) (done string, err error)) error {
	var failures []error
	for _, id := range ids {
		done, err := act(id)
		if err == nil {
			_, err = fmt.Fprintln(cmd.OutOrStdout(), done)
		}
		if err != nil && (len(failures) == 0 || failures[len(failures)-1].Error() != err.Error()) {
			failures = append(failures, err)
		}
	}
	return errors.Join(failures...)
}

func printJSON[Value any](cmd *cobra.Command, value Value) error {
	encoder := json.NewEncoder(cmd.OutOrStdout())
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

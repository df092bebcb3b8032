package main

import (
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/antflow/antflow/engine/catalog"
	"github.com/antflow/antflow/engine/conformance"
	"github.com/antflow/antflow/plugins/builtin"
)

func pluginNewCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "new optimizer|model|solver NAME", Short: "Write the folder NAME, with a working plugin and its test", Args: arguments(2, 2)}
	language := cmd.Flags().String("language", "go", "go or python")
	sdkDir := cmd.Flags().String("sdk", "", "build against the checkout of antflow in this `folder`")
	cmd.RegisterFlagCompletionFunc("language", oneOf("go", "python"))
	cmd.RunE = withCatalog(func(c *catalog.Catalog, args []string) error {
		kind, name := args[0], args[1]
		steps, err := c.Scaffold(kind, name, *language, *sdkDir)
		if err == nil {
			fmt.Printf("Wrote the folder %s. Next:\n\n  cd %[1]s\n  %s\n", name, strings.Join(steps, "\n  "))
		}
		return err
	})
	return cmd
}

func pluginTestCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "test PROGRAM [TYPE...]", Short: "Run the conformance kit on a plugin program", Args: arguments(1, 1000)}
	cmd.Long = cmd.Short + ".\n\nIt checks the named types, or else all. Name antflow itself to check the built-in plugins."
	patience := cmd.Flags().Duration("patience", time.Minute, "how long one check may take")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		log, err := newLogger(cmd, os.Stderr)
		if err != nil {
			return err
		}
		options := conformance.Options{Patience: *patience, Types: args[1:]}
		if log.Debug().Enabled() {
			options.Log = log // its warnings are otherwise findings
		}
		program := args[0]
		if program == "antflow" {
			program = builtin.Command()[0]
		}
		passed, failed := 0, 0
		err = conformance.Run(cmd.Context(), program, options, func(f conformance.Finding) {
			switch {
			case f.Problem != "":
				failed++
				fmt.Printf("FAIL  %s: %s\n      %s\n      Remedy: %s\n", f.Subject, f.Check, strings.ReplaceAll(f.Problem, "\n", "\n      "), f.Remedy)
			case f.Skipped != "":
				fmt.Printf("skip  %s: %s (%s)\n", f.Subject, f.Check, plain(f.Skipped))
			default:
				passed++
				fmt.Printf("ok    %s: %s\n", f.Subject, f.Check)
			}
		})
		switch {
		case err != nil:
			return err
		case failed > 0:
			return fmt.Errorf("%d of %d checks failed", failed, passed+failed)
		}
		fmt.Printf("\n%d checks passed.\n", passed)
		return nil
	}
	return cmd
}

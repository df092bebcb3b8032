package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/antflow/antflow/engine/conformance"
	"github.com/antflow/antflow/engine/host"
	"github.com/antflow/antflow/engine/scaffold"
	"github.com/antflow/antflow/plugins/builtin"
)

func pluginNewCommand() *cobra.Command {
	var plugin scaffold.Plugin
	cmd := &cobra.Command{Use: "new optimizer|model|solver NAME", Short: "Write the folder NAME, with a working plugin and its test", Args: arguments(2, 2)}
	cmd.Flags().StringVar(&plugin.Language, "language", "go", "go or python")
	cmd.Flags().StringVar(&plugin.SDK, "sdk", "", "build against the checkout of antflow in this `folder`")
	cmd.RegisterFlagCompletionFunc("language", oneOf("go", "python"))
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		plugin.Kind, plugin.Name, plugin.Language = host.Kind(args[0]), args[1], strings.ToLower(plugin.Language)
		h, err := host.Open(cmd.Context(), host.Config{Builtin: builtin.Command()})
		if err != nil {
			return err
		}
		defer h.Close()
		if _, err := h.Lookup(plugin.Kind, plugin.Name); err == nil {
			return fmt.Errorf("antflow has a built-in %s named %q; choose another name", plugin.Kind, plugin.Name)
		}
		if err := scaffold.Write(plugin.Name, plugin); err != nil {
			return err
		}
		fmt.Printf("Wrote the folder %s. Next:\n\n  cd %[1]s\n  %s\n", plugin.Name, strings.Join(plugin.Steps(), "\n  "))
		return nil
	}
	return cmd
}

func pluginTestCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "test PROGRAM [TYPE...]", Short: "Run the conformance kit on a plugin program", Args: arguments(1, 1000)}
	cmd.Long = cmd.Short + ".\n\nIt checks the named types, or else all. Name antflow itself to check the built-in plugins."
	patience := cmd.Flags().Duration("patience", time.Minute, "how long one check may take")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if info, err := os.Stat(args[0]); err != nil || info.IsDir() {
			return fmt.Errorf("%s is not a file; give the path of a built plugin, such as ./%smine", args[0], host.FilePrefix)
		}
		log, err := newLogger(cmd, os.Stderr)
		if err != nil {
			return err
		}
		config, wanted := host.Config{Programs: args[:1]}, args[1:]
		if log.Debug().Enabled() {
			config.Log = log // its warnings are otherwise findings
		}
		unseen, passed, failed := slices.Clone(wanted), 0, 0
		options := conformance.Options{Patience: *patience, Only: func(p *host.Plugin) bool {
			unseen = slices.DeleteFunc(unseen, func(name string) bool { return name == p.Name })
			return len(wanted) == 0 || slices.Contains(wanted, p.Name)
		}}
		err = conformance.Run(cmd.Context(), config, options, func(f conformance.Finding) {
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
		case len(unseen) > 0:
			return fmt.Errorf("%s offers no type %q", args[0], unseen[0])
		}
		fmt.Printf("\n%d checks passed.\n", passed)
		return nil
	}
	return cmd
}

func pluginLockCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "lock [PATH]", Short: "Record the outside plugins' SHA-256 beside a workflow", Args: arguments(0, 1), ValidArgsFunction: workflowFiles}
	cmd.Long = cmd.Short + ".\n\nIt writes " + host.LockFileName + " beside PATH, or in the current folder. The workflows there\n" +
		"then start only those programs, unchanged. Run it once on each platform."
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		dir := append(args, ".")[0]
		if info, err := os.Stat(dir); errors.Is(err, os.ErrNotExist) {
			return fmt.Errorf("%s does not exist; give a workflow, or its folder", dir)
		} else if err == nil && !info.IsDir() {
			dir = filepath.Dir(dir)
		}
		h, err := openHost(cmd)
		if err != nil {
			return err
		}
		defer h.Close()
		if err := findClash(h); err != nil {
			return err
		}
		path := filepath.Join(dir, host.LockFileName)
		if err := host.WriteLock(path, h.Plugins()); err != nil {
			return err
		}
		outside := slices.DeleteFunc(h.Plugins(), func(p *host.Plugin) bool { return p.Path == "" })
		for _, p := range outside {
			fmt.Printf("Locked %s at version %s, SHA-256 %.12s…\n", plain(p.String()), p.Version, p.Digest)
		}
		if len(outside) == 0 {
			fmt.Println("No outside plugin was found in:", strings.Join(host.SearchDirs(), ", "))
		}
		fmt.Println("Wrote", path)
		return nil
	}
	return cmd
}

package main

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/antflow/antflow/engine/host"
	"github.com/antflow/antflow/engine/reference"
	"github.com/antflow/antflow/internal/suggest"
)

func pluginCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "plugin", Short: "List, describe, write, test and lock plugins"}
	cmd.AddCommand(pluginListCommand(), pluginDescribeCommand(), pluginNewCommand(), pluginTestCommand(), pluginLockCommand())
	// Left alone, cobra answers a misspelt subcommand with the help and exit code 0.
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return cmd.Help()
		}
		return fmt.Errorf("there is no command \"plugin %s\". %s", args[0], suggest.Hint(args[0], []string{"list", "describe", "new", "test", "lock"}))
	}
	return cmd
}

func pluginListCommand() *cobra.Command {
	return &cobra.Command{Use: "list", Short: "List the plugins", Args: arguments(0, 0), RunE: func(cmd *cobra.Command, _ []string) error {
		h, err := openHost(cmd)
		if err != nil {
			return err
		}
		defer h.Close()
		columns := newColumns(os.Stdout)
		for _, plugin := range h.Plugins() {
			summary, _, _ := strings.Cut(plugin.Help, "\n")
			if plugin.Path != "" {
				summary += " (" + plugin.Path + ")"
			}
			fmt.Fprintf(columns, "%s\t%s\t%s\t%s\n", plugin.Kind, plugin.Name, plugin.Version, plain(summary))
		}
		columns.Flush()
		fmt.Fprintf(os.Stderr, "\nOutside plugins are the programs %s* in: %s\n", host.FilePrefix, strings.Join(host.SearchDirs(), ", "))
		return findClash(h)
	}}
}

// findClash reports a name that two plugins offer.
func findClash(h *host.Host) error {
	for _, plugin := range h.Plugins() {
		if _, err := h.Lookup(plugin.Kind, plugin.Name); err != nil {
			return err
		}
	}
	return nil
}

func pluginDescribeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "describe [KIND] NAME", Short: "Show a type's inputs, options and outputs", Args: arguments(1, 2),
		Example: "  antflow plugin describe linear_array\n  antflow plugin describe surrogate ann",
	}
	markdown := cmd.Flags().Bool("markdown", false, "print Markdown, for a plugin's own docs")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		h, err := openHost(cmd)
		if err != nil {
			return err
		}
		defer h.Close()
		entries, err := entriesNamed(h, strings.Join(args[:len(args)-1], ""), args[len(args)-1])
		for i, entry := range entries {
			if i > 0 {
				fmt.Println()
			}
			if *markdown {
				fmt.Print(entry.Markdown())
			} else {
				fmt.Print(entry.Text())
			}
		}
		return err
	}
	return cmd
}

// entriesNamed takes any kind if kind is empty.
func entriesNamed(h *host.Host, kind, name string) (found []reference.Entry, err error) {
	if kinds := []string{"optimizer", "model", "solver", "surrogate", "data"}; kind != "" && !slices.Contains(kinds, kind) {
		return nil, fmt.Errorf("there is no kind %q. %s", kind, suggest.Hint(kind, kinds))
	}
	var names []string
	for _, entry := range append(reference.Of(h.Plugins()...), reference.Data()...) {
		if kind != "" && entry.Kind != kind {
			continue
		}
		if names = append(names, entry.Name); entry.Name == name {
			found = append(found, entry)
		}
	}
	if len(found) == 0 {
		return nil, fmt.Errorf("there is no %s %q. %s", cmp.Or(kind, "plugin"), name, suggest.Hint(name, names))
	}
	return found, nil
}

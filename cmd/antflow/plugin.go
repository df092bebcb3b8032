package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/antflow/antflow/engine/catalog"
	"github.com/antflow/antflow/plugins/builtin"
)

func pluginCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "plugin", Short: "List, describe, write, test and lock plugins"}
	cmd.AddCommand(pluginListCommand(), pluginDescribeCommand(), pluginNewCommand(), pluginTestCommand(), pluginLockCommand())
	return cmd
}

// withCatalog starts the plugins, for a command that has no workflow.
func withCatalog(run func(c *catalog.Catalog, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		log, err := newLogger(cmd, os.Stderr)
		if err != nil {
			return err
		}
		c, err := catalog.Open(cmd.Context(), builtin.Command(), log)
		if err != nil {
			return err
		}
		defer c.Close()
		return run(c, args)
	}
}

func pluginListCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "list", Short: "List the plugins", Args: arguments(0, 0)}
	cmd.RunE = withCatalog(func(c *catalog.Catalog, _ []string) error {
		columns := newColumns(os.Stdout)
		for _, plugin := range c.Plugins() {
			summary, _, _ := strings.Cut(plugin.Help, "\n")
			if plugin.Path != "" {
				summary += " (" + plugin.Path + ")"
			}
			fmt.Fprintf(columns, "%s\t%s\t%s\t%s\n", plugin.Kind, plugin.Name, plugin.Version, plain(summary))
		}
		columns.Flush()
		fmt.Fprintln(os.Stderr, "\nOutside plugins are the programs antflow-plugin-* in:", strings.Join(catalog.Dirs(), ", "))
		return c.Clash()
	})
	return cmd
}

func pluginDescribeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "describe [KIND] NAME", Short: "Show a type's inputs, options and outputs", Args: arguments(1, 2),
		Example: "  antflow plugin describe linear_array\n  antflow plugin describe surrogate ann",
	}
	markdown := cmd.Flags().Bool("markdown", false, "print Markdown, for a plugin's own docs")
	cmd.RunE = withCatalog(func(c *catalog.Catalog, args []string) error {
		kind, name := "", args[len(args)-1]
		if len(args) == 2 {
			kind = args[0]
		}
		text, err := c.Describe(kind, name, *markdown)
		fmt.Print(text)
		return err
	})
	return cmd
}

func pluginLockCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "lock [PATH]", Short: "Record the outside plugins' SHA-256 beside a workflow", Args: arguments(0, 1), ValidArgsFunction: workflowFiles}
	cmd.Long = cmd.Short + ".\n\nIt writes antflow.lock.hcl beside PATH, or in the current folder. The workflows there\n" +
		"then start only those programs, unchanged. Run it once on each platform."
	cmd.RunE = withCatalog(func(c *catalog.Catalog, args []string) error {
		path, err := c.Lock(append(args, ".")[0])
		if err != nil {
			return err
		}
		outside := slices.DeleteFunc(c.Plugins(), func(p catalog.Plugin) bool { return p.Path == "" })
		for _, p := range outside {
			fmt.Printf("Locked %s %q (%s) at version %s, SHA-256 %.12s…\n", p.Kind, p.Name, plain(p.Path), p.Version, p.SHA256)
		}
		if len(outside) == 0 {
			fmt.Println("No outside plugin was found in:", strings.Join(catalog.Dirs(), ", "))
		}
		fmt.Println("Wrote", path)
		return nil
	})
	return cmd
}

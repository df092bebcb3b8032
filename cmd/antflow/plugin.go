package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
)

func pluginCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "plugin", Short: "List, describe, write, test and lock plugins"}
	cmd.AddCommand(&cobra.Command{Use: "list", Short: "List the plugins", Args: arguments(0, 0), RunE: func(cmd *cobra.Command, _ []string) error {
		h, err := openHost(cmd)
		if err != nil {
			return err
		}
		defer h.Close()
		columns := newColumns(os.Stdout)
		for _, plugin := range h.Plugins() {
			summary, _, _ := strings.Cut(plugin.Help, "\n")
			fmt.Fprintf(columns, "%s\t%s\t%s\t%s\n", plugin.Kind, plugin.Name, plugin.Version, plain(summary))
		}
		return columns.Flush()
	}})
	return cmd
}

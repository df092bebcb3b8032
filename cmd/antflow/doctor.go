package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/antflow/antflow/engine"
	"github.com/antflow/antflow/engine/host"
	"github.com/antflow/antflow/engine/store"
	"github.com/antflow/antflow/plugins/builtin"
)

// openHost starts the plugins, for a command that has no workflow.
func openHost(cmd *cobra.Command) (*host.Host, error) {
	log, err := newLogger(cmd, os.Stderr)
	if err != nil {
		return nil, err
	}
	return host.Open(cmd.Context(), host.Config{Builtin: builtin.Command(), Dirs: host.SearchDirs(), Log: log})
}

func doctorCommand() *cobra.Command {
	return &cobra.Command{Use: "doctor", Short: "Say which solvers are installed, and how to get the rest", Args: arguments(0, 0), RunE: func(cmd *cobra.Command, _ []string) error {
		h, err := openHost(cmd)
		if err != nil {
			return err
		}
		defer h.Close()
		fmt.Printf("antflow %s\n\nSolvers\n", engine.Version())
		columns := newColumns(os.Stdout)
		for _, plugin := range h.Plugins() {
			if plugin.Kind != host.Solver {
				continue
			}
			// The required inputs are not set, so an objection is to be expected.
			checked, _ := plugin.Check(cmd.Context(), host.Setup{})
			if len(checked.Needs.Tools) == 0 {
				fmt.Fprintf(columns, "  %s\tready\tit needs only what the workflow names\n", plugin.Name)
			}
			for _, tool := range checked.Needs.Tools {
				if tool.Path == "" {
					fmt.Fprintf(columns, "  %s\tmissing\t%s was not found. %s\n", plugin.Name, plain(tool.Name), plain(tool.Install))
				} else {
					fmt.Fprintf(columns, "  %s\tfound\t%s\n", plugin.Name, plain(tool.Path+" "+tool.Version))
				}
			}
		}
		columns.Flush()
		fmt.Printf("\nPlugin folders  %s\nSolver cache    %s\n", strings.Join(host.SearchDirs(), ", "), store.DefaultCache())
		for _, refusal := range h.Refusals() {
			fmt.Println("Refused:", refusal)
		}
		return nil
	}}
}

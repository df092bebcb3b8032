package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/antflow/antflow/engine"
	"github.com/antflow/antflow/engine/catalog"
	"github.com/spf13/cobra"
)

func doctorCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "doctor", Short: "Say which solvers are installed, and how to get the rest", Args: arguments(0, 0)}
	cmd.RunE = withCatalog(func(c *catalog.Catalog, _ []string) error {
		fmt.Printf("antflow %s\n\nSolvers\n", engine.Version())
		columns := newColumns(os.Stdout)
		for _, plugin := range c.Plugins() {
			if plugin.Kind == "solver" {
				printTools(cmd.Context(), columns, c, plugin.Name)
			}
		}
		columns.Flush()
		fmt.Printf("\nPlugin folders  %s\nSolver cache    %s\n", strings.Join(catalog.Dirs(), ", "), engine.CacheDir())
		for _, refusal := range c.Refusals() {
			fmt.Println("Refused:", refusal)
		}
		return nil
	})
	return cmd
}

func printTools(ctx context.Context, w io.Writer, c *catalog.Catalog, solver string) {
	tools, err := c.Tools(ctx, solver)
	if err != nil {
		fmt.Fprintf(w, "  %s\tunusable\t%s\n", solver, plain(err.Error()))
	} else if len(tools) == 0 {
		fmt.Fprintf(w, "  %s\tready\tit needs only what the workflow names\n", solver)
	}
	for _, tool := range tools {
		if tool.Path == "" {
			fmt.Fprintf(w, "  %s\tmissing\t%s was not found. %s\n", solver, plain(tool.Name), plain(tool.Install))
		} else {
			fmt.Fprintf(w, "  %s\tfound\t%s\n", solver, plain(tool.Path+" "+tool.Version))
		}
	}
}

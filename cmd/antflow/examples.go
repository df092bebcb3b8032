package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/antflow/antflow/workflows"
)

func examplesCommand() *cobra.Command {
	list := func(*cobra.Command, []string) error {
		columns := newColumns(os.Stdout)
		for _, example := range workflows.List() {
			fmt.Fprintf(columns, "%s\t%s\n", example.Name, example.Summary)
		}
		fmt.Fprintln(columns, "\nCopy one here with: antflow examples copy NAME")
		return columns.Flush()
	}
	cmd := &cobra.Command{Use: "examples", Short: "List the example workflows, or copy one", Args: cobra.NoArgs, RunE: list}
	cmd.AddCommand(&cobra.Command{Use: "list", Short: "List the example workflows", Args: arguments(0, 0), RunE: list}, &cobra.Command{
		Use: "copy NAME [FOLDER]", Short: "Write an example, with the files that it needs", Args: arguments(1, 2),
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
			if len(args) > 0 {
				return nil, cobra.ShellCompDirectiveFilterDirs
			}
			for _, example := range workflows.List() {
				names = append(names, cobra.CompletionWithDesc(example.Name, example.Summary))
			}
			return names, cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(_ *cobra.Command, args []string) error {
			written, err := workflows.Copy(args[0], append(args, ".")[1])
			if err != nil {
				return err
			}
			for _, file := range written {
				fmt.Println("Wrote", file)
			}
			fmt.Println("Run it with: antflow run", forShell(written[0]))
			return nil
		},
	})
	return cmd
}

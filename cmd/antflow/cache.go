package main

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/antflow/antflow/engine/store"
)

func cacheCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "cache", Short: "Show or prune the solver cache that studies share", Args: cobra.NoArgs, RunE: showCache,
		Long: "Show or prune the solver cache that studies share.\n\nANTFLOW_CACHE_DIR moves it. Each run database keeps its own solver results too, so\npruning costs no study its work.",
	}
	prune := &cobra.Command{Use: "prune", Short: "Remove results that have not been used lately", Args: arguments(0, 0)}
	days := prune.Flags().Uint16("days", 90, "keep what was used in the last so many days")
	all := prune.Flags().Bool("all", false, "keep nothing")
	solver := prune.Flags().String("solver", "", "prune only this type of solver, such as openems")
	prune.RunE = func(*cobra.Command, []string) error {
		entries, err := store.DefaultCache().Entries()
		removed, bytes := 0, int64(0)
		for _, entry := range entries {
			if (*solver == "" || entry.Solver == *solver) && (*all || time.Since(entry.LastUsed) > time.Duration(*days)*24*time.Hour) {
				err = errors.Join(err, os.Remove(entry.Path))
				removed, bytes = removed+1, bytes+entry.Bytes
			}
		}
		if err == nil {
			fmt.Printf("Removed %d of %d results (%s).\n", removed, len(entries), megabytes(bytes))
		}
		return err
	}
	cmd.AddCommand(prune, &cobra.Command{Use: "show", Short: "Show where the cache is, and what it holds", Args: arguments(0, 0), RunE: showCache})
	return cmd
}

func showCache(*cobra.Command, []string) error {
	cache := store.DefaultCache()
	entries, err := cache.Entries()
	if err != nil {
		return err
	}
	fmt.Printf("The solver cache in %s holds %d results.\n", cache, len(entries))
	counts, bytes := map[string]int{}, map[string]int64{}
	for _, entry := range entries {
		counts[entry.Solver]++
		bytes[entry.Solver] += entry.Bytes
	}
	columns := newColumns(os.Stdout)
	for _, solver := range slices.Sorted(maps.Keys(counts)) {
		fmt.Fprintf(columns, "  %s\t%d\t%s\n", solver, counts[solver], megabytes(bytes[solver]))
	}
	return columns.Flush()
}

func megabytes(bytes int64) string { return fmt.Sprintf("%.1f MB", float64(bytes)/1e6) }

package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/antflow/antflow/engine"
	"github.com/antflow/antflow/plugins/builtin"
)

// executorFlags say where solver calls run.
type executorFlags struct {
	name  string
	slurm engine.Slurm
}

func addExecutorFlags(cmd *cobra.Command) *executorFlags {
	f, flags := &executorFlags{}, cmd.Flags()
	flags.StringVar(&f.name, "executor", "local", "where solver calls run: local or slurm")
	cmd.RegisterFlagCompletionFunc("executor", oneOf("local", "slurm"))
	flags.StringVar(&f.slurm.Partition, "slurm-partition", "", "the `partition` to submit to")
	flags.StringVar(&f.slurm.Account, "slurm-account", "", "the `account` to charge")
	flags.IntVar(&f.slurm.Cores, "slurm-cores", 0, "cores for each call")
	flags.StringVar(&f.slurm.Memory, "slurm-memory", "", "memory for each call, as a `size` such as 8G")
	flags.StringVar(&f.slurm.Time, "slurm-time", "", "the time `limit` of each call, such as 90m or 1-12:00:00")
	flags.StringVar(&f.slurm.Licenses, "slurm-licenses", "", "the `licences` that each call holds, such as hfss:1")
	flags.StringArrayVar(&f.slurm.Setup, "slurm-setup", nil, "a `line` of bash to run before each call, such as \"module load openems\"")
	flags.StringArrayVar(&f.slurm.Options, "slurm-option", nil, "any other `option` of sbatch, such as --qos=long")
	flags.IntVar(&f.slurm.Jobs, "slurm-jobs", 0, "the most calls in the queue at once (default: --parallel if given, or else 1000)")
	flags.DurationVar(&f.slurm.Poll, "slurm-poll", 0, "the time between two runs of squeue (default 10s)")
	flags.StringVar(&f.slurm.Program, "slurm-antflow", "", "the `path` of antflow on the nodes (default: a copy in the output folder)")
	return f
}

func (f *executorFlags) apply(cmd *cobra.Command, options *engine.Options) (err error) {
	switch f.name {
	case "local":
		cmd.Flags().Visit(func(flag *pflag.Flag) {
			if strings.HasPrefix(flag.Name, "slurm-") {
				err = fmt.Errorf("--%s has no effect without --executor slurm", flag.Name)
			}
		})
		return err
	case "slurm":
		options.Slurm = &f.slurm
		return nil
	}
	return fmt.Errorf("there is no executor %q; choose local or slurm", f.name)
}

// slurmTaskCommand is what a job runs on its node.
func slurmTaskCommand() *cobra.Command {
	return &cobra.Command{Use: engine.SlurmTaskCommand + " FOLDER", Hidden: true, Args: arguments(1, 1), RunE: func(cmd *cobra.Command, args []string) error {
		log, err := newLogger(cmd, os.Stderr)
		if err != nil {
			return err
		}
		return engine.RunSlurmTask(cmd.Context(), args[0], engine.Options{Builtin: builtin.Command(), Log: log})
	}}
}

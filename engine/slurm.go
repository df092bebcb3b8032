package engine

import (
	"cmp"
	"context"
	"time"

	"github.com/antflow/antflow/engine/internal/eval"
	"github.com/antflow/antflow/engine/internal/eval/slurm"
	"github.com/antflow/antflow/engine/internal/host"
)

// Slurm says how to submit solver calls to a cluster, as the --slurm flags do. A
// setting that is zero is left to the cluster.
type Slurm struct {
	Partition, Account string
	// Cores is the number for each call.
	Cores int
	// Memory, Time and Licenses are in sbatch's own syntax. Time may also be a
	// duration such as 90m.
	Memory, Time, Licenses string
	// Options are further arguments for sbatch.
	Options []string
	// Setup are lines of bash that run before the call.
	Setup []string
	// Jobs caps the calls in the queue; 0 means [Options.Parallel] if that is set,
	// or else 1,000.
	Jobs int
	// Poll is the time between two runs of squeue; 0 means 10 seconds.
	Poll time.Duration
	// Program is antflow as the nodes see it. If it is empty, this program is
	// copied to the output folder, and must serve [SlurmTaskCommand].
	Program string
}

// SlurmTaskCommand is the argument with which a job starts [Slurm.Program]. A folder
// follows it, which the program hands to [RunSlurmTask].
const SlurmTaskCommand = slurm.TaskCommand

// RunSlurmTask makes one solver call on a node. Of the options it uses Builtin and
// Log. The context must end when Slurm sends SIGTERM.
func RunSlurmTask(ctx context.Context, folder string, options Options) error {
	return slurm.RunTask(ctx, folder, host.Config{Builtin: options.Builtin, Log: options.Log})
}

func (s *session) openExecutor() (eval.Executor, error) {
	if s.Slurm == nil {
		return eval.Local(s.runtime.Parallel), nil
	}
	settings := slurm.Settings(*s.Slurm)
	settings.Jobs = cmp.Or(settings.Jobs, s.Parallel)
	return slurm.New(s.runtime.OutDir, settings, s.Log)
}

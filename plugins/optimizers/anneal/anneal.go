// Package anneal is simulated annealing.
package anneal

import (
	"context"

	"github.com/antflow/antflow/plugins/optimizers/internal/annealing"
	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

type options struct {
	Coolings int     `antflow:"coolings" default:"1" min:"1" max:"100000" help:"Coolings that share the budget, each from a new design."`
	Hot      float64 `antflow:"hot" default:"0.05" min:"1e-6" max:"0.9" help:"Share of the worse neighbours that is accepted at the start of a cooling."`
	Cold     float64 `antflow:"cold" default:"0.002" min:"1e-6" max:"0.9" help:"Share of the worse neighbours that is accepted at its end."`
	Batch    *int    `antflow:"batch" min:"1" max:"10000" help:"Neighbours tried at once; unless set, 16, or with a solver as many as run in parallel."`
}

// Types returns the types that this package offers.
func Types() []sdk.Type { return []sdk.Type{optimizer} }

var optimizer = sdk.Optimizer[options]{
	Info: sdk.Info{
		Name:    "anneal",
		Version: "1.0.0",
		Help: "Simulated annealing.\n\n" +
			"After Kirkpatrick et al. (1983). The temperature and a weight for each constraint adapt by " +
			"themselves, and moves favour the variables that have been cheap to change. A list with ones " +
			"moves by swaps.",
	},
	Handles: search.OneObjective(),
	Check:   check,
	Search:  cool,
}

func check(_ sdk.Problem, o options) error {
	if o.Cold > o.Hot {
		return sdk.BadInput("cold", "%g is above hot (%g); lower it, or raise hot", o.Cold, o.Hot)
	}
	return nil
}

func cool(ctx context.Context, study sdk.Study, problem sdk.Problem, o options) error {
	space, rng := search.NewSpace(problem), problem.Rand()
	starts := space.Initial(rng, 1)
	scores, err := search.Scores(study, starts, nil)
	if err != nil || len(space.Free) == 0 {
		return err
	}
	schedule := annealing.Schedule{
		Evaluations: max(1, problem.Budget/o.Coolings), Hot: o.Hot, Cold: o.Cold, Batch: 16,
	}
	if o.Batch != nil {
		schedule.Batch = *o.Batch
	} else if problem.Expensive {
		schedule.Batch = max(1, problem.Parallel)
	}
	seen := new(annealing.Seen)
	for start := starts[search.Best(scores)]; ; start = space.Random(rng) {
		for walk := annealing.NewWalk(space, rng, seen, start, schedule); !walk.Done(); {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := walk.Step(study); err != nil {
				return err
			}
		}
	}
}

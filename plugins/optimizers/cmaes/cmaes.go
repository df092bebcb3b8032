// Package cmaes is the covariance matrix adaptation evolution strategy.
package cmaes

import (
	"context"

	"github.com/antflow/antflow/plugins/optimizers/internal/cma"
	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

type options struct {
	Population *int    `antflow:"population" min:"4" max:"10000" help:"Designs in a generation of the first run; 4 + 3 ln(variables) unless set."`
	Sigma      float64 `antflow:"sigma" default:"0.25" min:"1e-9" max:"0.5" help:"First standard deviation, as a share of each variable's range."`
	Growth     float64 `antflow:"growth" default:"2" min:"1" max:"10" help:"Factor on the population at each restart."`
}

const (
	// tolerance ends a run; see [cma.Run.Settled].
	tolerance = 1e-9
	// largestPopulation ends the growth, which keeps memory flat.
	largestPopulation = 1024
)

// Types returns the types that this package offers.
func Types() []sdk.Type { return []sdk.Type{optimizer} }

var optimizer = sdk.Optimizer[options]{
	Info: sdk.Info{
		Name:    "cmaes",
		Version: "1.0.0",
		Help: "Covariance matrix adaptation evolution strategy, with restarts.\n\n" +
			"After Hansen (2016), with the growing population of Auger and Hansen (2005). Each constraint " +
			"has a weight that adapts by itself. Above 128 variables only the variances are learnt.",
	},
	Handles: search.OneObjective(),
	Search:  restart,
}

func restart(ctx context.Context, study sdk.Study, problem sdk.Problem, o options) error {
	space, rng := search.NewSpace(problem), problem.Rand()
	starts := space.Initial(rng, 1)
	scores, err := search.Scores(study, starts, nil)
	if err != nil || len(space.Free) == 0 {
		return err
	}
	start := starts[search.Best(scores)]
	population := float64(cma.DefaultPopulation(len(space.Free)))
	if o.Population != nil {
		population = float64(*o.Population)
	}
	for {
		run := cma.NewRun(space, rng, start, o.Sigma, int(population))
		for !run.Settled(tolerance) {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := run.Step(study); err != nil {
				return err
			}
		}
		start = space.Random(rng)
		population = max(population, min(population*o.Growth, largestPopulation))
	}
}

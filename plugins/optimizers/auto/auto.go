// Package auto is the default optimizer, which picks a strategy from the shape
// of the problem. docs/auto.md describes the strategies.
package auto

import (
	"context"
	"fmt"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/optimizers/nsga"
	"github.com/antflow/antflow/plugins/sdk"
)

// Options is empty: there is nothing to tune.
type Options struct{}

// Types returns the types that this package offers.
func Types() []sdk.Type {
	handles := search.OneObjective()
	handles.SeveralObjectives = true
	return []sdk.Type{sdk.Optimizer[Options]{
		Info: sdk.Info{
			Name:    "auto",
			Version: "1.0.0",
			Help: "Picks a strategy from the shape of the problem, and says which.\n\n" +
				"A small space is searched in full. Numbers go to CMA-ES and switches to annealing, with restarts, " +
				"trying mirrored and smooth lists beside free ones.",
		},
		Handles: handles,
		Search:  choose,
	}}
}

func choose(ctx context.Context, study sdk.Study, problem sdk.Problem, _ Options) error {
	space := search.NewSpace(problem)
	if size := countDesigns(space); size <= float64(problem.Budget-len(problem.Start)) {
		study.Note(fmt.Sprintf("exhaustive search: the budget covers all %.0f designs", size))
		return enumerate(ctx, study, space)
	}
	if problem.Objectives > 1 {
		study.Note("NSGA-II, for several objectives")
		return nsga.Auto(ctx, study, problem)
	}
	return runPortfolio(ctx, study, space)
}

// Package surrogate holds the optimizers for slow solvers.
package surrogate

import (
	"github.com/antflow/antflow/plugins/optimizers/internal/kriging"
	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

// Types returns the types that this package offers.
func Types() []sdk.Type { return []sdk.Type{surrogateSearch, sadea} }

var surrogateSearch = sdk.Optimizer[kriging.RegionOptions]{
	Info: sdk.Info{
		Name:    "surrogate_search",
		Version: "1.0.0",
		Help: "Trust-region search on Gaussian processes, for slow solvers.\n\n" +
			"It models each objective, each requirement's margin and where the solver fails, and starts afresh " +
			"when it is stuck. It suits up to about 30 variables and 1,000 evaluations.",
	},
	Handles: search.SeveralObjectives(),
	Check:   func(problem sdk.Problem, _ kriging.RegionOptions) error { return checkSize(problem) },
	Search:  kriging.SearchRegions,
}

var sadea = sdk.Optimizer[kriging.SADEAOptions]{
	Info: sdk.Info{
		Name:    "sadea",
		Version: "1.0.0",
		Help: "Differential evolution prescreened by Gaussian processes, for slow solvers.\n\n" +
			"After Liu et al. (2014): of each generation, only the child with the best lower confidence bound is evaluated.",
	},
	Handles: search.OneObjective(),
	Check:   func(problem sdk.Problem, _ kriging.SADEAOptions) error { return checkSize(problem) },
	Search:  kriging.SearchSADEA,
}

const maxVariables, maxOutputs = 300, 100

func checkSize(problem sdk.Problem) error {
	if n := len(problem.Variables); n > maxVariables {
		return sdk.BadInput("algorithm", `a model of %d variables needs too many designs (the limit is %d); use "auto"`, n, maxVariables)
	}
	if n := problem.Objectives + problem.Constraints; n > maxOutputs {
		return sdk.BadInput("algorithm",
			"%d objectives and requirements are too many to model (the limit is %d); merge some with min or max", n, maxOutputs)
	}
	return nil
}

// Package surrogate holds the optimizers for slow solvers. They model the
// results so far with Gaussian processes, and spend a solver call only on the
// design that the models like best.
package surrogate

import (
	"context"

	"github.com/antflow/antflow/internal/value"
	"github.com/antflow/antflow/plugins/sdk"
)

// Types returns the types that this package offers.
func Types() []sdk.Type { return []sdk.Type{surrogateSearch, sadea} }

// Auto is surrogate_search on its defaults.
func Auto(ctx context.Context, study sdk.Study, problem sdk.Problem) error {
	var options searchOptions
	if err := value.Decode(map[string]any{}, &options); err != nil {
		return err
	}
	return searchRegions(ctx, study, problem, options)
}

const maxVariables, maxOutputs = 300, 100

func checkSize(problem sdk.Problem) error {
	if n := len(problem.Variables); n > maxVariables {
		return sdk.BadInput("algorithm", `a model of %d variables needs too many designs (the limit is %d); use "auto"`, n, maxVariables)
	}
	if n := problem.Objectives + problem.Constraints; n > maxOutputs {
		return sdk.BadInput("algorithm", "%d objectives and requirements are too many to model (the limit is %d); merge some with min or max", n, maxOutputs)
	}
	return nil
}

// batchOptions are the settings that both optimizers have.
type batchOptions struct {
	Batch *int `antflow:"batch" min:"1" max:"256" help:"Designs proposed at once; by default, the solver's parallel. A smaller batch needs fewer calls in all."`
}

func (o batchOptions) size(problem sdk.Problem) int {
	if o.Batch != nil {
		return *o.Batch
	}
	return min(max(problem.Parallel, 1), 256)
}

package genetic

import (
	"context"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

type mutationOptions struct {
	Population int     `antflow:"population" default:"5" min:"1" max:"10000" help:"Designs in a generation."`
	Step       float64 `antflow:"step" default:"0.02" min:"1e-9" max:"1" help:"Standard deviation of a mutation, as a share of a variable's range."`
	KeepParent bool    `antflow:"keep_parent" default:"true" help:"Keep the parent when no child is as good. The thesis always takes the best child."`
}

var mutationGA = sdk.Optimizer[mutationOptions]{
	Info: sdk.Info{
		Name:    "mutation_ga",
		Version: "1.0.0",
		Help: "Genetic algorithm with mutation alone, for tuning a few dimensions.\n\n" +
			"After Goswami (2023), section 3.2.2: each generation is small random changes to the best design of the last.",
	},
	Handles: search.OneObjective(),
	Search:  searchMutation,
}

// searchMutation follows Goswami (2023), §3.2.2. The thesis has only real
// variables; here about one discrete variable changes in each child. While no
// design has values there is nothing to mutate, so the children are random.
func searchMutation(_ context.Context, study sdk.Study, problem sdk.Problem, o mutationOptions) error {
	space, rng := search.NewSpace(problem), problem.Rand()
	var reals, discrete []int
	for _, i := range space.Free {
		if problem.Variables[i].Kind == sdk.Real {
			reals = append(reals, i)
		} else {
			discrete = append(discrete, i)
		}
	}
	children := space.Initial(rng, o.Population)
	parent, parentScore := children[0], search.Worst()
	for {
		scores, err := search.Scores(study, children, nil)
		if err != nil {
			return err
		}
		if best := search.Best(scores); !parentScore.Better(scores[best]) || !o.KeepParent && scores[best].Valid() {
			parent, parentScore = children[best], scores[best]
		}
		if !parentScore.Valid() {
			children = space.Latin(rng, o.Population)
			continue
		}
		children = search.Matrix(o.Population, space.Dim())
		for _, child := range children {
			copy(child, parent)
			for _, i := range reals {
				space.Mutate(rng, child, i, o.Step)
			}
			changed := len(reals) > 0
			for len(discrete) > 0 && (!changed || rng.IntN(2) == 0) {
				space.Mutate(rng, child, discrete[rng.IntN(len(discrete))], o.Step)
				changed = true
			}
		}
	}
}

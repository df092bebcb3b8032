package genetic

import (
	"context"

	"github.com/antflow/antflow/plugins/optimizers/internal/breed"
	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

type bboOptions struct {
	Population   int     `antflow:"population" default:"50" min:"2" max:"10000" help:"Habitats."`
	MutationRate float64 `antflow:"mutation_rate" default:"0.04" min:"0" max:"1" help:"Chance that a variable mutates."`
	Step         float64 `antflow:"step" default:"0.1" min:"1e-9" max:"1" help:"Standard deviation of a mutation, as a share of a variable's range. At 1 it is in effect Simon's fresh draw."`
	Elites       int     `antflow:"elites" default:"2" min:"0" help:"Best habitats that pass unchanged to the next generation."`
}

var bbo = sdk.Optimizer[bboOptions]{
	Info: sdk.Info{
		Name:    "bbo",
		Version: "1.0.0",
		Help: "Biogeography-based optimization.\n\n" +
			"After Simon (2008): the values of good designs migrate, one variable at a time, into poor ones.",
	},
	Handles: search.OneObjective(),
	Check:   func(_ sdk.Problem, o bboOptions) error { return checkElites(o.Elites, o.Population) },
	Search:  searchBBO,
}

// searchBBO follows Simon (2008), with linear migration rates by rank. It
// departs in mutating every habitat at one rate, not by the probability of its
// species count, and by a normal step: migration makes no new values, and fresh
// draws alone refine a real variable too slowly.
func searchBBO(_ context.Context, study sdk.Study, problem sdk.Problem, o bboOptions) error {
	space, rng := search.NewSpace(problem), problem.Rand()
	first := space.Initial(rng, o.Population)
	g, err := generation[[]float64]{}.succeed(study, first, first, nil, 0)
	for err == nil {
		scores := g.scores(search.ScoreOf)
		emigrant, order := breed.Select("rank", rng, scores), search.Rank(nil, scores)
		children := search.Matrix(o.Population-o.Elites, space.Dim())
		for place, child := range children {
			copy(child, g.members[order[place]])
			immigration := float64(place+1) / float64(len(order)+1)
			for _, i := range space.Free {
				if rng.Float64() < immigration {
					child[i] = g.members[emigrant()][i]
				}
			}
			space.Repair(rng, child)
			for _, i := range space.Free {
				if rng.Float64() < o.MutationRate {
					space.Mutate(rng, child, i, o.Step)
				}
			}
		}
		g, err = g.succeed(study, children, children, scores, o.Elites)
	}
	return err
}

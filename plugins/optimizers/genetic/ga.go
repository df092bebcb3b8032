package genetic

import (
	"context"

	"github.com/antflow/antflow/plugins/optimizers/internal/breed"
	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

type gaOptions struct {
	Population int    `antflow:"population" default:"50" min:"2" max:"10000" help:"Designs in a generation."`
	Selection  string `antflow:"selection" default:"tournament" oneof:"tournament,roulette,rank" help:"How parents are picked."`
	Elites     int    `antflow:"elites" default:"1" min:"0" help:"Best designs that pass unchanged to the next generation."`
	breed.RealOptions
}

// ga is the generational algorithm of Goldberg (1989) on real genes, with the
// operators and the ranking of Deb (2000), but without his niching.
var ga = sdk.Optimizer[gaOptions]{
	Info: sdk.Info{
		Name:    "ga",
		Version: "1.0.0",
		Help: "Real-coded genetic algorithm.\n\n" +
			"Simulated binary crossover and polynomial mutation (Deb 2000), with elitism.",
	},
	Handles: search.OneObjective(),
	Check:   func(_ sdk.Problem, o gaOptions) error { return checkElites(o.Elites, o.Population) },
	Search: func(_ context.Context, study sdk.Study, problem sdk.Problem, o gaOptions) error {
		genes := breed.Real{RealOptions: o.RealOptions, Space: search.NewSpace(problem), Rand: problem.Rand()}
		first := genes.Space.Initial(genes.Rand, o.Population)
		g, err := generation[[]float64]{}.succeed(study, first, first, nil, 0)
		for err == nil {
			scores := g.scores(search.ScoreOf)
			children := genes.Offspring(g.members, breed.Select(o.Selection, genes.Rand, scores), o.Population-o.Elites)
			g, err = g.succeed(study, children, children, scores, o.Elites)
		}
		return err
	},
}

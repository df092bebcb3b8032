// Package de is differential evolution.
package de

import (
	"context"

	"github.com/antflow/antflow/plugins/optimizers/internal/differential"
	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

type options struct {
	Population int     `antflow:"population" default:"50" min:"4" max:"10000" help:"Designs in a generation."`
	Strategy   string  `antflow:"strategy" default:"adaptive" oneof:"adaptive,rand1,best1" help:"How a mutant is made: adaptive is SHADE, which learns scale and crossover; rand1 and best1 add one difference to a random or the best member."`
	Scale      float64 `antflow:"scale" default:"0.5" min:"0.01" max:"2" help:"Weight F of a difference; the first value, if adaptive."`
	Crossover  float64 `antflow:"crossover" default:"0.9" min:"0" max:"1" help:"Chance CR that a variable comes from the mutant; the first value, if adaptive."`
}

// Types returns the types that this package offers.
func Types() []sdk.Type { return []sdk.Type{optimizer} }

var optimizer = sdk.Optimizer[options]{
	Info: sdk.Info{
		Name:    "de",
		Version: "1.0.0",
		Help: "Differential evolution.\n\n" +
			"After Storn and Price (1997), by default with the success-history adaptation of Tanabe and " +
			"Fukunaga (2013). Feasible designs rank first. It starts afresh when the population has collapsed.",
	},
	Handles: search.OneObjective(),
	Search:  evolve,
}

func evolve(ctx context.Context, study sdk.Study, problem sdk.Problem, o options) error {
	space, rng := search.NewSpace(problem), problem.Rand()
	first := space.Initial(rng, o.Population)
	if len(space.Free) == 0 {
		_, err := search.Evaluate(study, first[:1])
		return err
	}
	for ; ; first = space.Latin(rng, o.Population) {
		if err := differential.Evolve(ctx, study, space, rng, first, differential.Settings(o)); err != nil {
			return err
		}
	}
}

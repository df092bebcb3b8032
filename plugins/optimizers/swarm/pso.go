package swarm

import (
	"context"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

type psoOptions struct {
	Population int `antflow:"population" default:"50" min:"2" max:"10000" help:"Particles in the swarm."`
	inertiaOptions
	Cognitive float64 `antflow:"cognitive" default:"2" min:"0" max:"4" help:"Pull C1 towards a particle's own best. Bera uses 1, and Rahman 0.9."`
	Social    float64 `antflow:"social" default:"2" min:"0" max:"4" help:"Pull C2 towards the swarm's best. Bera uses 1, and Rahman 0.9."`
	MaxSpeed  float64 `antflow:"max_speed" default:"0.2" min:"0.001" max:"1" help:"Longest step, as a share of a variable's range."`
}

// pso is the swarm of Kennedy and Eberhart (1995) with the falling inertia of
// Shi and Eberhart (1998): eq. 2 and 3 of Bera et al. (2023), and the method
// of Rahman et al. It departs from those two in ranking by feasibility instead
// of by a weighted cost, and in limiting the speed.
var pso = sdk.Optimizer[psoOptions]{
	Info: sdk.Info{
		Name:    "pso",
		Version: "1.0.0",
		Help: "Particle swarm optimization.\n\n" +
			"After Kennedy and Eberhart (1995), with an inertia that falls over the budget (Shi and Eberhart 1998).",
	},
	Handles: search.OneObjective(),
	Search: func(_ context.Context, study sdk.Study, problem sdk.Problem, o psoOptions) error {
		s, err := newSwarm(study, problem, o.Population, o.MaxSpeed)
		for ; err == nil; err = s.evaluate() {
			for i := range s.particles {
				s.fly(&s.particles[i], o.inertia(s), o.Cognitive, o.Social)
			}
		}
		return err
	},
}

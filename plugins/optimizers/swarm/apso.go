package swarm

import (
	"context"
	"math"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

type apsoOptions struct {
	Population int `antflow:"population" default:"40" min:"2" max:"10000" help:"Particles in the swarm."`
	inertiaOptions
	Cognitive float64 `antflow:"cognitive" default:"0.5" min:"0" max:"4" help:"Pull C1 towards a particle's own best."`
	Social    float64 `antflow:"social" default:"0.5" min:"0" max:"4" help:"Pull C2 towards the swarm's best."`
	MaxSpeed  float64 `antflow:"max_speed" default:"0.2" min:"0.001" max:"1" help:"Longest step, as a share of a variable's range."`
	Tolerance float64 `antflow:"tolerance" default:"1e-4" min:"0" max:"1" help:"Relative gap ε to the swarm's best within which a particle counts as idle."`
	Patience  int     `antflow:"patience" default:"3" min:"0" help:"Generations Tc that a particle may idle before it is replaced."`
}

// apso is the adaptive swarm of Chaker et al. (2022), fig. 3. The paper leaves
// the error function open; here it is the relative gap to the best score, and
// a replaced particle starts afresh anywhere.
var apso = sdk.Optimizer[apsoOptions]{
	Info: sdk.Info{
		Name:    "apso",
		Version: "1.0.0",
		Help: "Adaptive particle swarm optimization.\n\n" +
			"After Chaker et al. (2022): a particle that idles beside the swarm's best is replaced by a random one.",
	},
	Handles: search.OneObjective(),
	Search: func(_ context.Context, study sdk.Study, problem sdk.Problem, o apsoOptions) error {
		s, err := newSwarm(study, problem, o.Population, o.MaxSpeed)
		idle := make([]int, len(s.particles))
		for ; err == nil; err = s.evaluate() {
			for i := range s.particles {
				s.adapt(i, &idle[i], o)
			}
		}
		return err
	},
}

// adapt flies particle i, or replaces it if it has idled too long.
func (s *swarm) adapt(i int, idle *int, o apsoOptions) {
	p, best := &s.particles[i], s.particles[s.leader].bestScore
	near := func(a, b float64) bool { return a == b || math.Abs(a-b) < o.Tolerance*min(math.Abs(a), math.Abs(b)) }
	beside := near(p.score.Violation, best.Violation) && (!best.Feasible() || near(p.score.Objective, best.Objective))
	if beside && i != s.leader {
		*idle++
	} else {
		*idle = 0
	}
	if *idle <= o.Patience {
		s.fly(p, o.inertia(s), o.Cognitive, o.Social)
		return
	}
	*idle = 0
	for _, d := range s.space.Free {
		p.position[d] = s.rng.Float64()
	}
	s.launch(p)
}

package swarm

import (
	"context"
	"slices"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

type ipsoOptions struct {
	Population int     `antflow:"population" default:"50" min:"2" max:"10000" help:"Particles in the swarm."`
	Cognitive  float64 `antflow:"cognitive" default:"1" min:"0" max:"4" help:"Pull C1 towards a particle's own best."`
	Social     float64 `antflow:"social" default:"1" min:"0" max:"4" help:"Pull C2 towards the swarm's best."`
	Repulsion  float64 `antflow:"repulsion" default:"0.2" min:"0" max:"4" help:"Push c1 away from a particle's own worst. The paper gives no value; as strong as C1, it keeps the swarm from settling."`
	Reversal   float64 `antflow:"reversal" default:"0.05" min:"0" max:"1" help:"Chance that the old velocity is reversed."`
	MaxSpeed   float64 `antflow:"max_speed" default:"0.2" min:"0.001" max:"1" help:"Longest step, as a share of a variable's range."`
}

var ipso = sdk.Optimizer[ipsoOptions]{
	Info: sdk.Info{
		Name:    "ipso",
		Version: "1.0.0",
		Help: "Improved particle swarm optimization.\n\n" +
			"Equation 4 of Bera et al. (2023): a random inertia that is sometimes reversed, pulls that share one " +
			"random number, and a push away from each particle's worst position.",
	},
	Handles: search.OneObjective(),
	Search:  searchIPSO,
}

// searchIPSO follows eq. 4 of Bera et al. (2023), with its population, C1 and
// C2. The random numbers are drawn for each variable, and ranking and the speed
// limit are as in pso. The push from the worst position never fades, so with
// c1 = C1 the swarm stays agitated, and with c1 = 0 it collapses early.
func searchIPSO(_ context.Context, study sdk.Study, problem sdk.Problem, o ipsoOptions) error {
	s, err := newSwarm(study, problem, o.Population, o.MaxSpeed)
	worst := make([]struct {
		position []float64
		score    search.Score
	}, len(s.particles))
	for ; err == nil; err = s.evaluate() {
		leader := s.particles[s.leader].best
		for i := range s.particles {
			p, w := &s.particles[i], &worst[i]
			if w.position == nil || w.score.Better(p.score) {
				w.position, w.score = slices.Clone(p.position), p.score
			}
			for _, d := range s.space.Free {
				x, old := p.position[d], p.velocity[d]
				r1, r2 := s.rng.Float64(), s.rng.Float64()
				if s.rng.Float64() < o.Reversal {
					old = -old
				}
				pull := o.Cognitive*r1*(p.best[d]-x) + o.Social*(1-r1)*(leader[d]-x) + o.Repulsion*r1*(x-w.position[d])
				s.move(p, d, r2*old+(1-r2)*pull)
			}
		}
	}
	return err
}

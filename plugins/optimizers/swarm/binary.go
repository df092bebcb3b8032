package swarm

import (
	"context"
	"math"
	"slices"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

type binaryOptions struct {
	Population int      `antflow:"population" default:"50" min:"2" max:"10000" help:"Particles in the swarm."`
	Inertia    float64  `antflow:"inertia" default:"1" min:"0" max:"1.5" help:"Weight of a bit's old velocity. Below 1, settled bits drift back to even odds."`
	Cognitive  float64  `antflow:"cognitive" default:"2" min:"0" max:"4" help:"Pull C1 towards a particle's own best."`
	Social     float64  `antflow:"social" default:"2" min:"0" max:"4" help:"Pull C2 towards the swarm's best."`
	MaxLogOdds *float64 `antflow:"max_log_odds" min:"0.1" max:"30" help:"Limit Vmax on a bit's velocity; by default the logarithm of the number of bits, so that a settled particle still flips about one."`
}

var binaryPSO = sdk.Optimizer[binaryOptions]{
	Info: sdk.Info{
		Name:    "binary_pso",
		Version: "1.0.0",
		Help: "Particle swarm optimization of on/off parameters.\n\n" +
			"After Kennedy and Eberhart (1997): a velocity is the log-odds that a bit is on. A list with ones keeps " +
			"its count exactly. Other parameters beside the bools move as in pso.",
	},
	Handles: search.OneObjective(),
	Check: func(problem sdk.Problem, _ binaryOptions) error {
		if !slices.ContainsFunc(problem.Variables, func(v sdk.Variable) bool { return v.Kind == sdk.Bool }) {
			return sdk.BadInput("algorithm", `binary_pso needs parameters of type "bool", and this problem has none; use "pso"`)
		}
		return nil
	},
	Search: searchBinary,
}

// searchBinary follows Kennedy and Eberhart (1997), as Goswami (2023, §5.2.3)
// uses it to thin an array. A bit is on if its velocity plus logistic noise is
// positive, which is their sigmoid rule. In a list with Ones the largest of
// those sums are on, so the count of eq. 5.3 holds with no penalty.
func searchBinary(_ context.Context, study sdk.Study, problem sdk.Problem, o binaryOptions) error {
	const realSpeed = 0.2
	s, err := newSwarm(study, problem, o.Population, realSpeed)
	var bools, others []int
	for _, d := range s.space.Free {
		if problem.Variables[d].Kind == sdk.Bool {
			bools = append(bools, d)
		} else {
			others = append(others, d)
		}
	}
	limit := math.Log(float64(max(len(bools), 3)))
	if o.MaxLogOdds != nil {
		limit = *o.MaxLogOdds
	}
	// In the unit cube off is 1/4 and on is 3/4, so the pulls are doubled.
	cognitive, social := 2*o.Cognitive, 2*o.Social
	for ; err == nil; err = s.tell() {
		inertia := inertiaOptions{0.9, 0.4}.inertia(s)
		for i := range s.particles {
			p := &s.particles[i]
			for _, d := range others {
				s.move(p, d, s.pull(p, d, inertia, o.Cognitive, o.Social))
			}
			for _, d := range bools {
				p.velocity[d] = search.Clamp(s.pull(p, d, o.Inertia, cognitive, social), -limit, limit)
				u := max(s.rng.Float64(), 1e-18)
				p.position[d] = 0.5 + p.velocity[d] + math.Log(u/(1-u))
			}
			s.space.FromUnit(s.points[i], p.position)
			for _, d := range bools {
				p.position[d] = 0.25 + s.points[i][d]/2
			}
		}
	}
	return err
}

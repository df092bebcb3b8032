package swarm

import (
	"context"
	"math"

	"github.com/antflow/antflow/plugins/optimizers/internal/breed"
	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

type gsoOptions struct {
	apsoOptions
	Hybridization float64 `antflow:"hybridization" default:"0.5" min:"0" max:"1" help:"Share HC of each generation that is bred instead of flown."`
	CrossoverRate float64 `antflow:"crossover_rate" default:"0.4" min:"0" max:"1" help:"Chance Pc that a pair of parents is crossed."`
	MutationRate  float64 `antflow:"mutation_rate" default:"0.1" min:"0" max:"1" help:"Chance Pm that a variable mutates."`
}

var gso = sdk.Optimizer[gsoOptions]{
	Info: sdk.Info{
		Name:    "gso",
		Version: "1.0.0",
		Help: "Genetical swarm optimization.\n\n" +
			"After Chaker et al. (2022): each generation is split at random; one part moves as in apso, and the " +
			"other is bred as in ga.",
	},
	Handles: search.OneObjective(),
	Search:  searchGSO,
}

// searchGSO follows Chaker et al. (2022), fig. 4. The paper gives rates but no
// operators, so these are ga's. A child takes over the velocity and the memory
// of the particle that it replaces.
func searchGSO(_ context.Context, study sdk.Study, problem sdk.Problem, o gsoOptions) error {
	s, err := newSwarm(study, problem, o.Population, o.MaxSpeed)
	genes := breed.Real{Space: s.space, Rand: s.rng, RealOptions: breed.RealOptions{
		CrossoverRate: o.CrossoverRate, CrossoverIndex: 15, MutationRate: &o.MutationRate, MutationIndex: 20,
	}}
	idle := make([]int, len(s.particles))
	count := int(math.Round(o.Hybridization * float64(len(s.particles))))
	parents, scores := make([][]float64, count), make([]search.Score, count)
	for ; err == nil; err = s.evaluate() {
		order := s.rng.Perm(len(s.particles))
		for k, i := range order[:count] {
			parents[k], scores[k] = s.points[i], s.scores[i]
		}
		for k, child := range genes.Offspring(parents, breed.Select("tournament", s.rng, scores), count) {
			s.space.ToUnit(s.particles[order[k]].position, child)
		}
		for _, i := range order[count:] {
			s.adapt(i, &idle[i], o.apsoOptions)
		}
	}
	return err
}

// Package nsga holds the non-dominated sorting genetic algorithms, which find
// the trade-off between several objectives.
package nsga

import (
	"context"

	"github.com/antflow/antflow/plugins/optimizers/internal/breed"
	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

// Types returns the types that this package offers.
func Types() []sdk.Type { return []sdk.Type{nsga, nsga2} }

// The defaults are those of Al-Jibouri (2005), §5.3.
type sharingOptions struct {
	Population    int     `antflow:"population" default:"100" min:"2" max:"2000" help:"Chromosomes in a generation."`
	Bits          int     `antflow:"bits" default:"10" min:"1" max:"52" help:"Bits for each real variable."`
	Gray          bool    `antflow:"gray" default:"false" help:"Use a Gray code, in which neighbouring values differ by one bit."`
	Crossover     string  `antflow:"crossover" default:"uniform" oneof:"uniform,one_point,multi_point" help:"Where two chromosomes are cut, as in binary_ga."`
	CrossoverRate float64 `antflow:"crossover_rate" default:"0.8" min:"0" max:"1" help:"Chance that a pair of parents is crossed."`
	MutationRate  float64 `antflow:"mutation_rate" default:"0.02" min:"0" max:"1" help:"Chance that a bit flips."`
	NicheBits     float64 `antflow:"niche_bits" default:"8" min:"1" help:"Hamming distance σ_share within which chromosomes share their fitness."`
}

var nsga = sdk.Optimizer[sharingOptions]{
	Info: sdk.Info{
		Name:    "nsga",
		Version: "1.0.0",
		Help: "Non-dominated sorting genetic algorithm with fitness sharing.\n\n" +
			"After Srinivas and Deb (1994), on bit strings as in Al-Jibouri (2005), section 3.5. It keeps no elite; " +
			"nsga2 usually finds a better front.",
	},
	Handles: search.SeveralObjectives(),
	Search:  searchSharing,
}

// searchSharing follows Al-Jibouri (2005), §3.5, with roulette selection.
func searchSharing(_ context.Context, study sdk.Study, problem sdk.Problem, o sharingOptions) error {
	genes := breed.Binary{
		Space: search.NewSpace(problem), Rand: problem.Rand(), Bits: o.Bits, Gray: o.Gray,
		Crossover: o.Crossover, CrossoverRate: o.CrossoverRate, MutationRate: o.MutationRate,
	}
	members, points := genes.Initial(o.Population)
	for {
		results, err := search.Evaluate(study, points)
		if err != nil {
			return err
		}
		fitness := sharedFitness(members, search.Fronts(results), o.NicheBits)
		members = genes.Offspring(members, breed.Wheel(genes.Rand, fitness), o.Population)
		points = genes.Decode(members)
	}
}

// sharedFitness divides each front's fitness by each member's niche count. The
// thesis does not say what that fitness is. As in Srinivas and Deb (1994), it
// is a little below the least shared fitness of the front before.
func sharedFitness(members []breed.Chromosome, fronts [][]int, nicheBits float64) []float64 {
	const littleBelow = 0.9
	fitness, level := make([]float64, len(members)), 1.0
	for _, front := range fronts {
		least := level
		for _, i := range front {
			niche := 0.0
			for _, j := range front {
				niche += max(1-float64(members[i].Hamming(members[j]))/nicheBits, 0)
			}
			fitness[i] = level / niche
			least = min(least, fitness[i])
		}
		level = littleBelow * least
	}
	return fitness
}

package genetic

import (
	"context"

	"github.com/antflow/antflow/plugins/optimizers/internal/breed"
	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

// The defaults are those of Al-Jibouri (2005), §4.4.
type binaryOptions struct {
	Population    int     `antflow:"population" default:"100" min:"2" max:"10000" help:"Chromosomes in a generation."`
	Bits          int     `antflow:"bits" default:"20" min:"1" max:"52" help:"Bits for each real variable."`
	Gray          bool    `antflow:"gray" default:"false" help:"Use a Gray code, in which neighbouring values differ by one bit."`
	Selection     string  `antflow:"selection" default:"roulette" oneof:"roulette,tournament,rank" help:"How parents are picked."`
	Crossover     string  `antflow:"crossover" default:"uniform" oneof:"uniform,one_point,multi_point" help:"Where two chromosomes are cut; multi_point draws the number of cuts at random."`
	CrossoverRate float64 `antflow:"crossover_rate" default:"0.8" min:"0" max:"1" help:"Chance that a pair of parents is crossed."`
	MutationRate  float64 `antflow:"mutation_rate" default:"0.01" min:"0" max:"1" help:"Chance that a bit flips."`
	Elites        int     `antflow:"elites" default:"1" min:"0" help:"Best chromosomes that pass unchanged to the next generation. The thesis keeps none."`
}

// binaryGA is the algorithm of Al-Jibouri (2005), §3.2 and 3.3. It departs in
// two ways. The wheel's shares are measured from the generation's upper quartile,
// because eq. 3.1 needs a positive objective that is maximised. And the best
// chromosome survives, unless elites is 0.
var binaryGA = sdk.Optimizer[binaryOptions]{
	Info: sdk.Info{
		Name:    "binary_ga",
		Version: "1.0.0",
		Help: "Genetic algorithm on bit strings.\n\n" +
			"After Al-Jibouri (2005), chapter 3. Every kind of parameter is coded in bits.",
	},
	Handles: search.OneObjective(),
	Check:   func(_ sdk.Problem, o binaryOptions) error { return checkElites(o.Elites, o.Population) },
	Search: func(_ context.Context, study sdk.Study, problem sdk.Problem, o binaryOptions) error {
		run, err := startBinary(study, problem, o)
		for err == nil {
			err = run.step(run.scores(search.ScoreOf))
		}
		return err
	},
}

// binaryRun is a population of bit strings.
type binaryRun struct {
	generation[breed.Chromosome]
	options binaryOptions
	study   sdk.Study
	genes   breed.Binary
	spent   int
}

func startBinary(study sdk.Study, problem sdk.Problem, o binaryOptions) (r *binaryRun, err error) {
	r = &binaryRun{options: o, study: study, genes: breed.Binary{
		Space: search.NewSpace(problem), Rand: problem.Rand(), Bits: o.Bits, Gray: o.Gray,
		Crossover: o.Crossover, CrossoverRate: o.CrossoverRate, MutationRate: o.MutationRate,
	}}
	chromosomes, first := r.genes.Initial(o.Population)
	r.spent = len(first)
	r.generation, err = r.succeed(study, chromosomes, first, nil, 0)
	return r, err
}

// step breeds one generation from the members, which have these scores.
func (r *binaryRun) step(scores []search.Score) (err error) {
	o := r.options
	children := r.genes.Offspring(r.members, breed.Select(o.Selection, r.genes.Rand, scores), o.Population-o.Elites)
	r.spent += len(children)
	r.generation, err = r.succeed(r.study, children, r.genes.Decode(children), scores, o.Elites)
	return err
}

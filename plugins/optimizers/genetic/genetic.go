// Package genetic holds the genetic algorithms, and biogeography-based
// optimization, which is of their kind.
package genetic

import (
	"slices"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

// Types returns the types that this package offers.
func Types() []sdk.Type { return []sdk.Type{ga, binaryGA, mutationGA, bbo, sequentialGA} }

// generation is members of any coding, with a result for each.
type generation[Member any] struct {
	members []Member
	results []sdk.Result
}

func (g generation[Member]) scores(score func(sdk.Result) search.Score) []search.Score {
	scores := make([]search.Score, len(g.results))
	for i, result := range g.results {
		scores[i] = score(result)
	}
	return scores
}

// succeed evaluates the children at their points, and returns them with the
// best of this generation, which are not evaluated again.
func (g generation[Member]) succeed(
	study sdk.Study, children []Member, points [][]float64, scores []search.Score, elites int,
) (generation[Member], error) {
	results, err := search.Evaluate(study, points)
	next := generation[Member]{slices.Clip(children), slices.Clone(results)}
	for _, i := range search.Rank(nil, scores)[:min(elites, len(scores))] {
		next.members = append(next.members, g.members[i])
		next.results = append(next.results, g.results[i])
	}
	return next, err
}

func checkElites(elites, population int) error {
	if elites >= population {
		return sdk.BadInput("elites",
			"%d elites leave no room for children in a population of %d; lower elites or raise population", elites, population)
	}
	return nil
}

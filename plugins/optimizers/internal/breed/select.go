// Package breed holds the genetic operators that the optimizers share:
// selection, and crossover and mutation of real genes and of bit strings.
package breed

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
)

// Picker draws the index of a parent.
type Picker func() int

// Select returns a picker by "tournament", "rank" or "roulette".
func Select(method string, rng *rand.Rand, scores []search.Score) Picker {
	switch method {
	case "rank":
		weights := make([]float64, len(scores))
		for place, i := range search.Rank(nil, scores) {
			weights[i] = float64(len(scores) - place)
		}
		return Wheel(rng, weights)
	case "roulette":
		return Wheel(rng, fitness(scores))
	}
	return Tournament(rng, len(scores), func(a, b int) bool { return scores[a].Better(scores[b]) })
}

// Tournament picks the better of two members drawn at random.
func Tournament(rng *rand.Rand, members int, better func(a, b int) bool) Picker {
	return func() int {
		a, b := rng.IntN(members), rng.IntN(members)
		if better(b, a) {
			return b
		}
		return a
	}
}

// Wheel picks in proportion to the weights, or evenly if they have no sum.
func Wheel(rng *rand.Rand, weights []float64) Picker {
	edges := floats.CumSum(make([]float64, len(weights)), weights)
	total := edges[len(edges)-1]
	if !(total > 0) || math.IsInf(total, 1) {
		return func() int { return rng.IntN(len(edges)) }
	}
	return func() int {
		spin := rng.Float64() * total
		return sort.Search(len(edges)-1, func(i int) bool { return edges[i] > spin })
	}
}

// fitness turns scores of any sign and scale into shares of a wheel: each is
// its lead over the upper quartile. A lead over the worst member would let one
// outlier flatten the wheel. An infeasible design costs its violation more than
// the worst feasible one (Deb 2000).
func fitness(scores []search.Score) []float64 {
	worstFeasible, anyFeasible := 0.0, false
	for _, score := range scores {
		if score.Feasible() && (!anyFeasible || score.Objective > worstFeasible) {
			worstFeasible, anyFeasible = score.Objective, true
		}
	}
	cost := func(score search.Score) float64 {
		if score.Feasible() {
			return score.Objective
		}
		return worstFeasible + score.Violation
	}
	var costs []float64
	for _, score := range scores {
		if score.Valid() {
			costs = append(costs, cost(score))
		}
	}
	slices.Sort(costs)
	weights := make([]float64, len(scores))
	for i, score := range scores {
		if score.Valid() {
			// The floor puts a design with values ahead of one without.
			weights[i] = max(costs[len(costs)*3/4]-cost(score), 1e-300)
		}
	}
	return weights
}

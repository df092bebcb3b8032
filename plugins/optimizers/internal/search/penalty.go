package search

import (
	"math"
	"slices"

	"github.com/antflow/antflow/plugins/sdk"
)

// Penalty is an exact penalty that finds its own weights, one a constraint, so
// that no unit matters. A search that ranks by it straddles the edge of the
// feasible region, where the optimum usually lies, instead of jamming against
// it as it would by feasibility first.
type Penalty struct {
	// weights is 0 for a constraint that has not been broken yet.
	weights []float64
}

// NewPenalty returns a penalty for so many constraints.
func NewPenalty(constraints int) *Penalty { return &Penalty{weights: make([]float64, constraints)} }

// Merit is the objective plus the weighted shortfalls; +Inf without values.
func (p *Penalty) Merit(result sdk.Result) float64 {
	if result.Status != sdk.StatusOK {
		return math.Inf(1)
	}
	merit := result.Objectives[0]
	for j, margin := range result.Margins {
		if margin < 0 {
			merit -= p.weights[j] * margin
		}
	}
	return merit
}

// Observe gives each constraint that is broken for the first time the weight
// that makes its spread in the batch equal the objective's.
func (p *Penalty) Observe(results []sdk.Result) {
	for j, weight := range p.weights {
		if weight == 0 && Broken(results, j) {
			objectives := spread(results, func(r sdk.Result) float64 { return r.Objectives[0] })
			margins := spread(results, func(r sdk.Result) float64 { return r.Margins[j] })
			p.weights[j] = objectives / margins
			p.Scale(j, 1) // to keep it in range
		}
	}
}

// Scale multiplies the weight of constraint j, once it has one.
func (p *Penalty) Scale(j int, factor float64) {
	if p.weights[j] != 0 {
		p.weights[j] = Clamp(p.weights[j]*factor, 1e-100, 1e100)
	}
}

// Broken reports whether any result with values breaks constraint j.
func Broken(results []sdk.Result, j int) bool {
	for i := range results {
		if results[i].Status == sdk.StatusOK && results[i].Margins[j] < 0 {
			return true
		}
	}
	return false
}

// spread is the interquartile range, or failing that the range, the size or 1.
func spread(results []sdk.Result, of func(sdk.Result) float64) float64 {
	var values []float64
	for _, result := range results {
		if result.Status == sdk.StatusOK {
			values = append(values, of(result))
		}
	}
	slices.Sort(values)
	last := len(values) - 1
	for _, width := range []float64{values[last-last/4] - values[last/4], values[last] - values[0], math.Abs(values[0])} {
		if width > 0 && !math.IsInf(width, 0) {
			return width
		}
	}
	return 1
}

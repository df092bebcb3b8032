// Package cma is one run of the covariance matrix adaptation evolution
// strategy, with bounds, constraints and discrete variables. Its callers decide
// where runs start and when they end.
package cma

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

// widest caps a deviation: beyond it the folded samples are uniform anyway.
const widest = 0.5

// Run is a run in progress.
type Run struct {
	// Best is the score of the best design of the run, which is BestPoint.
	Best      search.Score
	BestPoint []float64

	space   *search.Space
	rng     *rand.Rand
	shape   *gaussian
	penalty *search.Penalty
	trend   trend
	// floors holds the least deviation of each free variable; 0 for a real.
	floors []float64

	sample, unit []float64
	points       [][]float64
	merits       []search.Score
	order        []int
}

// NewRun starts at a design, with a deviation of sigma times each variable's
// range. The space must have a free variable, and population be at least 4.
func NewRun(space *search.Space, rng *rand.Rand, start []float64, sigma float64, population int) *Run {
	n := len(space.Free)
	r := &Run{
		Best: search.Worst(), BestPoint: slices.Clone(start),
		space: space, rng: rng, penalty: search.NewPenalty(space.Constraints),
		trend: trend{window: 10 + 30*n/population}, floors: discreteFloors(space),
		sample: make([]float64, n), unit: make([]float64, space.Dim()),
		points: search.Matrix(population, space.Dim()), merits: make([]search.Score, population),
	}
	space.ToUnit(r.unit, start)
	mean := make([]float64, n)
	for i, j := range space.Free {
		mean[i] = unfold(r.unit[j])
	}
	r.shape = newGaussian(mean, sigma, population)
	r.limitDeviations()
	return r
}

// discreteFloors keeps the discrete variables from freezing: from the middle of
// their cells, about one sample in three still changes one of them (after
// Marty et al. 2024).
func discreteFloors(space *search.Space) []float64 {
	floors, count := make([]float64, len(space.Free)), 0.0
	for i, j := range space.Free {
		if v := space.Variables[j]; v.Kind != sdk.Real {
			floors[i] = 0.5 / (v.Max - v.Min + 1)
			count++
		}
	}
	for i := range floors {
		floors[i] /= distuv.UnitNormal.Quantile(1 - 0.15/(count+1))
	}
	return floors
}

// Step runs one generation as one batch.
func (r *Run) Step(study sdk.Study) error {
	for k, point := range r.points {
		r.shape.sample(r.rng, k, r.sample)
		for i, j := range r.space.Free {
			r.unit[j] = fold(r.sample[i])
		}
		r.space.FromUnit(point, r.unit)
	}
	results, err := search.Evaluate(study, r.points)
	if err != nil {
		return err
	}
	r.penalty.Observe(results)
	for k, result := range results {
		if score := search.ScoreOf(result); score.Better(r.Best) {
			r.Best = score
			copy(r.BestPoint, r.points[k])
		}
		r.merits[k] = search.Score{Objective: r.penalty.Merit(result)}
	}
	r.order = search.Rank(r.order, r.merits)
	r.trend.add(search.ScoreOf(results[r.order[0]]), r.Best)
	r.shape.update(r.order)
	r.adaptPenalty(results)
	r.limitDeviations()
	return nil
}

// adaptPenalty steers each weight so that a set share of the parents break its
// constraint. The share falls as more constraints bind, so that some designs
// still meet them all.
func (r *Run) adaptPenalty(results []sdk.Result) {
	binding := 0.0
	for j := range r.space.Constraints {
		if search.Broken(results, j) {
			binding++
		}
	}
	target := min(0.4, 2/binding)
	rate := 0.3 * min(0.5, r.shape.sigmaRate)
	for j := range r.space.Constraints {
		if !search.Broken(results, j) {
			continue
		}
		share := 0.0
		for rank, k := range r.order[:r.shape.parents] {
			if results[k].Status == sdk.StatusOK && results[k].Margins[j] < 0 {
				share += r.shape.weights[rank]
			}
		}
		if stranded(results, j) {
			share *= 5
		}
		r.penalty.Scale(j, math.Exp(rate*(share-target)))
	}
}

// stranded reports whether a generation is further from meeting constraint j
// than it is wide: it has converged on the wrong side.
func stranded(results []sdk.Result, j int) bool {
	low, high := math.Inf(1), math.Inf(-1)
	for _, result := range results {
		if result.Status == sdk.StatusOK {
			low, high = min(low, result.Margins[j]), max(high, result.Margins[j])
		}
	}
	return -high > high-low
}

func (r *Run) limitDeviations() {
	g := r.shape
	for i, floor := range r.floors {
		g.scale[i] = search.Clamp(g.deviation(i), max(floor, 1e-18), widest) / g.sigma
	}
}

// Settled reports whether the run has no more to give: its results differ by
// less than tolerance times what they did at first, or have stopped improving.
func (r *Run) Settled(tolerance float64) bool { return r.trend.settled(tolerance) }

// Hopeless reports whether the run, at its pace, is not going to beat a score.
func (r *Run) Hopeless(rival search.Score) bool { return r.trend.hopeless(r.Best, rival) }

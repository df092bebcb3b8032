package surrogate

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

type searchOptions struct {
	batchOptions
	Initial    *int    `antflow:"initial" min:"1" max:"10000" help:"Designs in the first sample, starts included; by default, twice the number of variables plus two."`
	Radius     float64 `antflow:"radius" default:"0.2" min:"0.001" max:"0.5" help:"First half-width of a trust region, as a share of each variable's range."`
	Neighbours *int    `antflow:"neighbours" min:"10" max:"1000" help:"Designs nearest the region's centre that the models learn from; by default ten for each variable, between 40 and 200."`
}

func (o searchOptions) neighbours(dimension int) int {
	if o.Neighbours != nil {
		return *o.Neighbours
	}
	return min(max(10*dimension, 40), 200)
}

var surrogateSearch = sdk.Optimizer[searchOptions]{
	Info: sdk.Info{
		Name:    "surrogate_search",
		Version: "1.0.0",
		Help: "Trust-region search on Gaussian processes, for slow solvers.\n\n" +
			"It models each objective, each requirement's margin and where the solver fails, and starts afresh " +
			"when it is stuck. It suits up to about 30 variables and 1,000 evaluations.",
	},
	Handles: search.SeveralObjectives(),
	Check:   func(problem sdk.Problem, _ searchOptions) error { return checkSize(problem) },
	Search:  searchRegions,
}

// searchRegions is of the family of SCBO (Eriksson and Poloczek 2021). It
// departs in choosing by expected improvement, in keeping all results across
// restarts, and in spending the end of the budget on the best region.
func searchRegions(ctx context.Context, study sdk.Study, problem sdk.Problem, o searchOptions) error {
	a := newArchive(study, problem)
	batch := o.size(problem)
	size := min(2*len(a.space.Free)+2, max(problem.Budget/3, 2))
	size += (batch - size%batch) % batch
	if o.Initial != nil {
		size = *o.Initial
	}
	sample, err := a.sample(a.fresh(a.space.Initial(a.rng, size)), size)
	if err != nil {
		return err
	}
	if problem.Objectives > 1 {
		return searchFront(ctx, newRegion(a, o, sample))
	}
	var regions []*region
	var wide []*design
	// A region that starts later than this has no time to get anywhere.
	lastStart := problem.Budget - max(problem.Budget/8, 4*size)
	for {
		wide = append(wide, valid(sample)...)
		scales := make([]float64, len(wide[0].costs))
		for k := range scales {
			scales[k] = spread(costsOf(wide, k))
		}
		r := newRegion(a, o, sample)
		for !r.stalled(scales) {
			if err := r.step(ctx, nil); err != nil {
				return err
			}
		}
		if regions = append(regions, r); len(a.designs) >= lastStart {
			best := slices.MinFunc(regions, func(a, b *region) int { return byScore(a.best(), b.best()) })
			for best.radius >= minRadius {
				if err := best.step(ctx, nil); err != nil {
					return err
				}
			}
		}
		if sample, err = a.sample(a.explore(size), size); err != nil {
			return err
		}
	}
}

func (r *region) best() *design { return slices.MinFunc(r.members, byScore) }

// sample evaluates claimed designs, then so many more at a time until one has
// values.
func (a *archive) sample(points [][]float64, size int) ([]*design, error) {
	for {
		designs, err := a.evaluate(points)
		if err != nil || len(valid(designs)) > 0 {
			return designs, err
		}
		points = a.explore(size)
	}
}

// searchFront aims each batch at a random part of the front, as ParEGO does
// (Knowles 2006).
func searchFront(ctx context.Context, r *region) error {
	aim := func(m *merit) {
		front := r.front()
		if len(front) < 2 {
			return
		}
		shares := make([]float64, len(m.ideal))
		for k := range shares {
			shares[k] = r.rng.ExpFloat64() + 1e-3
		}
		steepest := 0.0
		for k := range m.ideal {
			costs := costsOf(front, k)
			extent := max(floats.Max(costs)-floats.Min(costs), 1/m.weights[k])
			// An ideal beyond the front lets its ends grow.
			weight := 1 / (shares[k] * extent)
			m.ideal[k], steepest = floats.Min(costs)-0.1*extent, math.Max(steepest, weight/m.weights[k])
			m.weights[k] = weight
		}
		floats.Scale(1/steepest, m.weights[:len(m.ideal)])
	}
	for {
		if err := r.step(ctx, aim); err != nil {
			return err
		}
		if r.radius < r.options.Radius/100 {
			designs, err := r.evaluate(r.explore(r.options.size(r.space.Problem)))
			if err != nil {
				return err
			}
			r.members, r.radius = append(r.members, valid(designs)...), r.options.Radius
		}
	}
}

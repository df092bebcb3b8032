package kriging

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

// proposer looks in a trust region for the design of the greatest expected
// improvement in merit. The merit is not Gaussian, so the expectation is taken
// over fixed draws from the models (Astudillo and Frazier 2019).
type proposer struct {
	*archive
	models *models
	merit  merit
	// toBeat is the merit of the centre, or of a better design believed in.
	toBeat float64
	centre []float64
	// radius is the region's half-width, as a share of each variable's range.
	radius float64
	// guides are good designs nearby. Their differences lie along the valleys.
	guides []*design

	draws                   [][]float64
	ordered, unordered      []int
	features, means, sigmas []float64
	costs                   []float64
}

func (p *proposer) prepare() {
	const draws = 24
	outputs := len(p.models.outputs)
	p.means = make([]float64, outputs)
	p.sigmas = make([]float64, outputs)
	p.costs = make([]float64, outputs)
	p.draws = search.Matrix(draws, outputs)
	for k := range outputs {
		for n, cell := range p.rng.Perm(draws) {
			p.draws[n][k] = distuv.UnitNormal.Quantile((float64(cell) + 0.5) / draws)
		}
	}
	for _, i := range p.space.Free {
		if p.space.Ordered(i) {
			p.ordered = append(p.ordered, i)
		} else {
			p.unordered = append(p.unordered, i)
		}
	}
}

// worth is the expected improvement or, where no draw improves, the negated
// gap of the nearest, which leads the search towards some.
func (p *proposer) worth(point []float64) float64 {
	p.features = p.archive.features(p.features[:0], point)
	// Where the solver fails, the models promise much and are never corrected,
	// so a mere discount would not keep the search out.
	if excess := p.models.hazard.excess(p.features); excess > 0 {
		return -1e100 * excess
	}
	for k := range p.models.outputs {
		p.means[k], p.sigmas[k] = p.models.outputs[k].predict(p.features)
	}
	sum, most := 0.0, math.Inf(-1)
	for _, draw := range p.draws {
		for k := range p.costs {
			p.costs[k] = p.models.outputs[k].warp.invert(p.means[k] + p.sigmas[k]*draw[k])
		}
		gain := p.toBeat - p.merit.of(p.costs)
		sum, most = sum+max(gain, 0), max(most, gain)
	}
	if sum > 0 {
		return sum
	}
	return most
}

// propose claims a new design, or returns nil if it finds none in the region.
// It climbs from a few starts by a (1+1) strategy with the one-fifth rule.
func (p *proposer) propose() []float64 {
	const starts = 2
	steps := min(20*(len(p.space.Free)+4), 1000)
	var best []float64
	most := math.Inf(-1)
	trial := make([]float64, len(p.centre))
	for start := range starts {
		point, worth := slices.Clone(p.centre), math.Inf(-1)
		step := p.radius / 2
		if start == 0 {
			step /= 10
		}
		for range steps {
			p.vary(trial, point, step)
			if p.taken[key(trial)] {
				step = min(step*1.5, p.radius)
			} else if w := p.worth(trial); w > worth {
				worth, step = w, min(step*1.4, p.radius)
				copy(point, trial)
			} else {
				step *= 0.92
			}
		}
		if worth > most {
			best, most = point, worth
		}
	}
	if best != nil {
		p.take(best)
	}
	return best
}

// vary writes an allowed design of the region that is near from.
func (p *proposer) vary(trial, from []float64, step float64) {
	copy(trial, from)
	if len(p.unordered) > 0 && (len(p.ordered) == 0 || p.rng.IntN(4) == 0) {
		p.switchOne(trial)
		return
	}
	a, b := p.guides[p.rng.IntN(len(p.guides))].point, p.guides[p.rng.IntN(len(p.guides))].point
	along := 0.0
	if p.rng.IntN(2) == 0 {
		along = p.rng.NormFloat64() * step / p.radius
		step /= 4
	}
	for _, i := range p.ordered {
		v := &p.space.Variables[i]
		half := v.Max/2 - v.Min/2
		reach := 2 * p.radius * half
		move := 2*step*half*p.rng.NormFloat64() + along*(a[i]-b[i])
		if v.Kind == sdk.Integer {
			// Rounding at random lets even a small step reach the next value.
			reach, move = math.Ceil(reach), math.Floor(move+p.rng.Float64())
		}
		trial[i] = search.Clamp(from[i]+move, max(v.Min, p.centre[i]-reach), min(v.Max, p.centre[i]+reach))
	}
}

// switchOne changes a bool or a choice. The region limits how many may differ
// from the centre.
func (p *proposer) switchOne(trial []float64) {
	differing := 0
	for _, i := range p.unordered {
		if trial[i] != p.centre[i] {
			differing++
		}
	}
	if float64(differing) > max(2, p.radius*float64(len(p.unordered))) {
		for _, i := range p.unordered {
			trial[i] = p.centre[i]
		}
	}
	p.space.Mutate(p.rng, trial, p.unordered[p.rng.IntN(len(p.unordered))], 0)
}

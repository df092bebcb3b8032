package kriging

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// region is one local search: a trust region that follows its best design.
type region struct {
	*archive
	options RegionOptions
	models  *models
	// members are the designs from which the centre is chosen.
	members []*design
	centre  *design
	radius  float64
	// penalties multiply each requirement's weight in the merit.
	penalties []float64
	// failures counts the designs since the centre moved or the radius shrank.
	failures int
	// added is the size of the last batch.
	added int
	// trail holds the centre after each evaluation.
	trail []*design
}

const maxRadius, minRadius = 0.5, 1e-7

// newRegion starts among designs of which at least one has values.
func newRegion(a *archive, options RegionOptions, designs []*design) *region {
	r := &region{archive: a, options: options, models: newModels(a), members: valid(designs), radius: options.Radius}
	r.penalties = slices.Repeat([]float64{1}, a.space.Constraints)
	r.centre = r.merit(r.members).best(r.members)
	return r
}

func (r *region) batchSize() int { return r.options.size(r.space.Problem) }

// merit weighs each cost by its spread over some designs, so no unit matters.
func (r *region) merit(designs []*design) merit {
	m := merit{ideal: slices.Clone(designs[0].costs[:r.space.Objectives])}
	for k, width := range spreads(designs) {
		weight := 1 / width
		if k >= r.space.Objectives {
			weight *= r.penalties[k-r.space.Objectives]
		}
		m.weights = append(m.weights, min(weight, 1e300))
	}
	return m
}

// step proposes and evaluates one batch. aim, if set, changes the objectives'
// part of the merit.
func (r *region) step(ctx context.Context, aim func(*merit)) error {
	dimension := len(r.space.Free)
	nearby := valid(r.nearest(r.centre.features, 2*dimension+4))
	m := r.merit(append([]*design{r.centre}, nearby...))
	if aim != nil {
		aim(&m)
	}
	r.centre = m.best(append([]*design{r.centre}, r.members...))
	neighbours := r.nearest(r.centre.features, r.options.neighbours(dimension))
	r.models.update(ctx, neighbours, r.added)

	guides := valid(neighbours)
	slices.SortStableFunc(guides, func(a, b *design) int { return cmp.Compare(m.of(a.costs), m.of(b.costs)) })
	p := &proposer{
		archive: r.archive, models: r.models, merit: m, toBeat: m.of(r.centre.costs),
		centre: r.centre.point, radius: r.radius, guides: guides[:min(len(guides), dimension+2)],
	}
	p.prepare()
	var batch [][]float64
	for size := r.batchSize(); len(batch) < size; {
		if err := ctx.Err(); err != nil {
			return err
		}
		point := p.propose()
		if point == nil {
			break
		}
		batch = append(batch, point)
		if len(batch) < size {
			p.toBeat = min(p.toBeat, m.of(r.models.believe(r.features(nil, point))))
		}
	}
	if len(batch) == 0 {
		r.radius = 0
		return nil
	}
	designs, err := r.evaluate(batch)
	if err != nil {
		return err
	}
	r.learn(m, designs)
	return nil
}

// learn moves and resizes the region after a batch.
func (r *region) learn(m merit, designs []*design) {
	const growth, shrinkage, patience = 1.3, 0.7, 3
	r.members = append(r.members, valid(designs)...)
	r.added = len(designs)
	if best := m.best(append([]*design{r.centre}, designs...)); best != r.centre {
		moved := 0.0
		for k, x := range best.features {
			moved = max(moved, math.Abs(x-r.centre.features[k]))
		}
		if moved > 0.9*r.radius {
			r.radius = min(r.radius*growth, maxRadius)
		}
		r.centre, r.failures = best, 0
	} else {
		r.failures += len(designs)
	}
	if r.failures >= patience {
		r.radius *= shrinkage
		r.failures = 0
	}
	// A requirement weighs more for as long as the centre breaks it.
	pressure := math.Pow(1.03, float64(len(designs)))
	for j := range r.penalties {
		if r.centre.costs[r.space.Objectives+j] > 0 {
			r.penalties[j] = min(r.penalties[j]*pressure, 1e6)
		} else {
			r.penalties[j] = max(r.penalties[j]/pressure, 1)
		}
	}
	for range designs {
		r.trail = append(r.trail, r.centre)
	}
}

// best ranks as the engine does, where the centre may be slightly infeasible.
func (r *region) best() *design { return slices.MinFunc(r.members, byScore) }

// stalled reports whether the last stretch of the trail has gained too little
// to be worth following. scales holds the spread of each cost over the space,
// and rival is the best earlier region, or nil.
func (r *region) stalled(scales []float64, rival *region) bool {
	const (
		// A stretch must cut the shortfall to this share, or gain this share
		// of the objective's spread.
		shortfallLeft, leastGain = 0.6, 0.02
		// At its pace, it must also catch the rival within so many stretches.
		stretchesToCatchUp = 3
	)
	stretch := max(3*len(r.space.Free)+6, 4*r.batchSize())
	if r.radius < minRadius {
		return true
	}
	if len(r.trail) <= stretch {
		return false
	}
	scaled := func(d *design) (objective, shortfall float64) {
		for k := 1; k < len(d.costs); k++ {
			shortfall += max(d.costs[k], 0) / scales[k]
		}
		return d.costs[0] / scales[0], shortfall
	}
	before, shortBefore := scaled(r.trail[len(r.trail)-1-stretch])
	now, shortNow := scaled(r.centre)
	if rival != nil && rival.best().score.Better(r.best().score) {
		goal, shortGoal := scaled(rival.best())
		if now+shortNow-goal-shortGoal > stretchesToCatchUp*(before+shortBefore-now-shortNow) {
			return true
		}
	}
	return shortNow >= shortfallLeft*shortBefore && before-now < leastGain
}

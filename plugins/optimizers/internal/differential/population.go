// Package differential is one population of differential evolution.
package differential

import (
	"context"
	"math/rand/v2"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

const (
	// eliteShare is the top of the population that adaptive mutants head for.
	eliteShare = 0.2
	// flatGenerations is how long all members may tie before a restart.
	flatGenerations = 20
)

// Settings shape a population; the de optimizer's options describe them.
type Settings struct {
	Population       int
	Strategy         string
	Scale, Crossover float64
}

// Evolve breeds from at least settings.Population first designs, a generation
// a batch, until the population has collapsed.
func Evolve(ctx context.Context, study sdk.Study, space *search.Space, rng *rand.Rand, first [][]float64, settings Settings) error {
	p, err := newPopulation(study, space, rng, first, settings)
	if err != nil {
		return err
	}
	for p.flatFor < flatGenerations {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := p.breed(study); err != nil {
			return err
		}
	}
	return nil
}

// population lives in the unit cube. Its buffers serve every generation.
type population struct {
	space    *search.Space
	rng      *rand.Rand
	settings Settings

	members, trials, points [][]float64
	scores, trialScores     []search.Score
	order                   []int
	// archive holds replaced members, which keep the differences diverse.
	archive  [][]float64
	archived int
	history  history
	controls []control
	flatFor  int
}

func newPopulation(study sdk.Study, space *search.Space, rng *rand.Rand, first [][]float64, settings Settings) (*population, error) {
	scores, err := search.Scores(study, first, nil)
	if err != nil {
		return nil, err
	}
	size, dim := settings.Population, space.Dim()
	p := &population{
		space: space, rng: rng, settings: settings,
		members: search.Matrix(size, dim), trials: search.Matrix(size, dim),
		points: search.Matrix(size, dim), archive: search.Matrix(size, dim),
		history:  newHistory(control{settings.Scale, settings.Crossover}),
		controls: make([]control, size),
	}
	for i, from := range search.Rank(nil, scores)[:size] {
		space.ToUnit(p.members[i], first[from])
		// Spread discrete values over their cells, or most differences are zero.
		for j, v := range space.Variables {
			if v.Kind != sdk.Real {
				p.members[i][j] += 0.99 * (rng.Float64() - 0.5) / (v.Max - v.Min + 1)
			}
		}
		p.scores = append(p.scores, scores[from])
	}
	return p, nil
}

// breed runs one generation as one batch.
func (p *population) breed(study sdk.Study) (err error) {
	p.order = search.Rank(p.order, p.scores)
	if p.scores[p.order[0]] == p.scores[p.order[len(p.order)-1]] {
		p.flatFor++
	} else {
		p.flatFor = 0
	}
	for i := range p.members {
		p.makeTrial(i)
		p.space.FromUnit(p.points[i], p.trials[i])
	}
	if p.trialScores, err = search.Scores(study, p.points, p.trialScores); err != nil {
		return err
	}
	for i, score := range p.trialScores {
		if p.scores[i].Better(score) {
			continue
		}
		if score.Better(p.scores[i]) {
			p.history.succeeded(p.controls[i])
			p.retire(p.members[i])
		}
		p.members[i], p.trials[i], p.scores[i] = p.trials[i], p.members[i], score
	}
	p.history.endGeneration()
	return nil
}

func (p *population) makeTrial(i int) {
	size, parent := len(p.members), p.members[i]
	a := p.pickOther(size, i, i, i)
	b := p.pickOther(size, i, a, a)
	c := control{p.settings.Scale, p.settings.Crossover}
	// The mutant is base + scale*(goal-base) + scale*(plus-minus).
	var base, goal []float64
	plus, minus := p.members[a], p.members[b]
	switch p.settings.Strategy {
	case "rand1":
		base = p.members[p.pickOther(size, i, a, b)]
		goal = base
	case "best1":
		base = p.members[p.order[0]]
		goal = base
	default:
		c = p.history.draw(p.rng)
		base, goal = parent, p.members[p.order[p.rng.IntN(max(2, int(eliteShare*float64(size))))]]
		if old := p.rng.IntN(size + p.archived); old >= size {
			minus = p.archive[old-size]
		}
	}
	p.controls[i] = c
	trial, forced := p.trials[i], p.space.Free[p.rng.IntN(len(p.space.Free))]
	for j, x := range parent {
		if j == forced || p.rng.Float64() < c.crossover {
			x = search.Midway(base[j]+c.scale*(goal[j]-base[j]+plus[j]-minus[j]), x, 0, 1)
		}
		trial[j] = x
	}
}

func (p *population) pickOther(size, a, b, c int) int {
	for {
		if i := p.rng.IntN(size); i != a && i != b && i != c {
			return i
		}
	}
}

func (p *population) retire(member []float64) {
	slot := p.archived
	if slot == len(p.archive) {
		slot = p.rng.IntN(slot)
	} else {
		p.archived++
	}
	copy(p.archive[slot], member)
}

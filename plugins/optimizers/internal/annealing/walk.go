// Package annealing is one cooling of simulated annealing, in batches.
package annealing

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

// Schedule is a cooling. It sets the share of worse neighbours that would be
// accepted rather than a temperature, which would need the objective's unit.
type Schedule struct {
	Evaluations int
	// Hot and Cold are the first and the last share.
	Hot, Cold float64
	// Batch is how many neighbours are tried at once.
	Batch int
}

// Walk is a cooling in progress.
type Walk struct {
	// Best is the score of the best design of the walk, which is BestPoint.
	Best      search.Score
	BestPoint []float64

	space    *search.Space
	rng      *rand.Rand
	schedule Schedule
	penalty  *search.Penalty

	evaluations int
	temperature float64
	point       []float64
	result      sdk.Result
	neighbours  [][]float64
	scale       float64
}

// NewWalk starts at a design. The space must have a free variable.
func NewWalk(space *search.Space, rng *rand.Rand, start []float64, schedule Schedule) *Walk {
	return &Walk{
		Best: search.Worst(), BestPoint: slices.Clone(start),
		space: space, rng: rng, schedule: schedule, penalty: search.NewPenalty(space.Constraints),
		point: slices.Clone(start), result: sdk.Result{Status: sdk.StatusInvalid},
		neighbours: search.Matrix(schedule.Batch, space.Dim()), scale: 0.3,
	}
}

// Done reports whether the cooling is over.
func (w *Walk) Done() bool { return w.evaluations >= w.schedule.Evaluations }

// Step tries one batch of neighbours and moves to the best that is accepted.
func (w *Walk) Step(study sdk.Study) error {
	for _, neighbour := range w.neighbours {
		copy(neighbour, w.point)
		for more := true; more; more = w.rng.IntN(2) == 0 {
			w.space.Mutate(w.rng, neighbour, w.space.Free[w.rng.IntN(len(w.space.Free))], w.scale*math.Pow(0.01, w.rng.Float64()))
		}
	}
	results, err := search.Evaluate(study, w.neighbours)
	if err != nil {
		return err
	}
	w.evaluations += len(results)
	w.penalty.Observe(results)
	share := w.schedule.Hot * math.Pow(w.schedule.Cold/w.schedule.Hot, float64(w.evaluations)/float64(w.schedule.Evaluations))
	here, chosen, lowest := w.penalty.Merit(w.result), -1, math.Inf(1)
	for k, result := range results {
		if score := search.ScoreOf(result); score.Better(w.Best) {
			w.Best = score
			copy(w.BestPoint, w.neighbours[k])
		}
		merit, chance := w.penalty.Merit(result), 1.0
		if rise := merit - here; merit > here {
			if w.temperature == 0 && !math.IsInf(rise, 0) {
				w.temperature = rise
			}
			chance = math.Exp(-rise / w.temperature)
			w.temperature *= math.Exp(0.02 * (share - chance) / math.Sqrt(share))
		}
		if merit <= lowest && w.rng.Float64() < chance {
			chosen, lowest = k, merit
		}
	}
	if chosen >= 0 {
		copy(w.point, w.neighbours[chosen])
		w.result = results[chosen]
	}
	for j, margin := range w.result.Margins {
		if margin < 0 {
			w.penalty.Scale(j, 1.05)
		} else if search.Broken(results, j) {
			w.penalty.Scale(j, 0.98)
		}
	}
	return nil
}

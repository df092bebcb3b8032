// Package annealing is one cooling of simulated annealing, in batches, with
// moves that learn which variables are worth changing.
package annealing

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

// The step of a number, as a share of its range, at each end of a cooling.
const firstStep, lastStep = 0.3, 0.001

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
	// BestPoint is the best design of the walk, and best its score.
	BestPoint []float64
	best      search.Score

	rng      *rand.Rand
	schedule Schedule
	mover    *mover
	penalty  *search.Penalty

	evaluations int
	temperature float64
	point       []float64
	// result is that of point; the start counts as having no values.
	result     sdk.Result
	neighbours [][]float64
	changes    [][]int
}

// NewWalk starts at a design. The space must have a free variable.
func NewWalk(space *search.Space, rng *rand.Rand, seen *Seen, start []float64, schedule Schedule) *Walk {
	return &Walk{
		BestPoint: slices.Clone(start), best: search.Worst(),
		rng: rng, schedule: schedule, mover: newMover(space, rng, seen), penalty: search.NewPenalty(space.Constraints),
		point: slices.Clone(start), result: sdk.Result{Status: sdk.StatusInvalid},
		neighbours: search.Matrix(schedule.Batch, space.Dim()), changes: make([][]int, schedule.Batch),
	}
}

// Done reports whether the cooling is over. It takes at least one step.
func (w *Walk) Done() bool { return w.evaluations >= max(1, w.schedule.Evaluations) }

// scheduled is where a quantity now is on its geometric way from first to last.
func (w *Walk) scheduled(first, last float64) float64 {
	return first * math.Pow(last/first, float64(w.evaluations)/float64(max(1, w.schedule.Evaluations)))
}

// Step tries one batch of neighbours and moves to the best that is accepted.
func (w *Walk) Step(study sdk.Study) error {
	step, share := w.scheduled(firstStep, lastStep), w.scheduled(w.schedule.Hot, w.schedule.Cold)
	if w.result.Status != sdk.StatusOK {
		step = firstStep
	}
	w.mover.fill(w.neighbours, w.changes, w.point, step)
	results, err := search.Evaluate(study, w.neighbours)
	if err != nil {
		return err
	}
	w.evaluations += len(results)
	w.penalty.Observe(results)
	here := w.penalty.Merit(w.result)
	chosen, lowest := -1, math.Inf(1)
	for k, result := range results {
		if score := search.ScoreOf(result); score.Better(w.best) {
			w.best = score
			copy(w.BestPoint, w.neighbours[k])
		}
		merit := w.penalty.Merit(result)
		if !math.IsInf(here, 0) {
			w.mover.beliefs.learn(w.changes[k], merit-here)
		}
		if (merit <= here || w.acceptsRise(merit-here, share)) && merit <= lowest {
			chosen, lowest = k, merit
		}
	}
	if chosen >= 0 {
		copy(w.point, w.neighbours[chosen])
		w.result = results[chosen]
		w.mover.beliefs.moved(w.changes[chosen])
	}
	w.adaptPenalty(results)
	return nil
}

// acceptsRise is the Metropolis test. It also steers the temperature towards
// the one at which the given share of rises pass.
func (w *Walk) acceptsRise(rise, share float64) bool {
	if math.IsInf(rise, 0) {
		return false
	}
	if w.temperature == 0 {
		w.temperature = -rise / math.Log(share)
	}
	chance := math.Exp(-rise / w.temperature)
	// In a cooling the temperature can fall by a factor of about e^30.
	rate := min(0.1, 30/(share*float64(w.schedule.Evaluations)))
	w.temperature *= math.Exp(rate * (share - chance))
	return w.rng.Float64() < chance
}

// adaptPenalty keeps the walk inside each constraint for two steps in three.
func (w *Walk) adaptPenalty(results []sdk.Result) {
	if w.result.Status != sdk.StatusOK {
		return
	}
	rate := min(0.2, 50*float64(len(results))/float64(w.schedule.Evaluations))
	for j, margin := range w.result.Margins {
		if margin < 0 {
			w.penalty.Scale(j, math.Exp(rate))
		} else if search.Broken(results, j) {
			w.penalty.Scale(j, math.Exp(-rate/2))
		}
	}
}

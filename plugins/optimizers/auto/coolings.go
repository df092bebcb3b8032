package auto

import (
	"slices"

	"github.com/antflow/antflow/plugins/optimizers/internal/annealing"
)

// coolings is the tactic of annealing again and again, for a lane that expects
// the given share of the budget. Each cooling is longer than the last, every
// other one reheats the best design, and CMA-ES finishes the reals.
func coolings(share float64) func(*lane) error {
	return func(l *lane) error {
		free, seen := newView(l.whole, shape{}), new(annealing.Seen)
		// Long enough to try every pair of variables several times.
		length := max(1000, 10*float64(free.size())*float64(free.size()))
		for attempt := 0; ; attempt++ {
			schedule := annealing.Schedule{
				Evaluations: int(min(length, share*float64(l.whole.Budget-l.spent))),
				Hot:         0.02, Cold: 0.002, Batch: max(16, l.whole.Parallel),
			}
			from := l.whole.Random(l.rng)
			if l.best.point != nil && (attempt%2 == 1 || attempt == 0 && len(l.whole.Start) > 0) {
				from = slices.Clone(l.best.point)
			}
			walk, study := annealing.NewWalk(free.space, l.rng, seen, from, schedule), l.through(free)
			for !walk.Done() {
				if err := walk.Step(study); err != nil {
					return err
				}
			}
			if reals := freezeDiscrete(l.whole, walk.BestPoint); reals.size() > 0 {
				if err := l.descend(&descent{from: walk.BestPoint, sigma: nearSigma, growth: 1}, reals, true); err != nil {
					return err
				}
			}
			l.endAttempt()
			length *= 1.2
		}
	}
}

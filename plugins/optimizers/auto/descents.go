package auto

import (
	"math"

	"github.com/antflow/antflow/plugins/optimizers/internal/annealing"
	"github.com/antflow/antflow/plugins/optimizers/internal/cma"
	"github.com/antflow/antflow/plugins/optimizers/internal/search"
)

var Trace func(format string, args ...any)

// descents is the tactic of restarting CMA-ES in the first view, and releasing
// what it finds into each of the next.
func descents(views ...*view) func(*lane) error {
	return func(l *lane) error {
		rivals := make([]search.Score, len(views))
		for i := range rivals {
			rivals[i] = search.Worst()
		}
		for attempt := 0; ; attempt++ {
			l.gaining = false
			start, sigma := l.whole.Random(l.rng), 0.25
			growth := math.Pow(cma.T("grow", 4), l.rng.Float64())
			switch {
			case attempt == 0 && len(l.whole.Start) > 0:
				start, sigma, growth = append(start[:0], l.best.point...), 0.1, 1
			case attempt == 0:
				growth = 1
				unit := make([]float64, len(start))
				for i := range unit {
					unit[i] = 0.5
				}
				l.whole.FromUnit(start, unit)
			case attempt%2 == 0:
				start, sigma = append(start[:0], l.best.point...), 0.2*math.Pow(0.1, l.rng.Float64())
			}
			for level, v := range views {
				population := int(growth * cma.T("pop", 1.5) * float64(cma.DefaultPopulation(len(v.space.Free))))
				run := cma.NewRun(v.space, l.rng, v.reduce(start), sigma, population)
				for study := l.through(v); ; {
					if err := run.Step(study); err != nil {
						return err
					}
					leads := !l.best.score.Better(run.Best)
					if leads && level == len(views)-1 {
						if run.Settled(1e-7) {
							break
						}
					} else if run.Settled(cma.T("tol", 1e-3)) || level == len(views)-1 && run.Hopeless(l.best.score) || run.Hopeless(rivals[level]) {
						break
					}
				}
				if Trace != nil {
					Trace("%6d %-26s a%d l%d pop %3d sigma %.3f evals %6d: %.4f (%.3g) dev %.2g", l.spent, l.name, attempt, level, population, sigma, run.Evaluations, run.Best.Objective, run.Best.Violation, run.Deviation())
				}
				improved := run.Best.Better(rivals[level])
				if improved {
					rivals[level] = run.Best
				}
				if level == len(views)-2 && (!improved || l.best.score.Better(run.Best)) {
					break
				}
				v.expand(start, run.BestPoint)
				sigma = cma.T("release", 0.03)
			}
		}
	}
}

func coolings(v *view) func(*lane) error {
	return func(l *lane) error {
		for {
			l.gaining = false
			schedule := annealing.Schedule{Evaluations: l.whole.Budget / 4, Hot: 0.1, Cold: 0.002, Batch: 16}
			walk := annealing.NewWalk(v.space, l.rng, new(annealing.Seen), v.space.Random(l.rng), schedule)
			for study, first := l.through(v), true; first || !walk.Done(); first = false {
				if err := walk.Step(study); err != nil {
					return err
				}
			}
		}
	}
}

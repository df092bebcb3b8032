package auto

import (
	"math"
	"slices"

	"github.com/antflow/antflow/plugins/optimizers/internal/cma"
	"github.com/antflow/antflow/plugins/optimizers/internal/search"
)

var Trace func(format string, args ...any)

// First deviations, as shares of each variable's range.
const (
	// wideSigma explores; nearSigma is the most for a return to the best design.
	wideSigma, nearSigma = 0.25, 0.1
)

// Tolerances of [cma.Run.Settled]: only the best design is worth its last digits.
const roughTolerance, fineTolerance = 1e-3, 1e-7

// ladder is the tactic of restarting CMA-ES in a home view.
type ladder struct {
	// coarse views, smallest first, find a start cheaply.
	coarse []*view
	home   *view
	// A new best design is released into the wider views, in case the home
	// view held it back.
	wider []*view
}

// descent is where one run of CMA-ES starts, as a design of the real problem.
type descent struct {
	from  []float64
	sigma float64
	// growth multiplies the population.
	growth float64
}

// climb alternates fresh starts with returns to the best design.
func (steps ladder) climb(l *lane) error {
	for attempt, fresh := 0, 0; ; attempt++ {
		d := descent{l.whole.Random(l.rng), wideSigma, 1}
		if attempt > 0 {
			d.growth = math.Pow(cma.T("grow", 3), l.rng.Float64())
		}
		var coarse []*view
		switch {
		case attempt == 0 && len(l.whole.Start) > 0 && !l.assumes:
			d.from, d.sigma = slices.Clone(l.best.point), nearSigma
		case attempt%2 == 1 && l.leader == l, attempt%4 == 3 && !l.assumes:
			d.from, d.sigma = slices.Clone(l.best.point), nearSigma*math.Pow(0.03, l.rng.Float64())
		default:
			// The coarse views tend to lead to one place, so some starts skip them.
			if fresh%2 == 0 || len(steps.wider) == 0 {
				coarse = steps.coarse
			}
			fresh++
		}
		if err := steps.attempt(l, &d, coarse); err != nil {
			return err
		}
		l.endAttempt()
	}
}

func (steps ladder) attempt(l *lane, d *descent, coarse []*view) error {
	for _, v := range coarse {
		if err := l.descend(d, v, false); err != nil {
			return err
		}
	}
	err := l.descend(d, steps.home, true)
	for _, v := range steps.wider {
		if err == nil && l.gaining && l.leader == l {
			err = l.descend(d, v, true)
		}
	}
	return err
}

// descend runs CMA-ES in a view and leaves d ready to go on from its best
// design. A final run is refined while it leads and dropped once it cannot.
func (l *lane) descend(d *descent, v *view, final bool) error {
	// A larger population follows narrow ridges better, if the budget allows.
	plenty := search.Clamp(float64(l.whole.Budget)/float64(500*v.size()), 1, cma.T("pop", 2))
	population := max(l.whole.Parallel, int(d.growth*plenty*float64(cma.DefaultPopulation(v.size()))))
	run, study := cma.NewRun(v.space, l.rng, v.reduce(d.from), d.sigma, population), l.through(v)
	for over := false; !over; {
		if err := run.Step(study); err != nil {
			return err
		}
		if final && !l.best.score.Better(run.Best) {
			over = run.Settled(fineTolerance)
		} else {
			over = run.Settled(roughTolerance) || run.Hopeless(l.best.score)
		}
	}
	if Trace != nil {
		Trace("%6d %-30s n%d pop %3d sigma %.3f evals %6d: %.4f (%.3g) dev %.2g", l.spent, l.name, v.size(), population, d.sigma, run.Evaluations, run.Best.Objective, run.Best.Violation, run.Deviation())
	}
	v.expand(d.from, run.BestPoint)
	d.sigma = cma.T("release", 0.02)
	return nil
}

package auto

import (
	"math"
	"slices"

	"github.com/antflow/antflow/plugins/optimizers/internal/cma"
	"github.com/antflow/antflow/plugins/optimizers/internal/search"
)

// First deviations, as shares of each variable's range.
const (
	wideSigma    = 0.25 // from a random design
	nearSigma    = 0.1  // the most, from a good one
	releaseSigma = 0.02 // from a start, or the optimum of a narrower view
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

// climb makes three fresh starts for each return to the best design.
func (steps ladder) climb(l *lane) error {
	for attempt, fresh := 0, 0; ; attempt++ {
		d := descent{from: l.whole.Random(l.rng), sigma: wideSigma}
		// Ever larger populations see past local optima.
		d.growth = math.Pow(min(float64(1+attempt), 16), l.rng.Float64())
		var coarse []*view
		switch {
		case attempt == 0 && len(l.whole.Start) > 0 && !l.assumes:
			d.from, d.sigma = slices.Clone(l.best.point), releaseSigma
		case attempt%4 == 3 && (l.leader == l || !l.assumes):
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
	plenty := search.Clamp(float64(l.whole.Budget)/float64(500*v.size()), 1, 2)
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
	v.expand(d.from, run.BestPoint)
	d.sigma = releaseSigma
	return nil
}

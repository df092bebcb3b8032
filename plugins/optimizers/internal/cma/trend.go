package cma

import (
	"math"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
)

const (
	// patience is how many windows a young run may go without progress.
	patience = 4
	// reach is how many windows of its present pace a run is credited with.
	reach = 10
)

// trend follows a run window by window. It looks at the objective and the
// violation apart, as the penalty's weights change under it.
type trend struct {
	// window is a number of generations.
	window, generations int
	// open is the window being filled; last and first are closed ones.
	open, last, first summary
	windows           int
	// stale counts the windows since one of these records fell.
	stale                            int
	lowestObjective, lowestViolation float64
	best                             search.Score
}

// summary is of the best design of each generation in a window.
type summary struct{ objective, violation interval }

type interval struct {
	low, high, sum float64
	count          int
}

func (v *interval) add(x float64) {
	if v.count == 0 {
		v.low, v.high = x, x
	}
	v.low, v.high, v.sum = min(v.low, x), max(v.high, x), v.sum+x
	v.count++
}

func (v interval) width() float64 { return v.high - v.low }

func (v interval) mean() float64 {
	if v.count == 0 {
		return math.Inf(1)
	}
	return v.sum / float64(v.count)
}

// add takes the first-ranked design of a generation, and the run's best so far.
func (t *trend) add(leader, best search.Score) {
	if leader.Valid() {
		t.open.objective.add(leader.Objective)
		t.open.violation.add(leader.Violation)
	}
	t.generations++
	if t.generations%t.window != 0 {
		return
	}
	t.last, t.open = t.open, summary{}
	t.windows++
	if t.windows == 1 {
		t.first = t.last
		t.lowestObjective, t.lowestViolation = math.Inf(1), math.Inf(1)
	}
	t.stale++
	objective, violation := t.last.objective.mean(), t.last.violation.mean()
	if objective < t.lowestObjective || violation < t.lowestViolation || best.Better(t.best) {
		t.stale = 0
	}
	t.lowestObjective = min(t.lowestObjective, objective)
	t.lowestViolation = min(t.lowestViolation, violation)
	t.best = best
}

func (t *trend) settled(tolerance float64) bool {
	if t.windows < 2 {
		return false
	}
	if t.stale >= patience+t.windows/5 {
		return true
	}
	objective, violation := t.last.objective, t.last.violation
	if violation.low > 0 {
		return violation.width() <= tolerance*violation.low
	}
	// An objective that heads for 0 is refined for as long as it keeps its digits.
	scale := min(t.first.objective.width(), math.Abs(objective.low))
	return objective.width() <= max(tolerance*scale, 1e-14*math.Abs(objective.low), tolerance*tolerance*t.first.objective.width())
}

func (t *trend) hopeless(best, rival search.Score) bool {
	if t.windows < 2 || !rival.Better(best) {
		return false
	}
	objective, violation := t.last.objective, t.last.violation
	outclassed := rival.Feasible() && objective.low-reach*objective.width() > rival.Objective
	if violation.low == 0 {
		return outclassed
	}
	// An infeasible run with a promising objective has until its violation stalls.
	stalled := violation.width() < 0.01*violation.low
	return violation.low-reach*violation.width() > rival.Violation && (outclassed || stalled || !rival.Feasible())
}

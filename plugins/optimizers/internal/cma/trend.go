package cma

import (
	"math"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

// patience is how many windows a run may go without progress.
const patience = 4

// trend follows a run window by window. It looks at the objective and the
// violation apart, as the penalty's weights change under it.
type trend struct {
	// window is a number of generations.
	window, generations int
	// open is the window being filled; last and first are closed ones.
	open, last, first summary
	windows           int
	record            search.Score
	stale             int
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

func (t *trend) add(results []sdk.Result, order []int) {
	if leader := search.ScoreOf(results[order[0]]); leader.Valid() {
		t.open.objective.add(leader.Objective)
		t.open.violation.add(leader.Violation)
	}
	if t.generations++; t.generations%t.window != 0 {
		return
	}
	t.last, t.open = t.open, summary{}
	level := search.Worst()
	if count := t.last.objective.count; count > 0 {
		level = search.Score{Violation: t.last.violation.low, Objective: t.last.objective.sum / float64(count)}
	}
	if t.windows++; t.windows == 1 {
		t.first, t.record = t.last, search.Worst()
	}
	t.stale++
	if level.Better(t.record) {
		t.record, t.stale = level, 0
	}
}

func (t *trend) settled(tolerance float64) bool {
	if t.windows < 2 {
		return false
	}
	if t.stale >= patience+t.windows/5 {
		return true
	}
	objective, violation := t.last.objective, t.last.violation
	// An objective that heads for 0 is refined for as long as it keeps its digits.
	scale := min(t.first.objective.width(), math.Abs(objective.low))
	if violation.low > 0 {
		return violation.width() <= tolerance*violation.low
	}
	return objective.width() <= max(tolerance*scale, 1e-14*math.Abs(objective.low), tolerance*tolerance*t.first.objective.width())
}

func (t *trend) hopeless(best, rival search.Score) bool {
	if t.windows < 2 || !rival.Better(best) {
		return false
	}
	reach := T("reach", 10)
	objective, violation := t.last.objective, t.last.violation
	if violation.low > 0 {
		return violation.low-reach*violation.width() > rival.Violation && (!rival.Feasible() || objective.low-reach*objective.width() > rival.Objective || violation.width() < 0.01*violation.low)
	}
	return rival.Feasible() && objective.low-reach*objective.width() > rival.Objective
}

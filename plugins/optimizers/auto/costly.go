package auto

import (
	"context"
	"errors"
	"fmt"

	"github.com/antflow/antflow/plugins/optimizers/internal/kriging"
	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

// Beyond these a Gaussian process learns too slowly or costs too much.
const mostModelledVariables, mostModelledOutputs, mostModelledDesigns = 40, 40, 2000

func worthModelling(space *search.Space) bool {
	return space.Expensive && len(space.Free) <= mostModelledVariables &&
		space.Objectives+space.Constraints <= mostModelledOutputs
}

// searchCostly spends a ration of solver calls through a surrogate. If the
// budget is larger, the search for fast models goes on from its best design.
func searchCostly(ctx context.Context, study sdk.Study, problem sdk.Problem, ration int) error {
	const name = "trust-region search on Gaussian processes, to save solver calls"
	o := search.Defaults[kriging.RegionOptions]()
	// Only the best design is handed on, so any start left over would be lost.
	ration = max(ration, len(problem.Start))
	if problem.Budget <= ration {
		study.Note(name)
		return kriging.SearchRegions(ctx, study, problem, o)
	}
	study.Note(fmt.Sprintf("%s, for the first %d", name, ration))
	opening := &rationed{Study: study, left: ration}
	first := problem
	first.Budget = ration
	if err := kriging.SearchRegions(ctx, opening, first, o); opening.failure != nil || !errors.Is(err, sdk.ErrDone) {
		return err
	}
	problem.Budget -= ration - opening.left
	problem.Start = [][]float64{opening.best.point}
	return searchCheap(ctx, study, search.NewSpace(problem))
}

// rationed is a study that is over after a part of the budget.
type rationed struct {
	sdk.Study
	left int
	best record
	// failure is the error of the study itself, which ends the whole search.
	failure error
}

func (r *rationed) Evaluate(points [][]float64) ([]sdk.Result, error) {
	var results []sdk.Result
	results, r.failure = search.Evaluate(r.Study, points[:min(len(points), r.left)])
	for i, result := range results {
		r.best.offer(search.ScoreOf(result), points[i])
	}
	r.left -= len(results)
	if r.failure == nil && r.left == 0 {
		return results, sdk.ErrDone
	}
	return results, r.failure
}

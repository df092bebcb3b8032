package auto

import (
	"context"
	"fmt"
	"strings"

	"github.com/antflow/antflow/plugins/optimizers/internal/cma"
	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

// runPortfolio races the tactics that suit the space.
func runPortfolio(ctx context.Context, study sdk.Study, space *search.Space) error {
	lanes := planLanes(space)
	var names []string
	for _, l := range lanes {
		names = append(names, l.name)
	}
	study.Note(fmt.Sprintf("%s, with restarts", strings.Join(names, "; ")))
	r := &race{study: study, whole: space, rng: space.Rand()}
	starts := space.Initial(r.rng, 0)
	scores, err := search.Scores(study, starts, nil)
	if err != nil {
		return err
	}
	r.spent = len(starts)
	for i, score := range scores {
		r.best.offer(score, starts[i])
	}
	return r.run(ctx, lanes)
}

func planLanes(space *search.Space) []*lane {
	free, mirrored := newView(space, shape{}), newView(space, shape{mirrored: true})
	smooth := newView(space, shape{mirrored: true, knots: int(cma.T("knots", 4))})
	numbers := 0
	for _, i := range space.Free {
		if kind := space.Variables[i].Kind; kind == sdk.Real || kind == sdk.Integer {
			numbers++
		}
	}
	var lanes []*lane
	if numbers < len(space.Free) {
		lanes = append(lanes, &lane{name: "annealing", weight: 1, tactic: coolings(free)})
	}
	if numbers > 0 {
		lanes = append(lanes, &lane{name: "CMA-ES", weight: cma.T("wfree", 1), tactic: descents(free)})
		if len(mirrored.space.Free) < len(space.Free) {
			lanes = append(lanes, &lane{name: "CMA-ES on mirrored lists", weight: 1, tactic: descents(mirrored, free)})
		}
		if len(smooth.space.Free) < len(mirrored.space.Free) {
			lanes = append(lanes, &lane{name: "CMA-ES on smooth lists", weight: 1, tactic: descents(smooth, mirrored, free)})
		}
	}
	return lanes
}

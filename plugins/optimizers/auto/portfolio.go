package auto

import (
	"context"
	"strings"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

// mostLevelLists keeps a problem of many lists from spreading its budget thin.
const mostLevelLists = 3

// ample reports whether the budget has room for the slower and the less likely
// tactics.
func ample(space *search.Space) bool { return space.Budget >= 1000*len(space.Free) }

// runPortfolio races the tactics that suit the space.
func runPortfolio(ctx context.Context, study sdk.Study, space *search.Space) error {
	lanes := planLanes(space)
	study.Note(describe(lanes))
	r := &race{ctx: ctx, study: study, whole: space, rng: space.Rand()}
	starts := space.Initial(r.rng, 0)
	scores, err := search.Scores(study, starts, nil)
	if err != nil {
		return err
	}
	r.spent = len(starts)
	for i, score := range scores {
		r.best.offer(score, starts[i])
	}
	return r.run(lanes)
}

func describe(lanes []*lane) string {
	var methods, guesses []string
	for _, l := range lanes {
		if l.assumes {
			guesses = append(guesses, l.name)
		} else {
			methods = append(methods, l.name)
		}
	}
	text := strings.Join(methods, ", ") + " with restarts"
	if last := len(methods) - 1; last > 0 {
		text = strings.Join(methods[:last], ", ") + " and " + methods[last] + ", raced with restarts"
	}
	if len(guesses) > 0 {
		text += "; lists are also tried " + strings.Join(guesses, ", ")
	}
	return text
}

func planLanes(space *search.Space) []*lane {
	// Integers count as numbers, but also gain from annealing's single steps.
	var numbers, discrete float64
	for _, i := range space.Free {
		if space.Ordered(i) {
			numbers++
		}
		if space.Variables[i].Kind != sdk.Real {
			discrete++
		}
	}
	share := numbers / float64(len(space.Free))
	var lanes []*lane
	if numbers > 0 {
		lanes = descentLanes(space)
	}
	for _, l := range lanes {
		l.weight = share / float64(len(lanes))
	}
	if numbers > 0 && ample(space) {
		lanes = append(lanes, &lane{name: "differential evolution", weight: lanes[0].weight / 2, tactic: evolutions})
	}
	if discrete > 0 {
		weight := max(1-share, 0.2)
		lanes = append(lanes, &lane{name: "annealing", weight: weight, tactic: coolings(weight / (weight + share))})
	}
	return lanes
}

// descentLanes has a lane for free lists, and one for each guess about them
// that makes the problem smaller.
func descentLanes(space *search.Space) []*lane {
	free, mirrored := newView(space, shape{}), newView(space, shape{mirrored: true})
	lanes := []*lane{{name: "CMA-ES", tactic: ladder{home: free}.climb}}
	guess := func(name string, steps ladder) {
		lanes = append(lanes, &lane{name: name, assumes: true, tactic: steps.climb})
	}
	wider := []*view{free}
	if mirrored.size() < free.size() {
		guess("mirrored", ladder{coarse: smoother(space, mirrored), home: mirrored, wider: wider})
		wider = []*view{mirrored, free}
	}
	// Short lists are found as fast without this help.
	if coarse := smoother(space, free); len(coarse) > 1 {
		guess("smooth", ladder{coarse: coarse, home: free})
	}
	if !ample(space) {
		return lanes
	}
	levelled := 0
	for _, list := range space.Lists {
		if list.Count < shortestList || space.Variables[list.First].Kind != sdk.Real || levelled == mostLevelLists {
			continue
		}
		// With nothing else left to vary, the guess is not worth a lane.
		if v := newView(space, shape{mirrored: true, level: list}); v.size() > 1 && v.size() < mirrored.size() {
			name, _, _ := strings.Cut(space.Variables[list.First].Name, "[")
			guess("with "+name+" level", ladder{coarse: smoother(space, v), home: v, wider: wider})
			levelled++
		}
	}
	return lanes
}

// smoother returns the views that lead up to home through ever more knots.
func smoother(space *search.Space, home *view) (views []*view) {
	assumed := home.assumed
	for assumed.knots = 4; ; assumed.knots *= 4 {
		v := newView(space, assumed)
		if 3*v.size() > 2*home.size() {
			return views
		}
		views = append(views, v)
	}
}

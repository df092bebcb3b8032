package genetic

import (
	"context"
	"fmt"
	"slices"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

type sequentialOptions struct {
	binaryOptions
	Priority []int     `antflow:"priority" min:"1" help:"The objectives by number, most important first. They are numbered from 1 as written, minimize before maximize, which is also the default."`
	Levels   []float64 `antflow:"levels" help:"The acceptable value of each objective, in order of priority; the last may be left out. By default each gets an equal share of the budget, and its level is what that reaches."`
	Accepted int       `antflow:"accepted" default:"10" min:"1" help:"Designs of one generation that must reach a level before the next objective is taken up; at most half of the generation is waited for."`
}

var sequentialGA = sdk.Optimizer[sequentialOptions]{
	Info: sdk.Info{
		Name:    "sequential_ga",
		Version: "1.0.0",
		Help: "Genetic algorithm that takes objectives in order of priority.\n\n" +
			"After Al-Jibouri (2005), section 4.4: binary_ga improves each objective until it is acceptable, and then " +
			"holds it there while it improves the next.",
	},
	Handles: search.SeveralObjectives(),
	Check:   checkSequential,
	Search:  searchSequential,
}

func checkSequential(problem sdk.Problem, o sequentialOptions) error {
	count := problem.Objectives
	if n := len(o.Levels); n > 0 && n != count && n != count-1 {
		return sdk.BadInput("levels", "%d levels do not fit %d objectives; give one for each, or for all but the last", n, count)
	}
	if len(o.Priority) > 0 && !slices.Equal(slices.Sorted(slices.Values(o.Priority)), asWritten(count)) {
		return sdk.BadInput("priority", "%v does not name each objective once; use the numbers 1 to %d", o.Priority, count)
	}
	return checkElites(o.Elites, o.Population)
}

func asWritten(objectives int) []int {
	numbers := make([]int, objectives)
	for k := range numbers {
		numbers[k] = k + 1
	}
	return numbers
}

// searchSequential follows Al-Jibouri (2005), §4.4. The thesis freezes the
// variables of an accepted objective and varies the rest. An optimizer is not
// told which those are, so here all stay free and the level is a constraint.
func searchSequential(_ context.Context, study sdk.Study, problem sdk.Problem, o sequentialOptions) error {
	if len(o.Priority) == 0 {
		o.Priority = asWritten(problem.Objectives)
	}
	var held []float64
	score := func(result sdk.Result) search.Score {
		score := search.ScoreOf(result)
		if score.Valid() {
			for stage, level := range held {
				score.Violation += max(result.Objectives[o.Priority[stage]-1]-level, 0)
			}
			score.Objective = result.Objectives[o.Priority[len(held)]-1]
		}
		return score
	}
	run, err := startBinary(study, problem, o.binaryOptions)
	for err == nil {
		scores, stage := run.scores(score), len(held)
		if stage < problem.Objectives-1 {
			sign := 1.0
			if problem.Maximized[o.Priority[stage]-1] {
				sign = -1
			}
			// If this member is acceptable, so are enough others.
			last := scores[search.Rank(nil, scores)[min(o.Accepted, (len(scores)+1)/2)-1]]
			level := last.Objective
			due := run.spent >= problem.Budget/problem.Objectives*(stage+1)
			if len(o.Levels) > 0 {
				level = sign * o.Levels[stage]
				due = last.Objective <= level
			}
			if due && last.Feasible() {
				held = append(held, level)
				study.Note(fmt.Sprintf("Objective %d is held at %.6g or better after %d evaluations.", o.Priority[stage], sign*level, run.spent))
				continue
			}
			if run.spent+o.Population-o.Elites >= problem.Budget {
				study.Note(fmt.Sprintf("Objective %d was not accepted in time, so those after it were not optimized. "+
					"Ease its level or raise evaluations.", o.Priority[stage]))
			}
		}
		err = run.step(scores)
	}
	return err
}

// Command antflow-plugin-tlbo is teaching–learning-based optimisation (Rao,
// Savsani and Vakharia, 2011). Unlike the paper, it moves the whole class at
// once in each phase, so that a phase is one batch.
package main

import (
	"context"
	"slices"

	"github.com/antflow/antflow/plugins/sdk"
)

type options struct {
	Learners int `antflow:"learners" default:"30" min:"2" max:"10000" help:"Size of the class."`
}

func main() {
	sdk.Serve(sdk.Optimizer[options]{
		Info:    sdk.Info{Name: "tlbo", Version: "1.0.0", Help: "Teaching–learning-based optimisation."},
		Handles: sdk.Capabilities{Real: true, Integer: true, Constraints: true},
		Search:  search,
	})
}

func search(_ context.Context, study sdk.Study, problem sdk.Problem, opts options) error {
	rng, class := problem.Rand(), slices.Clone(problem.Start)
	for len(class) < opts.Learners {
		class = append(class, problem.Random(rng))
	}
	marks, err := study.Evaluate(class)

	// learn moves each learner by a random part of to - factor·from, if that helps.
	learn := func(lesson func(learner int) (to, from []float64, factor float64)) error {
		trials := make([][]float64, len(class))
		for i := range class {
			to, from, factor := lesson(i)
			trials[i] = slices.Clone(class[i])
			for j := range trials[i] {
				trials[i][j] += rng.Float64() * (to[j] - factor*from[j])
			}
			problem.Snap(trials[i])
		}
		results, err := study.Evaluate(trials)
		for i, result := range results {
			if !marks[i].Better(result) {
				class[i], marks[i] = trials[i], result
			}
		}
		return err
	}

	for err == nil && len(marks) == len(class) {
		teacher, mean := 0, make([]float64, len(problem.Variables))
		for i, learner := range class {
			if marks[i].Better(marks[teacher]) {
				teacher = i
			}
			for j, x := range learner {
				mean[j] += x / float64(len(class))
			}
		}
		err = learn(func(int) (to, from []float64, factor float64) {
			return class[teacher], mean, float64(1 + rng.IntN(2))
		})
		if err != nil {
			break
		}
		err = learn(func(i int) (to, from []float64, factor float64) {
			partner := (i + 1 + rng.IntN(len(class)-1)) % len(class)
			if marks[partner].Better(marks[i]) {
				return class[partner], class[i], 1
			}
			return class[i], class[partner], 1
		})
	}
	return err
}

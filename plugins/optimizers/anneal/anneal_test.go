package anneal

import (
	"errors"
	"math"
	"testing"

	"github.com/antflow/antflow/plugins/optimizers/internal/searchtest"
	"github.com/antflow/antflow/plugins/sdk"
)

func TestACoolingThatWarmsIsRefused(t *testing.T) {
	var bad *sdk.InputError
	if err := optimizer.Check(sdk.Problem{}, options{Hot: 0.01, Cold: 0.1}); !errors.As(err, &bad) || bad.Input != "cold" {
		t.Errorf("got %v, want an error at cold", err)
	}
}

func TestWithASolverABatchFillsTheParallelCalls(t *testing.T) {
	problem := searchtest.NewProblem(601, 0, 1, searchtest.List{Count: 2, Max: 1})
	problem.Expensive, problem.Parallel = true, 3
	study := &searchtest.Study{Problem: problem, Func: func(x []float64) sdk.Result {
		return searchtest.Value(math.Hypot(x[0]-0.2, x[1]-0.7))
	}}
	if err := searchtest.Run(optimizer, options{Coolings: 2, Hot: 0.05, Cold: 0.002}, study); err != nil {
		t.Fatal(err)
	}
	if study.Batches != 201 || study.Best.Objectives[0] > 0.01 {
		t.Errorf("ended at %g after %d batches, want 0 after the first design and 200 of 3", study.Best.Objectives[0], study.Batches)
	}
}

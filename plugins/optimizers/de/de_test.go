package de

import (
	"testing"

	"github.com/antflow/antflow/plugins/optimizers/internal/searchtest"
	"github.com/antflow/antflow/plugins/sdk"
)

func bowl(x []float64) sdk.Result {
	total := 0.0
	for _, v := range x {
		total += (v - 0.3) * (v - 0.3)
	}
	return searchtest.Value(total)
}

func TestEveryStrategyConvergesAGenerationABatch(t *testing.T) {
	for _, strategy := range []string{"adaptive", "rand1", "best1"} {
		study := &searchtest.Study{Problem: searchtest.NewProblem(12000, 0, 1, searchtest.List{Count: 5, Max: 1}), Func: bowl}
		if err := searchtest.Run(optimizer, options{Population: 40, Strategy: strategy, Scale: 0.6, Crossover: 0.9}, study); err != nil {
			t.Fatal(err)
		}
		if study.Best.Objectives[0] > 1e-10 || study.Batches != 12000/40 {
			t.Errorf("%s ended at %g after %d batches", strategy, study.Best.Objectives[0], study.Batches)
		}
	}
}

func TestTheBestOfMoreStartsThanMembersAreKept(t *testing.T) {
	problem := searchtest.NewProblem(9, 0, 1, searchtest.List{Count: 1, Max: 100})
	problem.Start = [][]float64{{100}, {0.1}, {0.2}, {0.4}, {0.5}}
	var last []float64
	study := &searchtest.Study{Problem: problem, Func: func(x []float64) sdk.Result {
		last = append(last, x[0])
		return bowl(x)
	}}
	if err := searchtest.Run(optimizer, options{Population: 4, Strategy: "rand1", Scale: 0.5, Crossover: 0.9}, study); err != nil {
		t.Fatal(err)
	}
	for _, x := range last[5:] {
		if x > 1 {
			t.Errorf("the trial %g descends from the worst start", x)
		}
	}
}

func BenchmarkEvaluation(b *testing.B) {
	b.ReportAllocs()
	study := &searchtest.Study{Problem: searchtest.NewProblem(b.N, 0, 1, searchtest.List{Count: 30, Max: 1}), Func: bowl}
	if err := searchtest.Run(optimizer, options{Population: 50, Strategy: "adaptive", Scale: 0.5, Crossover: 0.9}, study); err != nil {
		b.Fatal(err)
	}
}

package engine_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/antflow/antflow/engine"
)

// The stand-ins never change, so a stored run that used them stays valid.

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestConcurrentWorkGivesTheSameResult(t *testing.T) {
	var results []string
	for _, parallel := range []int{1, 8} {
		options := standIns(t.TempDir())
		options.Parallel = parallel
		outcome := must(engine.Run(t.Context(), "testdata/concurrent.hcl", options))
		results = append(results, string(must(outcome.JSON())))
		// The lattice has 17 points, and every search of every stage shares them.
		if calls := must(filepath.Glob(filepath.Join(options.OutDir, "calls", "b", "*", "try-*"))); len(calls) != 2*17 {
			t.Errorf("%d at once made %d calls", parallel, len(calls))
		}
	}
	if results[0] != results[1] {
		t.Error("the results differ")
	}
}

func TestCancelThenResume(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	options := standIns(t.TempDir())
	options.Progress = func(engine.Progress) { cancel() }
	if _, err := engine.Run(ctx, "testdata/format1/study.hcl", options); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	if step := must(engine.Plan(t.Context(), "testdata/format1/study.hcl", options))[0]; step.Action != "resume" {
		t.Errorf("the plan is %+v", step)
	}
	outcome := must(engine.Run(t.Context(), "testdata/format1/study.hcl", options))
	if got := must(outcome.JSON()); string(got) != string(must(os.ReadFile("testdata/format1/result.json"))) {
		t.Errorf("the result is %s", got)
	}
}

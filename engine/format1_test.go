package engine_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/antflow/antflow/engine"
)

// unpack returns an output folder with a run database of testdata/format1. Never
// make those again: every later version must open them whole.
func unpack(t *testing.T, name string) string {
	out := t.TempDir()
	packed := bytes.NewReader(must(os.ReadFile(filepath.Join("testdata/format1", name))))
	if err := os.WriteFile(filepath.Join(out, "run.db"), must(io.ReadAll(must(gzip.NewReader(packed)))), 0o666); err != nil {
		t.Fatal(err)
	}
	return out
}

func TestFormat1OpensWhole(t *testing.T) {
	out := unpack(t, "run.db.gz")
	want := string(must(os.ReadFile("testdata/format1/result.json")))

	stored := must(engine.OpenStored(out))
	evaluations := must(stored.Evaluations(stored.Stages[0]))
	var rows [][]any
	if err := evaluations.Each(func(cells []any) bool { rows = append(rows, cells); return true }); err != nil {
		t.Fatal(err)
	}
	if second := []any{2.0, "ok", "a", 0.0, 1.0, 0.5, 0.875, 1.015625, "[1,-1]", 0.0, ""}; len(rows) != 30 || !slices.Equal(rows[1], second) {
		t.Errorf("it has %d evaluations, and the second is %v", len(rows), rows[1])
	}
	if redrawn := must(stored.Redraw("svg")); string(must(redrawn.JSON())) != want || len(redrawn.Files) < 3 {
		t.Errorf("it redraws as %v", redrawn.Files)
	}
	stored.Close()

	for _, step := range must(engine.Plan(t.Context(), "testdata/format1/study.hcl", standIns(out))) {
		if step.Action != "reuse" {
			t.Errorf("%+v", step)
		}
	}
	options := standIns(out)
	options.Redo = []string{"optimize.o", "sample.s"}
	if got := must(must(engine.Run(t.Context(), "testdata/format1/study.hcl", options)).JSON()); string(got) != want {
		t.Errorf("from its solver results it gives %s", got)
	}
	if _, err := os.Stat(filepath.Join(out, "calls")); err == nil {
		t.Error("a stored solver result was not found")
	}
}

func TestFormat1KeepsTheKeysOfTheOtherStages(t *testing.T) {
	options := standIns(unpack(t, "stages.db.gz"))
	steps := must(engine.Plan(t.Context(), "testdata/format1/stages.hcl", options))
	if len(steps) != 4 || slices.ContainsFunc(steps, func(step engine.Step) bool { return step.Action != "reuse" }) {
		t.Errorf("the plan is %+v", steps)
	}
	run := must(engine.Run(t.Context(), "testdata/format1/stages.hcl", options))
	if got := run.Stages[2].PlusMinus; len(got) != 1 || got[0].Name != "x" || got[0].Value != 0.125 {
		t.Errorf("the tolerance stage's errors are %+v", got)
	}
	if got := must(run.JSON()); !bytes.Equal(got, must(os.ReadFile("testdata/format1/stages.json"))) {
		t.Errorf("the result is %s", got)
	}
}

package engine_test

import (
	"compress/gzip"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/antflow/antflow/engine"
	"github.com/antflow/antflow/plugins/builtin"
	"github.com/antflow/antflow/plugins/sdk"
)

const serveStandIns = "serve-stand-ins"

func TestMain(m *testing.M) {
	builtin.ServeIfAsked()
	if slices.Contains(os.Args, serveStandIns) {
		sdk.Serve(bowl, scatter)
		return
	}
	os.Exit(m.Run())
}

// The stand-ins never change, so a stored run that used them stays valid.

type bowlInputs struct {
	X    []float64 `antflow:"x,required" help:"A point."`
	Most int       `antflow:"most" default:"1000" help:"How many calls may overlap."`
}

type bowlOutputs struct {
	Height float64 `antflow:"height" help:"The sum of squares."`
}

var overlapping atomic.Int64

var bowl = sdk.Solver[bowlInputs, bowlOutputs]{
	Info: sdk.Info{Name: "bowl", Version: "1.0.0", Help: "A sum of squares."},
	Solve: func(_ context.Context, in bowlInputs, _ *sdk.Call) (out bowlOutputs, err error) {
		defer overlapping.Add(-1)
		if overlapping.Add(1) > int64(in.Most) {
			return out, sdk.BadInput("most", "too many calls overlap")
		}
		time.Sleep(time.Millisecond)
		for _, x := range in.X {
			out.Height += float64(x * x)
		}
		if in.X[0] > 0.8 {
			return out, sdk.Invalid("it is past the rim")
		}
		return out, nil
	},
}

var scatter = sdk.Optimizer[struct{}]{
	Info:    sdk.Info{Name: "scatter", Version: "1.0.0", Help: "A walk over a lattice."},
	Handles: sdk.Capabilities{Real: true, Integer: true, Bool: true, Choice: true, Constraints: true},
	Search: func(_ context.Context, study sdk.Study, problem sdk.Problem, _ struct{}) error {
		for n := 0; ; {
			points := make([][]float64, 5)
			for i := range points {
				for k, v := range problem.Variables {
					points[i] = append(points[i], v.Min+float64((v.Max-v.Min)*float64((n*(2*k+3)+k)%17)/16))
				}
				n++
			}
			if _, err := study.Evaluate(points); err != nil {
				return err
			}
		}
	},
}

func standIns(out string) engine.Options {
	return engine.Options{Builtin: []string{builtin.Command()[0], serveStandIns}, OutDir: out, NoCache: true, Seed: 1}
}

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

// testdata/format1 is a run that was stored in format 1. Never make it again:
// every later version must open it whole.
func TestFormat1OpensWhole(t *testing.T) {
	out := t.TempDir()
	packed := must(os.Open("testdata/format1/run.db.gz"))
	defer packed.Close()
	os.WriteFile(filepath.Join(out, "run.db"), must(io.ReadAll(must(gzip.NewReader(packed)))), 0o644)
	want := string(must(os.ReadFile("testdata/format1/result.json")))

	stored := must(engine.OpenStored(out))
	evaluations := must(stored.Evaluations(stored.Stages[0]))
	var rows [][]any
	if err := evaluations.Each(func(cells []any) bool { rows = append(rows, cells); return true }); err != nil {
		t.Fatal(err)
	}
	if second := []any{2.0, "ok", -0.625, -0.25, 1.0, 1.5, "b", 0.453125, "[1.5,1]", 0.5, ""}; len(rows) != 30 || !slices.Equal(rows[1], second) {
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

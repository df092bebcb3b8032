package host

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/antflow/antflow/plugins/sdk"
)

type fakeStudy struct {
	evaluate func([][]float64) ([]sdk.Result, error)
	notes    []string
}

func (s *fakeStudy) Evaluate(points [][]float64) ([]sdk.Result, error) { return s.evaluate(points) }
func (s *fakeStudy) Note(text string)                                  { s.notes = append(s.notes, text) }

func unitCube(size int) sdk.Problem {
	problem := sdk.Problem{Objectives: 1, Seed: 1}
	for i := range size {
		problem.Variables = append(problem.Variables, sdk.Variable{Name: fmt.Sprint("x", i), Max: 1})
	}
	return problem
}

func TestLastBatchAndLastNoteArrive(t *testing.T) {
	problem := unitCube(3)
	problem.Constraints = 1
	study := &fakeStudy{evaluate: func(points [][]float64) ([]sdk.Result, error) {
		if len(points) != 50 || !slices.Equal(points[0], problem.Random(problem.Rand())) {
			t.Errorf("got %d points, the first %v", len(points), points[0])
		}
		return []sdk.Result{{Objectives: []float64{4}, Margins: []float64{-1}}, {Status: sdk.StatusInvalid}}, sdk.ErrDone
	}}
	err := lookup(t, openHost(t, Config{}), Optimizer, "walk").Search(t.Context(), problem, nil, study)
	if want := []string{"told 2 [{0 [4] [-1]} {1 [+Inf] [-Inf]}]"}; err != nil || !slices.Equal(study.notes, want) {
		t.Errorf("got %v, %v; want %v", study.notes, err, want)
	}
}

func TestFaultyOptimizersAreNamed(t *testing.T) {
	walk, mine := lookup(t, openHost(t, Config{}), Optimizer, "walk"), errors.New("mine")
	study := &fakeStudy{evaluate: func([][]float64) ([]sdk.Result, error) { return nil, mine }}
	for act, want := range map[string]string{"short": "point of 2 numbers", "nan": "NaN for x1", "panic": "panic: oops", "crash": "panic: lost"} {
		err := walk.Search(t.Context(), unitCube(3), map[string]any{"act": act}, study)
		wantError(t, err, `optimizer "walk"`, want)
		if errors.Is(err, ErrCrashed) != (act == "crash") {
			t.Errorf("%s: got %v", act, err)
		}
	}
	if err := walk.Search(t.Context(), unitCube(3), nil, study); err != mine {
		t.Errorf("got %v, want the study's own error", err)
	}
	wantBadInput(t, walk.CheckSearch(t.Context(), unitCube(3), map[string]any{"batch": 0.0}), "batch")
}

// BenchmarkBatch is the whole cost of the wire for one batch of 50 designs of 30
// numbers: a round trip to an optimizer and one to a model.
func BenchmarkBatch(b *testing.B) {
	h := openHost(b, Config{OwnsProcess: true})
	session := openSession(b, lookup(b, h, Model, "sum"), Setup{Varying: []string{"x"}})
	batch := Batch{Designs: 50, Inputs: map[string][]any{"x": make([]any, 50)}, Outputs: []string{"sum_db"}}
	results, objectives := make([]sdk.Result, 50), make([]float64, 50)
	study := &fakeStudy{evaluate: func(points [][]float64) ([]sdk.Result, error) {
		if !b.Loop() {
			return nil, sdk.ErrDone
		}
		for i, point := range points {
			batch.Inputs["x"][i] = point
		}
		answers, err := session.Evaluate(b.Context(), batch)
		for i, sum := range answers.Outputs["sum_db"] {
			objectives[i], results[i].Objectives = sum.(float64), objectives[i:i+1]
		}
		return results, err
	}}
	b.ReportAllocs()
	if err := lookup(b, h, Optimizer, "walk").Search(b.Context(), unitCube(30), nil, study); err != nil {
		b.Fatal(err)
	}
}

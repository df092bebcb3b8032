// Package searchtest runs an optimizer in process, as the engine would.
package searchtest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/antflow/antflow/plugins/sdk"
)

// Func answers for one allowed design. It must not keep or change the point.
type Func func(point []float64) sdk.Result

// Study is an [sdk.Study] that snaps each point, cuts a batch to the budget,
// takes NaN as a failure and keeps the best design.
type Study struct {
	Problem sdk.Problem
	Func    Func
	// StopWhen, if set, ends the search at the first feasible design that meets it.
	StopWhen func(sdk.Result) bool

	Evaluations, Batches int
	// Outside counts the proposed points that were not within the bounds.
	Outside int
	// Digest is a hash of every design evaluated, in order.
	Digest uint64
	Notes  []string
	// BestPoint is nil until a design has been evaluated.
	BestPoint []float64
	Best      sdk.Result

	stopped bool
}

// Run searches until the optimizer returns; [sdk.ErrDone] is no error.
func Run[Options any](optimizer sdk.Optimizer[Options], options Options, study *Study) error {
	if optimizer.Check != nil {
		if err := optimizer.Check(study.Problem, options); err != nil {
			return err
		}
	}
	if err := optimizer.Search(context.Background(), study, study.Problem, options); !errors.Is(err, sdk.ErrDone) {
		return err
	}
	return nil
}

// Note implements [sdk.Study].
func (s *Study) Note(text string) { s.Notes = append(s.Notes, text) }

// Evaluate implements [sdk.Study]. The batch that ends the search returns the
// results that it has along with [sdk.ErrDone].
func (s *Study) Evaluate(points [][]float64) ([]sdk.Result, error) {
	s.Batches++
	results := make([]sdk.Result, 0, len(points))
	design := make([]float64, len(s.Problem.Variables))
	for _, point := range points {
		if s.over() {
			break
		}
		if len(point) != len(design) || slices.ContainsFunc(point, math.IsNaN) {
			return nil, fmt.Errorf("the point %v is not %d numbers", point, len(design))
		}
		if !s.inBounds(point) {
			s.Outside++
		}
		copy(design, point)
		s.Problem.Snap(design)
		results = append(results, s.answer(design))
	}
	if s.over() {
		return results, sdk.ErrDone
	}
	return results, nil
}

func (s *Study) over() bool { return s.stopped || s.Evaluations >= s.Problem.Budget }

func (s *Study) inBounds(point []float64) bool {
	for i, x := range point {
		if v := &s.Problem.Variables[i]; x < v.Min || x > v.Max {
			return false
		}
	}
	return true
}

func (s *Study) answer(design []float64) sdk.Result {
	s.Evaluations++
	for _, x := range design {
		s.Digest = (s.Digest<<7 | s.Digest>>57 ^ math.Float64bits(x)) * 0x100000001b3
	}
	result := s.Func(design)
	if slices.ContainsFunc(result.Objectives, math.IsNaN) || slices.ContainsFunc(result.Margins, math.IsNaN) {
		result.Status = sdk.StatusFailed
	}
	if result.Status != sdk.StatusOK {
		result.Objectives = slices.Repeat([]float64{math.Inf(1)}, s.Problem.Objectives)
		result.Margins = slices.Repeat([]float64{math.Inf(-1)}, s.Problem.Constraints)
	}
	if s.BestPoint == nil || result.Better(s.Best) {
		s.BestPoint = append(s.BestPoint[:0], design...)
		s.Best = result
	}
	s.stopped = s.StopWhen != nil && result.Feasible() && s.StopWhen(result)
	return result
}

// Value returns the result of a design with one objective.
func Value(objective float64, margins ...float64) sdk.Result {
	return sdk.Result{Objectives: []float64{objective}, Margins: margins}
}

// List is a list parameter for [NewProblem].
type List struct {
	Kind        sdk.Kind
	Count, Ones int
	Min, Max    float64
}

// NewProblem returns a problem with one objective. A List of one is a scalar,
// and bools need no bounds.
func NewProblem(budget, constraints int, seed uint64, lists ...List) sdk.Problem {
	problem := sdk.Problem{
		Objectives: 1, Maximized: []bool{false}, Constraints: constraints, Budget: budget, Seed: seed, Parallel: 1,
	}
	for n, list := range lists {
		if list.Kind == sdk.Bool {
			list.Min, list.Max = 0, 1
		}
		if list.Count > 1 {
			problem.Lists = append(problem.Lists, sdk.List{First: len(problem.Variables), Count: list.Count, Ones: list.Ones})
		}
		for i := range list.Count {
			name := fmt.Sprintf("p%d[%d]", n, i)
			problem.Variables = append(problem.Variables, sdk.Variable{Name: name, Kind: list.Kind, Min: list.Min, Max: list.Max})
		}
	}
	return problem
}

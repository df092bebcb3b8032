package conformance

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"time"

	"github.com/antflow/antflow/engine/internal/host"
	"github.com/antflow/antflow/plugins/sdk"
)

func (s subject) optimizerChecks() []check {
	return []check{
		{"bounds", s.searchBounds, "Pass each point through the problem's Snap, and begin with the problem's Start."},
		{"determinism", s.searchDeterminism,
			"Take all randomness from the problem's seed, keep nothing between searches, and never act on the clock or on a map's order. Resume replays the search."},
		{"batch shapes", s.searchShapes,
			"Allow for one variable, for fewer results than points, and for designs with no values, whose objectives are +Inf."},
		{"cancellation", s.searchCancellation, "Return as soon as Evaluate gives an error."},
	}
}

// problems returns one problem with all that the optimizer handles, and one for
// each kind of variable alone, less those that its own check refuses.
func (s subject) problems(ctx context.Context, size, budget int) (accepted []sdk.Problem, options map[string]any, err error) {
	if options, err = examples(s.plugin.Inputs, nil, s.dir); err != nil {
		return nil, nil, err
	}
	handles := s.plugin.Handles
	all := sdk.Problem{Objectives: 1, Maximized: []bool{false}, Budget: budget, Seed: 1, Parallel: 1}
	var candidates []sdk.Problem
	for kind, handled := range []bool{sdk.Real: handles.Real, sdk.Integer: handles.Integer, sdk.Bool: handles.Bool, sdk.Choice: handles.Choice} {
		if handled {
			alone := all
			alone.Variables = variables(sdk.Kind(kind), size)
			candidates = append(candidates, alone)
		}
	}
	for _, alone := range candidates {
		all.Variables = append(all.Variables, alone.Variables...)
	}
	if handles.Ones {
		all.Lists = []sdk.List{{First: len(all.Variables), Count: 6, Ones: 2}}
		all.Variables = append(all.Variables, variables(sdk.Bool, 6)...)
	}
	if handles.Constraints {
		all.Constraints = 1
	}
	candidates = append(candidates, all)
	if handles.SeveralObjectives {
		all.Objectives, all.Maximized = 2, []bool{false, false}
		candidates = append(candidates, all)
	}
	for _, problem := range candidates {
		err = s.plugin.CheckSearch(ctx, problem, options)
		if err == nil {
			accepted = append(accepted, problem)
		} else if errors.Is(err, host.ErrCrashed) {
			return nil, nil, err
		}
	}
	if len(accepted) == 0 {
		return nil, nil, skip(fmt.Sprint("it takes none of the kit's problems: ", err))
	}
	return accepted, options, nil
}

func variables(kind sdk.Kind, count int) (list []sdk.Variable) {
	for i := range count {
		v := sdk.Variable{Name: fmt.Sprintf("%s[%d]", [...]string{"real", "integer", "bool", "choice"}[kind], i), Kind: kind}
		switch kind {
		case sdk.Real: // not the unit interval, and of very different widths
			v.Min, v.Max = -3-float64(i), -3-float64(i)+math.Pow(30, float64(i-1))
		case sdk.Integer:
			v.Min, v.Max = 2, 9
		case sdk.Bool:
			v.Max = 1
		case sdk.Choice:
			v.Max = 3
		}
		list = append(list, v)
	}
	return list
}

// recorder is a study whose best design is in a corner, which tempts a search
// out of bounds.
type recorder struct {
	problem sdk.Problem
	// spoil, if set, gives the status of the nth design.
	spoil func(n int) sdk.Status
	// interrupt, if set, is called at each batch.
	interrupt func()
	points    [][]float64
	notes     []string
}

func (r *recorder) Note(text string) { r.notes = append(r.notes, text) }

func (r *recorder) Evaluate(points [][]float64) (results []sdk.Result, err error) {
	if r.interrupt != nil {
		r.interrupt()
	}
	for _, point := range points[:min(len(points), r.problem.Budget-len(r.points))] {
		r.points = append(r.points, slices.Clone(point))
		r.problem.Snap(point)
		low, high := 0.0, 0.0
		for i, v := range r.problem.Variables {
			unit := (point[i] - v.Min) / (v.Max - v.Min)
			low, high = low+unit, high+(1-unit)*(1-unit)
		}
		result := sdk.Result{Objectives: []float64{low, high}[:r.problem.Objectives], Margins: []float64{high - 0.3*low}[:r.problem.Constraints]}
		if r.spoil != nil {
			result.Status = r.spoil(len(r.points))
		}
		results = append(results, result)
	}
	if len(r.points) == r.problem.Budget {
		err = sdk.ErrDone
	}
	return results, err
}

const searchBudget = 150

func (s subject) searchBounds(ctx context.Context) error {
	problems, options, err := s.problems(ctx, 3, searchBudget)
	for _, problem := range problems {
		problem.Start = [][]float64{problem.Random(sdk.Problem{Seed: 99}.Rand())}
		study := &recorder{problem: problem}
		if err := s.plugin.Search(ctx, problem, options, study); err != nil {
			return err
		}
		if len(study.points) == 0 {
			return errors.New("it proposed no design")
		}
		for _, point := range study.points {
			for i, v := range problem.Variables {
				slack := 0.5 // what rounds into the range is inside it
				if v.Kind == sdk.Real {
					slack = 1e-9 * (v.Max - v.Min)
				}
				if point[i] < v.Min-slack || point[i] > v.Max+slack {
					return fmt.Errorf("it proposed %v for %s, which runs from %v to %v", point[i], v.Name, v.Min, v.Max)
				}
			}
		}
		first := study.points[0]
		problem.Snap(first)
		if !slices.EqualFunc(first, problem.Start[0], func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			return errors.New("its first design was not the user's starting design")
		}
	}
	return err
}

func (s subject) searchDeterminism(ctx context.Context) error {
	problems, options, err := s.problems(ctx, 3, searchBudget)
	if err != nil {
		return err
	}
	problem := problems[len(problems)-1]
	var studies [3]*recorder
	for i, p := range []*host.Plugin{s.plugin, s.plugin, s.twin} {
		studies[i] = &recorder{problem: problem}
		if err := p.Search(ctx, problem, options, studies[i]); err != nil {
			return err
		}
		if !reflect.DeepEqual(studies[i], studies[0]) {
			return fmt.Errorf("the same seed gave other proposals or notes in %s process", [...]string{1: "the same", 2: "another"}[i])
		}
	}
	return nil
}

func (s subject) searchShapes(ctx context.Context) error {
	for _, c := range []struct {
		name         string
		size, budget int
		spoil        func(int) sdk.Status
	}{
		{"a budget of 1", 3, 1, nil},
		{"a budget that ends inside a batch", 3, 67, nil},
		{"one variable", 1, 67, nil},
		{"some designs invalid or failed", 3, 101, func(n int) sdk.Status { return sdk.Status(n % 3) }},
		{"every design invalid", 3, 101, func(int) sdk.Status { return sdk.StatusInvalid }},
	} {
		problems, options, err := s.problems(ctx, c.size, c.budget)
		if _, refused := errors.AsType[skip](err); refused {
			continue
		} else if err != nil {
			return err
		}
		for _, problem := range []sdk.Problem{problems[0], problems[len(problems)-1]} {
			if err := s.plugin.Search(ctx, problem, options, &recorder{problem: problem, spoil: c.spoil}); err != nil {
				return fmt.Errorf("with %s: %w", c.name, err)
			}
		}
	}
	return nil
}

func (s subject) searchCancellation(ctx context.Context) error {
	problems, options, err := s.problems(ctx, 3, searchBudget)
	if err != nil {
		return err
	}
	problem := problems[0]
	doomed, cancel := context.WithCancel(ctx)
	defer cancel()
	if err := s.plugin.Search(doomed, problem, options, &recorder{problem: problem, interrupt: cancel}); err != nil && doomed.Err() == nil {
		return err
	}
	// The clock starts with the last batch, after which the search must end.
	ending, stop := context.WithCancel(ctx)
	defer stop()
	problem.Budget = 1
	if s.plugin.CheckSearch(ctx, problem, options) != nil {
		return nil
	}
	err = s.plugin.Search(ending, problem, options, &recorder{problem: problem, interrupt: func() { time.AfterFunc(3*time.Second, stop) }})
	if err != nil && ending.Err() != nil {
		return errors.New("it went on after it was told that the search was over")
	}
	return err
}

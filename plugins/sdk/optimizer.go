package sdk

import (
	"context"
	"errors"
)

// Optimizer is a search algorithm. Options is the struct behind the options
// attribute of an optimize block.
type Optimizer[Options any] struct {
	Info
	// Handles must name at least one kind of variable.
	Handles Capabilities
	// Check, if set, vets the options against the problem before anything runs.
	Check func(problem Problem, options Options) error
	// Search proposes designs until [Study.Evaluate] returns an error, which it
	// passes on; it may also return nil sooner. The engine keeps the best
	// design, so Search returns none. A study resumes by replay: the same
	// problem, options and results must give the same proposals.
	Search func(ctx context.Context, study Study, problem Problem, options Options) error
}

// Capabilities says which problems an optimizer takes. The engine refuses any
// other before the run.
type Capabilities struct {
	// Real, Integer, Bool and Choice are for variables of that [Kind].
	Real, Integer, Bool, Choice bool
	// Ones is for groups of bools of which an exact number is on.
	Ones bool
	// Constraints is for problems with requirements.
	Constraints bool
	// SeveralObjectives is for two or more; every optimizer takes one.
	SeveralObjectives bool
}

// Study is an optimizer's line to the engine. A test may implement it, as it
// will gain no methods.
type Study interface {
	// Evaluate asks for a batch of designs and is told a result for each. A
	// point has one number for each variable. The engine evaluates it as
	// [Problem.Snap] leaves it, and the caller's slices stay unchanged. A batch
	// that overruns the budget is cut short. Once the search is over, the error
	// is [ErrDone], which comes with the results of the last batch.
	Evaluate(points [][]float64) ([]Result, error)
	// Note tells the user something about the search, such as the strategy
	// chosen. Notes are part of the results, so they hold no times.
	Note(text string)
}

// ErrDone says that the budget is spent or the stop condition is met.
var ErrDone = errors.New("the search is over")

// Result is the answer for one design.
type Result struct {
	Status Status
	// Objectives are all minimised. Each is +Inf unless the status is OK.
	Objectives []float64
	// Margins are in each requirement's own unit, and at least 0 where it is
	// met. Each is -Inf unless the status is OK.
	Margins []float64
}

// Status says how a design was answered.
type Status uint8

// The three answers.
const (
	StatusOK      Status = iota // it has values
	StatusInvalid               // it cannot be built
	StatusFailed                // the tool broke
)

// Violation is the sum of the margins' shortfalls.
func (r Result) Violation() float64 {
	total := 0.0
	for _, margin := range r.Margins {
		if margin < 0 {
			total -= margin
		}
	}
	return total
}

// Feasible reports whether the design has values and meets every requirement.
func (r Result) Feasible() bool { return r.Status == StatusOK && r.Violation() == 0 }

// Better ranks by the rules of Deb (2000): a design with values beats one
// without, then the smaller violation wins, then the lower first objective.
func (r Result) Better(other Result) bool {
	if r.Status != StatusOK || other.Status != StatusOK {
		return r.Status == StatusOK
	}
	if mine, theirs := r.Violation(), other.Violation(); mine != theirs {
		return mine < theirs
	}
	return r.Objectives[0] < other.Objectives[0]
}

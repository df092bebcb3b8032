package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/antflow/antflow/plugins/sdk"
)

// Score is all that ranking by one objective needs of a result. A design with
// no values scores [Worst].
type Score struct{ Violation, Objective float64 }

// Worst returns the score that no other is worse than.
func Worst() Score { return Score{math.Inf(1), math.Inf(1)} }

// ScoreOf scores a result by its first objective.
func ScoreOf(result sdk.Result) Score {
	if result.Status != sdk.StatusOK {
		return Worst()
	}
	return Score{result.Violation(), result.Objectives[0]}
}

// Valid reports whether the design has values.
func (s Score) Valid() bool { return s != Worst() }

// Feasible reports whether the design has values and meets every requirement.
func (s Score) Feasible() bool { return s.Violation == 0 }

// Better ranks as [sdk.Result.Better] does.
func (s Score) Better(other Score) bool {
	if s.Violation != other.Violation {
		return s.Violation < other.Violation
	}
	return s.Objective < other.Objective
}

// Compare is negative if s is the better and positive if other is.
func (s Score) Compare(other Score) int {
	if s.Violation != other.Violation {
		return cmp.Compare(s.Violation, other.Violation)
	}
	return cmp.Compare(s.Objective, other.Objective)
}

// Rank returns the indices of the scores, best first, ties in their order. It
// reuses order, which may be nil.
func Rank(order []int, scores []Score) []int {
	order = order[:0]
	for i := range scores {
		order = append(order, i)
	}
	slices.SortFunc(order, func(a, b int) int {
		if c := scores[a].Compare(scores[b]); c != 0 {
			return c
		}
		return a - b
	})
	return order
}

// Best returns the index of the first of the best scores.
func Best(scores []Score) int {
	best := 0
	for i, score := range scores {
		if score.Better(scores[best]) {
			best = i
		}
	}
	return best
}

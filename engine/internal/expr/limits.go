package expr

import (
	"errors"
	"fmt"
)

// The limits on expression growth; docs/limits.md states them.
const (
	// MaxCells bounds one value: its numbers, and its text in units of 8 bytes.
	MaxCells = 4_000_000
	// maxSteps bounds the work of evaluating a whole workflow, and
	// maxBatchSteps that of one batch of designs.
	maxSteps      = 6_000_000
	maxBatchSteps = 12_000_000
	// A Deferred takes this many times the memory of a step.
	deferredSteps  = 16
	numbersPerStep = 4
)

var (
	// ErrTooLarge is for a function that would pass [MaxCells].
	ErrTooLarge = fmt.Errorf("the value would hold more than %d items, which is the limit; make it smaller", MaxCells)
	errNoFuel   = errors.New("the expressions pass the limit on work (see docs/limits.md); use shorter lists or fewer nested loops")
)

// fuel is the work left.
type fuel struct{ steps int }

func newFuel(steps int) *fuel { return &fuel{steps} }

func (f *fuel) spend(steps int) error {
	if f.steps -= steps; f.steps < 0 {
		return errNoFuel
	}
	return nil
}

// payFor charges for a value that was just made. A part that it holds twice
// counts twice, since whatever reads the value meets it twice.
func (f *fuel) payFor(v any) error {
	switch v := v.(type) {
	case float64, bool, nil:
		return nil
	case []float64:
		f.steps -= len(v) / numbersPerStep
	case string:
		f.steps -= len(v) / (8 * numbersPerStep)
	}
	if f.cells(v, 0) > MaxCells {
		return ErrTooLarge
	}
	return f.spend(0)
}

// Cells is the size of a value as [MaxCells] measures it, or some number past
// that limit.
func Cells(v any) int { return newFuel(maxSteps).cells(v, 0) }

func (f *fuel) cells(v any, sum int) int {
	f.steps--
	switch v := v.(type) {
	case []float64:
		sum += len(v)
	case string:
		sum += len(v) / 8
	case []any:
		for i := 0; i < len(v) && sum <= MaxCells && f.steps >= 0; i++ {
			sum = f.cells(v[i], sum)
		}
	case map[string]any:
		for name, item := range v {
			if sum = f.cells(item, sum+len(name)/8); sum > MaxCells || f.steps < 0 {
				break
			}
		}
	}
	return sum + 1
}

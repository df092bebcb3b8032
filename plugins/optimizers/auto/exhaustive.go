package auto

import (
	"context"
	"math"
	"slices"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

// countDesigns is the number of allowed designs; +Inf if a real can vary.
func countDesigns(space *search.Space) float64 {
	count := 1.0
	for _, i := range space.Free {
		v := space.Variables[i]
		group, grouped := space.Group(i)
		switch {
		case v.Kind == sdk.Real:
			return math.Inf(1)
		case !grouped:
			count *= v.Max - v.Min + 1
		case i == group.First:
			for k := range min(group.Ones, group.Count-group.Ones) {
				count = count * float64(group.Count-k) / float64(k+1)
			}
		}
	}
	return count
}

// enumerate evaluates the starts and then every design.
func enumerate(ctx context.Context, study sdk.Study, space *search.Space) error {
	if _, err := search.Evaluate(study, space.Start); err != nil {
		return err
	}
	design := make([]float64, space.Dim())
	for i, v := range space.Variables {
		design[i] = v.Min
		if group, ok := space.Group(i); ok && i >= group.First+group.Count-group.Ones {
			design[i] = 1
		}
	}
	size := 256
	if space.Expensive {
		// A stop condition can end the search only between batches.
		size = max(1, space.Parallel)
	}
	batch := search.Matrix(size, space.Dim())
	for more := true; more; {
		if err := ctx.Err(); err != nil {
			return err
		}
		filled := 0
		for ; more && filled < len(batch); filled++ {
			copy(batch[filled], design)
			more = advance(space, design)
		}
		if _, err := search.Evaluate(study, batch[:filled]); err != nil {
			return err
		}
	}
	return nil
}

// advance steps a design as an odometer, and reports false when it wraps round.
func advance(space *search.Space, design []float64) bool {
	for _, i := range space.Free {
		if group, ok := space.Group(i); ok {
			if i == group.First && nextArrangement(design[i:i+group.Count]) {
				return true
			}
			continue
		}
		if design[i] < space.Variables[i].Max {
			design[i]++
			return true
		}
		design[i] = space.Variables[i].Min
	}
	return false
}

// nextArrangement steps to the next permutation in lexical order, and reports
// false when it wraps round to the first.
func nextArrangement(bits []float64) bool {
	i := len(bits) - 2
	for i >= 0 && bits[i] >= bits[i+1] {
		i--
	}
	if i >= 0 {
		j := len(bits) - 1
		for bits[j] <= bits[i] {
			j--
		}
		bits[i], bits[j] = bits[j], bits[i]
	}
	slices.Reverse(bits[i+1:])
	return i >= 0
}

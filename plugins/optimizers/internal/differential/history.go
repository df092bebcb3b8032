package differential

import (
	"math"
	"math/rand/v2"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
)

// control is the F and CR of one trial.
type control struct{ scale, crossover float64 }

// history is SHADE's memory of the controls that worked. The paper weights each
// success by its gain; here all count alike, since a gain in violation and one
// in the objective have no common unit.
type history struct {
	slots [6]control
	next  int

	successes    float64
	sum          control
	scaleSquares float64
}

func newHistory(first control) history {
	var h history
	for i := range h.slots {
		h.slots[i] = first
	}
	return h
}

func (h *history) draw(rng *rand.Rand) control {
	centre := h.slots[rng.IntN(len(h.slots))]
	scale := 0.0
	for scale <= 0 {
		scale = centre.scale + 0.1*math.Tan(math.Pi*(rng.Float64()-0.5))
	}
	return control{min(scale, 1), search.Clamp(centre.crossover+0.1*rng.NormFloat64(), 0, 1)}
}

func (h *history) succeeded(c control) {
	h.successes++
	h.sum.scale += c.scale
	h.sum.crossover += c.crossover
	h.scaleSquares += c.scale * c.scale
}

func (h *history) endGeneration() {
	if h.successes == 0 {
		return
	}
	h.slots[h.next] = control{h.scaleSquares / h.sum.scale, h.sum.crossover / h.successes}
	*h = history{slots: h.slots, next: (h.next + 1) % len(h.slots)}
}

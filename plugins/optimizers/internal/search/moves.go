package search

import (
	"math"
	"math/rand/v2"

	"github.com/antflow/antflow/plugins/sdk"
)

// Mutate changes variable i of an allowed design and leaves the design allowed.
// A real or an integer takes a normal step whose deviation is scale times its
// range (an integer moves by at least 1), a bool flips, a choice becomes any
// other, and a member of a list with Ones swaps with one in the other state.
func (s *Space) Mutate(rng *rand.Rand, point []float64, i int, scale float64) {
	v := &s.Variables[i]
	if group, ok := s.Group(i); ok {
		swapWithOpposite(rng, point[group.First:group.First+group.Count], i-group.First, group.Ones)
		return
	}
	if v.Min == v.Max {
		return
	}
	width := v.Max - v.Min
	switch v.Kind {
	case sdk.Real:
		point[i] = Reflect(point[i]+rng.NormFloat64()*scale*width, v.Min, v.Max)
	case sdk.Integer:
		step := rng.NormFloat64() * scale * width
		step = math.Copysign(max(1, math.Round(math.Abs(step))), step)
		if point[i] == v.Min {
			step = math.Abs(step)
		} else if point[i] == v.Max {
			step = -math.Abs(step)
		}
		point[i] = Clamp(point[i]+step, v.Min, v.Max)
	default:
		other := v.Min + math.Floor(rng.Float64()*width)
		if other >= point[i] {
			other++
		}
		point[i] = other
	}
}

func swapWithOpposite(rng *rand.Rand, bits []float64, i, ones int) {
	opposite := ones
	if bits[i] == 1 {
		opposite = len(bits) - ones
	}
	if opposite == 0 {
		return
	}
	skip := rng.IntN(opposite)
	for j, bit := range bits {
		if bit == bits[i] {
			continue
		}
		if skip == 0 {
			bits[i], bits[j] = bits[j], bits[i]
			return
		}
		skip--
	}
}

// Repair makes a point an allowed design, as Snap does, but mends the count of
// a list with Ones at random. Use it after crossover: Snap breaks ties by
// position, which would crowd the ones to the front.
func (s *Space) Repair(rng *rand.Rand, point []float64) {
	for _, list := range s.Lists {
		if list.Ones > 0 {
			mendCount(rng, point[list.First:list.First+list.Count], list.Ones)
		}
	}
	s.Snap(point)
}

func mendCount(rng *rand.Rand, bits []float64, ones int) {
	on := 0
	for i, bit := range bits {
		bits[i] = 0
		if bit >= 0.5 {
			bits[i] = 1
			on++
		}
	}
	surplus, candidates, flips := 1.0, on, on-ones
	if on < ones {
		surplus, candidates, flips = 0, len(bits)-on, ones-on
	}
	for i := 0; flips > 0; i++ {
		if bits[i] != surplus {
			continue
		}
		if rng.IntN(candidates) < flips {
			bits[i] = 1 - surplus
			flips--
		}
		candidates--
	}
}

package breed

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

// RealOptions are the settings of real-coded variation.
type RealOptions struct {
	CrossoverRate  float64  `antflow:"crossover_rate" default:"0.9" min:"0" max:"1" help:"Chance that a pair of parents is crossed."`
	CrossoverIndex float64  `antflow:"crossover_index" default:"15" min:"0" max:"1000" help:"Distribution index of crossover: the larger, the nearer children stay to their parents."`
	MutationRate   *float64 `antflow:"mutation_rate" min:"0" max:"1" help:"Chance that a variable mutates; by default, one over the number of variables."`
	MutationIndex  float64  `antflow:"mutation_index" default:"20" min:"0" max:"1000" help:"Distribution index of mutation: the larger, the smaller its steps."`
}

// Real varies designs as they are: by simulated binary crossover (Deb and
// Agrawal 1995) and polynomial mutation (Deb and Goyal 1996). Bools and
// choices are exchanged whole.
type Real struct {
	RealOptions
	Space *search.Space
	Rand  *rand.Rand
}

// Offspring returns so many allowed designs. None is a copy of its parent if
// mutation is on, because a copy would spend an evaluation on nothing.
func (r Real) Offspring(parents [][]float64, pick Picker, count int) [][]float64 {
	children := search.Matrix(count+count%2, r.Space.Dim())
	for pair := range slices.Chunk(children, 2) {
		from := [2][]float64{parents[pick()], parents[pick()]}
		copy(pair[0], from[0])
		copy(pair[1], from[1])
		if r.Rand.Float64() < r.CrossoverRate {
			r.cross(pair[0], pair[1])
		}
		for _, child := range pair {
			r.Space.Repair(r.Rand, child)
			r.Mutate(child, from[:]...)
		}
	}
	return children[:count]
}

func (r Real) cross(a, b []float64) {
	for _, i := range r.Space.Free {
		// One draw decides both whether to cross and which child gets which value.
		coins := r.Rand.Uint32()
		v := &r.Space.Variables[i]
		if r.Space.Ordered(i) {
			if coins&1 == 0 || a[i] == b[i] {
				continue
			}
			low, high, u := min(a[i], b[i]), max(a[i], b[i]), r.Rand.Float64()
			middle, half := low/2+high/2, high/2-low/2
			if half > 0 {
				a[i] = middle - half*r.spread(u, (middle-v.Min)/half)
				b[i] = middle + half*r.spread(u, (v.Max-middle)/half)
			}
		}
		if coins&2 == 0 {
			a[i], b[i] = b[i], a[i]
		}
	}
}

// spread maps u in [0, 1) to the ratio of the children's distance to the
// parents', from a distribution that is cut off at limit.
func (r Real) spread(u, limit float64) float64 {
	order := r.CrossoverIndex + 1
	// Parents within rounding of a bound can give a limit well below 1.
	u *= max(2-power(limit, -order), 0)
	if u > 1 {
		u = 1 / (2 - u)
	}
	return power(u, 1/order)
}

// Mutate varies an allowed design in place, and goes on if it is still one of
// its parents.
func (r Real) Mutate(child []float64, parents ...[]float64) {
	free := r.Space.Free
	rate := 1 / float64(len(free))
	if r.MutationRate != nil {
		rate = *r.MutationRate
	}
	if len(free) == 0 || rate == 0 {
		return
	}
	for k := gap(r.Rand, rate); k < len(free); k += 1 + gap(r.Rand, rate) {
		r.mutateGene(child, free[k])
	}
	if slices.ContainsFunc(parents, func(parent []float64) bool { return slices.Equal(parent, child) }) {
		r.mutateGene(child, free[r.Rand.IntN(len(free))])
	}
}

func (r Real) mutateGene(child []float64, i int) {
	v, order := &r.Space.Variables[i], r.MutationIndex+1
	if v.Kind != sdk.Real {
		r.Space.Mutate(r.Rand, child, i, 1/order)
		return
	}
	half, bound, u := v.Max/2-v.Min/2, v.Min, 2*r.Rand.Float64()
	if u > 1 {
		bound, u = v.Max, 2-u
	}
	room := (bound/2 - child[i]/2) / half
	step := 1 - power(u+(1-u)*power(max(1-math.Abs(room), 0), order), 1/order)
	child[i] = search.Clamp(child[i]+math.Copysign(step, room)*half*2, v.Min, v.Max)
}

// power is x to the y for x ≥ 0, in a third of the time of math.Pow.
func power(x, y float64) float64 { return math.Exp(y * math.Log(x)) }

// gap draws how many genes are passed over before the next that mutates.
func gap(rng *rand.Rand, rate float64) int {
	return int(min(rng.ExpFloat64()/-math.Log1p(-rate), 1<<30))
}

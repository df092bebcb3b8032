package annealing

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

const (
	// attempts bounds the search for a partner, or for a design not yet seen.
	attempts = 30
	// swapChance is how often a bool in a list swaps where it could flip.
	swapChance = 0.5
	// furtherChance is how often a move of one variable takes in another.
	furtherChance = 0.4
)

// mover makes the neighbours of a design.
type mover struct {
	space   *search.Space
	rng     *rand.Rand
	beliefs *beliefs
	// lists holds the list of each bool that is in one.
	lists []sdk.List
	// guesses holds this batch's draws from the beliefs; NaN until needed.
	guesses []float64
	// rivals is how many variables are drawn for each one that is moved.
	rivals int
	seen   *Seen
}

func newMover(space *search.Space, rng *rand.Rand, seen *Seen) *mover {
	m := &mover{
		space: space, rng: rng, beliefs: newBeliefs(space.Dim()), seen: seen,
		lists: make([]sdk.List, space.Dim()), guesses: make([]float64, space.Dim()),
		rivals: max(1, min(len(space.Free)/6, 8)),
	}
	for _, list := range space.Lists {
		for i := list.First; i < list.First+list.Count && space.Variables[i].Kind == sdk.Bool; i++ {
			m.lists[i] = list
		}
	}
	return m
}

// fill writes a neighbour of point to each row, and which variables it changed.
// A number's step is about scale times its range.
func (m *mover) fill(neighbours [][]float64, changes [][]int, point []float64, scale float64) {
	for i := range m.guesses {
		m.guesses[i] = math.NaN()
	}
	here := fingerprint(point)
	for k, neighbour := range neighbours {
		copy(neighbour, point)
		for attempt := 0; ; attempt++ {
			changed := m.move(neighbour, changes[k][:0], scale)
			// Once the near designs are used up, reach further.
			for range attempt / 8 {
				changed = m.move(neighbour, changed, scale)
			}
			slices.Sort(changed)
			changes[k] = slices.Compact(changed)
			hash := here
			for _, i := range changes[k] {
				hash ^= mark(i, point[i]) ^ mark(i, neighbour[i])
			}
			if m.seen.add(hash) || attempt == attempts {
				break
			}
			for _, i := range changes[k] {
				neighbour[i] = point[i]
			}
		}
	}
}

// move makes one move in place and appends the variables that it changed.
func (m *mover) move(point []float64, changed []int, scale float64) []int {
	i := m.pick(func() int { return m.space.Free[m.rng.IntN(len(m.space.Free))] })
	if list := m.lists[i]; list.Ones > 0 || list.Count > 0 && m.rng.Float64() < swapChance {
		if j := m.pick(func() int { return m.opposite(point, list, i) }); j != i {
			point[i], point[j] = point[j], point[i]
			return append(changed, i, j)
		}
		if list.Ones > 0 {
			return changed
		}
	}
	m.space.Mutate(m.rng, point, i, scale*math.Exp(m.rng.NormFloat64()))
	changed = append(changed, i)
	if m.rng.Float64() < furtherChance {
		return m.move(point, changed, scale)
	}
	return changed
}

// pick returns the most promising of a few drawn variables.
func (m *mover) pick(draw func() int) int {
	best := draw()
	for range m.rivals - 1 {
		if i := draw(); m.guess(i) < m.guess(best) {
			best = i
		}
	}
	return best
}

func (m *mover) guess(i int) float64 {
	if math.IsNaN(m.guesses[i]) {
		m.guesses[i] = m.beliefs.guess(m.rng, i)
	}
	return m.guesses[i]
}

// opposite draws a free member of the list in the other state than i, or
// returns i if there is none.
func (m *mover) opposite(point []float64, list sdk.List, i int) int {
	j := m.rng.IntN(list.Count)
	for attempt := range attempts + list.Count {
		if v := &m.space.Variables[list.First+j]; point[list.First+j] != point[i] && v.Min < v.Max {
			return list.First + j
		}
		// After so many draws, a sweep is sure to find any that there is.
		if attempt < attempts {
			j = m.rng.IntN(list.Count)
		} else {
			j = (j + 1) % list.Count
		}
	}
	return i
}

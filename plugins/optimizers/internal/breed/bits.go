package breed

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

// Chromosome is a bit string, held as one word for each variable.
type Chromosome []uint64

// Hamming counts the bits in which two chromosomes differ.
func (c Chromosome) Hamming(other Chromosome) int {
	distance := 0
	for i, gene := range c {
		distance += bits.OnesCount64(gene ^ other[i])
	}
	return distance
}

// Binary codes designs as bit strings, and varies those (Al-Jibouri 2005,
// §3.2). A discrete variable takes only the bits that it needs.
type Binary struct {
	Space *search.Space
	Rand  *rand.Rand
	// Bits is the length of a real variable's gene.
	Bits int
	Gray bool
	// Crossover is "one_point", "multi_point" or "uniform".
	Crossover string
	// MutationRate is for each bit.
	CrossoverRate, MutationRate float64
}

// width is the length of variable i's gene.
func (b *Binary) width(i int) int {
	v := &b.Space.Variables[i]
	if v.Kind == sdk.Real && v.Min < v.Max {
		return b.Bits
	}
	return bits.Len64(uint64(min(v.Max-v.Min, 1<<52)))
}

// Initial returns a first generation and its designs. The user's starts come
// first, as they were given, though they may lie off the grid.
func (b *Binary) Initial(size int) ([]Chromosome, [][]float64) {
	points := b.Space.Initial(b.Rand, size)
	chromosomes, unit := make([]Chromosome, len(points)), make([]float64, b.Space.Dim())
	for n, point := range points {
		b.Space.ToUnit(unit, point)
		chromosomes[n] = make(Chromosome, len(point))
		for i, u := range unit {
			gene := uint64(math.Round(u * float64(uint64(1)<<b.width(i)-1)))
			if b.Gray {
				gene ^= gene >> 1
			}
			chromosomes[n][i] = gene
		}
	}
	starts := len(b.Space.Start)
	copy(points[starts:], b.Decode(chromosomes[starts:]))
	return chromosomes, points
}

// Decode returns the design of each chromosome. One with the wrong count in a
// list with Ones is mended too, so that its children inherit what was tried.
func (b *Binary) Decode(chromosomes []Chromosome) [][]float64 {
	points := search.Matrix(len(chromosomes), b.Space.Dim())
	for n, chromosome := range chromosomes {
		point := points[n]
		for i, gene := range chromosome {
			for shift := 1; b.Gray && shift < 64; shift *= 2 {
				gene ^= gene >> shift
			}
			v, top := &b.Space.Variables[i], float64(uint64(1)<<b.width(i)-1)
			u := float64(gene) / max(top, 1)
			point[i] = v.Min*(1-u) + v.Max*u
			if v.Kind != sdk.Real {
				point[i] = v.Min + math.Floor(u*(v.Max-v.Min+1))
			}
		}
		b.Space.Repair(b.Rand, point)
		for i := range chromosome {
			if _, ok := b.Space.Group(i); ok && b.width(i) > 0 {
				chromosome[i] = uint64(point[i])
			}
		}
	}
	return points
}

// Offspring returns so many children of the parents picked.
func (b *Binary) Offspring(parents []Chromosome, pick Picker, count int) []Chromosome {
	length := 0
	for i := range b.Space.Dim() {
		length += b.width(i)
	}
	children := make([]Chromosome, 0, count+1)
	for len(children) < count {
		x, y := slices.Clone(parents[pick()]), slices.Clone(parents[pick()])
		if length > 1 && b.Rand.Float64() < b.CrossoverRate {
			b.cross(x, y, length)
		}
		b.mutate(x)
		b.mutate(y)
		children = append(children, x, y)
	}
	return children[:count]
}

// cross swaps every other segment between cuts. Each gene is read from its
// highest bit.
func (b *Binary) cross(x, y Chromosome, length int) {
	if b.Crossover == "uniform" {
		for i := range x {
			exchange(x, y, i, b.Rand.Uint64())
		}
		return
	}
	cuts, places, swapping := 1, length-1, false
	if b.Crossover == "multi_point" {
		cuts += b.Rand.IntN(places)
	}
	for i := range x {
		var mask uint64
		for range b.width(i) {
			mask <<= 1
			if swapping {
				mask |= 1
			}
			if cuts > 0 && b.Rand.IntN(places) < cuts {
				cuts, swapping = cuts-1, !swapping
			}
			places--
		}
		exchange(x, y, i, mask)
	}
}

// exchange swaps the bits of gene i that are set in mask.
func exchange(x, y Chromosome, i int, mask uint64) {
	differing := (x[i] ^ y[i]) & mask
	x[i] ^= differing
	y[i] ^= differing
}

func (b *Binary) mutate(chromosome Chromosome) {
	if b.MutationRate == 0 {
		return
	}
	bit := gap(b.Rand, b.MutationRate)
	for i := range chromosome {
		width := b.width(i)
		for ; bit < width; bit += 1 + gap(b.Rand, b.MutationRate) {
			chromosome[i] ^= 1 << bit
		}
		bit -= width
	}
}

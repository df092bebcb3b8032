package nec2

import (
	"math"
	"slices"

	"github.com/antflow/antflow/internal/maths"
	"github.com/antflow/antflow/internal/nec"
)

// printedM is more than nec2c's rounding can move the centre of a segment.
const printedM = 2e-4

// unrounded returns the segments with the positions that the cards give them, as
// nec2c prints only four decimals. Those of a helix stay as they were printed.
func unrounded(printed []nec.Segment, cards []nec.Card) []nec.Segment {
	var exact pieces
	for i := range cards {
		exact = exact.with(cards[i:])
	}
	if len(exact) != len(printed) {
		return printed
	}
	segments := slices.Clone(printed)
	for i, p := range exact {
		s := segments[i]
		s.LengthM = apart(p.from, p.to)
		for axis := range s.Centre {
			s.Centre[axis] = (p.from[axis] + p.to[axis]) / 2
			s.Along[axis] = (p.to[axis] - p.from[axis]) / s.LengthM
		}
		if s.LengthM > 0 && apart(s.Centre, printed[i].Centre) < printedM {
			segments[i] = s
		}
	}
	return segments
}

func apart(a, b nec.Vector) float64 { return math.Hypot(math.Hypot(a[0]-b[0], a[1]-b[1]), a[2]-b[2]) }

// piece is a segment. One of no length holds the place of one that is not known.
type piece struct {
	from, to nec.Vector
	tag      float64
}

// pieces are in the order in which NEC numbers its segments.
type pieces []piece

// with follows the first of the cards.
func (all pieces) with(cards []nec.Card) pieces {
	var f [9]float64
	copy(f[:], cards[0].Fields)
	tag, count := f[0], f[1]
	switch cards[0].Name {
	case "GW":
		share := func(n float64) float64 { return n / count }
		if len(cards) > 1 && cards[1].Name == "GC" && len(cards[1].Fields) > 2 && cards[1].Fields[2] != 1 {
			growth := cards[1].Fields[2]
			share = func(n float64) float64 { return (1 - math.Pow(growth, n)) / (1 - math.Pow(growth, count)) }
		}
		return all.wire(tag, count, func(n float64) nec.Vector {
			t := share(n)
			return nec.Vector{f[2] + t*(f[5]-f[2]), f[3] + t*(f[6]-f[3]), f[4] + t*(f[7]-f[4])}
		})
	case "GA":
		return all.wire(tag, count, func(n float64) nec.Vector { return turned(nec.Vector{f[2]}, 0, 2, f[3]+n/count*(f[4]-f[3])) })
	case "GH":
		return all.wire(tag, count, func(float64) nec.Vector { return nec.Vector{} })
	case "GS":
		return all.moved(0, func(v nec.Vector) nec.Vector { return nec.Vector{f[2] * v[0], f[2] * v[1], f[2] * v[2]} })
	case "GM":
		first := max(slices.IndexFunc(all, func(p piece) bool { return f[8] == 0 || p.tag == f[8] }), 0)
		move := func(v nec.Vector) nec.Vector {
			v = turned(turned(turned(v, 1, 2, f[2]), 2, 0, f[3]), 0, 1, f[4])
			return nec.Vector{v[0] + f[5], v[1] + f[6], v[2] + f[7]}
		}
		if count == 0 {
			return append(all[:first], all[first:].moved(tag, move)...)
		}
		return all.repeated(first, count, tag, move)
	case "GR":
		return all.repeated(0, count-1, tag, func(v nec.Vector) nec.Vector { return turned(v, 0, 1, 360/count) })
	case "GX":
		// The digits stand for x, y and z, and NEC takes z first.
		for axis, planes := 2, int(count); axis >= 0; axis, planes = axis-1, planes/10 {
			if planes%10 != 0 {
				all = all.repeated(0, 1, tag, func(v nec.Vector) nec.Vector { v[axis] = -v[axis]; return v })
				tag *= 2
			}
		}
	}
	return all
}

func (all pieces) wire(tag, count float64, joint func(n float64) nec.Vector) pieces {
	for n := 1.0; n <= count; n++ {
		all = append(all, piece{joint(n - 1), joint(n), tag})
	}
	return all
}

func (all pieces) moved(tagStep float64, move func(nec.Vector) nec.Vector) (out pieces) {
	for _, p := range all {
		if p.tag != 0 {
			p.tag += tagStep
		}
		out = append(out, piece{move(p.from), move(p.to), p.tag})
	}
	return out
}

// repeated adds copies of the pieces from first on, each moved from the one before.
func (all pieces) repeated(first int, copies, tagStep float64, move func(nec.Vector) nec.Vector) pieces {
	last := all[first:]
	for n := 1.0; n <= copies && len(last) > 0; n++ {
		last = last.moved(tagStep, move)
		all = append(all, last...)
	}
	return all
}

// turned rotates from one axis towards another.
func turned(v nec.Vector, from, towards int, deg float64) nec.Vector {
	sin, cos := math.Sincos(maths.Radians(deg))
	v[from], v[towards] = cos*v[from]-sin*v[towards], sin*v[from]+cos*v[towards]
	return v
}

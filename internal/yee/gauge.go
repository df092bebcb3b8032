package yee

import (
	"math"
	"slices"

	"github.com/antflow/antflow/internal/solid"
)

// A gauge measures the strips and gaps along the sides of one shape.
type gauge struct {
	*survey
	// nearby is all of the structure that its steps can reach.
	nearby solid.Structure
}

// stepGrowth is the ratio of the distances at which a gauge looks for metal.
const stepGrowth = 1.3

func (s *survey) gaugeFor(shape *solid.Shape) gauge {
	g := gauge{survey: s}
	farthest := max(g.firstStep(), stepGrowth*s.edgeCell/(s.Narrow*staircaseRatio))
	g.nearby = s.structure.Near(shape.Box, farthest+2*solid.Nudge)
	return g
}

func (g gauge) firstStep() float64 { return max(g.MinCell/4, solid.Nudge) }

// A border is the part of a side that has metal on one given hand.
type border struct {
	toMetal solid.Point
	// width is that of the strip or the gap beside most of it.
	width float64
	reach float64
}

// inspect returns the borders along a side that lies across an axis.
func (g gauge) inspect(from, to solid.Point, axis int) []border {
	const mostSamples = 201
	u, v := solid.Across(axis)
	length := math.Hypot(to[u]-from[u], to[v]-from[v])
	samples := min(1+2*int(length/g.edgeCell), mostSamples)
	var borders []border
	for _, hand := range []float64{-1, 1} {
		b := border{reach: third}
		b.toMetal[u], b.toMetal[v] = hand*(from[v]-to[v])/length, hand*(to[u]-from[u])/length
		var widths []float64
		for k := range samples {
			p := from
			t := (float64(k) + 0.5) / float64(samples)
			p[u], p[v] = from[u]+t*(to[u]-from[u]), from[v]+t*(to[v]-from[v])
			inside := moved(p, b.toMetal, solid.Nudge)
			if !g.nearby.IsMetal(inside) || g.nearby.IsMetal(moved(p, b.toMetal, -solid.Nudge)) {
				continue
			}
			widths = append(widths, min(g.run(p, b.toMetal, +1), g.run(p, b.toMetal, -1)))
			if g.isThick(inside, axis) {
				b.reach = 0
			}
		}
		if len(widths) > 0 {
			slices.Sort(widths)
			b.width = widths[len(widths)/2]
			borders = append(borders, b)
		}
	}
	return borders
}

// isThick reports whether the metal at p is too deep to be taken for a sheet.
func (g gauge) isThick(p solid.Point, axis int) bool {
	above, below := p, p
	above[axis] += g.edgeCell / 4
	below[axis] -= g.edgeCell / 4
	return g.nearby.IsMetal(above) && g.nearby.IsMetal(below)
}

// run is how far the metal (sign +1) or the gap (sign -1) goes on from a
// border, or infinity if too far to matter.
func (g gauge) run(p, toMetal solid.Point, sign float64) float64 {
	same := func(distance float64) bool {
		return g.nearby.IsMetal(moved(p, toMetal, sign*distance)) == (sign > 0)
	}
	near := 0.0
	for far := g.firstStep(); near*g.Narrow*staircaseRatio < g.edgeCell; near, far = far, far*stepGrowth {
		if same(far) {
			continue
		}
		for far-near > solid.Nudge {
			if middle := (near + far) / 2; same(middle) {
				near = middle
			} else {
				far = middle
			}
		}
		return solid.Round(far)
	}
	return math.Inf(1)
}

func moved(p, direction solid.Point, distance float64) solid.Point {
	for axis := range p {
		p[axis] += distance * direction[axis]
	}
	return p
}

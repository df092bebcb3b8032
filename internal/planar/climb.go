package planar

import (
	"math"

	"github.com/antflow/antflow/internal/element"
)

// A slope is the pattern around a point, with distances in cells. Its gradient
// and curvature are those of the field's size, over half that size: a lobe of
// the field, unlike one of the power, is concave from null to null.
type slope struct {
	power      float64
	gradient   Direction
	uu, uv, vv float64
}

func (s *search) slopeOf(f, e element.Jet) slope {
	power := f.Value * e.Value
	if power <= 0 {
		return slope{}
	}
	cu, cv, scale := s.cell.U, s.cell.V, 1/power
	g := Direction{(f.U*e.Value + f.Value*e.U) * scale * cu, (f.V*e.Value + f.Value*e.V) * scale * cv}
	return slope{
		power: power, gradient: g,
		uu: (f.UU*e.Value+2*f.U*e.U+f.Value*e.UU)*scale*cu*cu - g.U*g.U/2,
		uv: (f.UV*e.Value+f.U*e.V+f.V*e.U+f.Value*e.UV)*scale*cu*cv - g.U*g.V/2,
		vv: (f.VV*e.Value+2*f.V*e.V+f.Value*e.VV)*scale*cv*cv - g.V*g.V/2,
	}
}

// nearlyLevel reports whether the gradient may vanish within half a cell.
func (l *slope) nearlyLevel() bool {
	// slack allows for the third derivative of a field sampled four times a lobe.
	const slack = 0.35
	return l.power > 0 &&
		math.Abs(l.gradient.U) <= (math.Abs(l.uu)+math.Abs(l.uv))/2+slack &&
		math.Abs(l.gradient.V) <= (math.Abs(l.vv)+math.Abs(l.uv))/2+slack
}

// level is a curvature too slight to tell from none.
const level = 1e-6

// newton returns the step to the top, if the pattern curves down all round.
func (l *slope) newton() (step Direction, ok bool) {
	det := l.uu*l.vv - l.uv*l.uv
	if l.uu >= 0 || det <= level {
		return step, false
	}
	return Direction{l.uv*l.gradient.V - l.vv*l.gradient.U, l.uv*l.gradient.U - l.uu*l.gradient.V}.times(1 / det), true
}

func (l *slope) heightAfter(step Direction) float64 {
	rise := 1 + l.gradient.dot(step)/4
	return l.power * rise * rise
}

func (l *slope) curvatureAlong(d Direction) float64 {
	return l.uu*d.U*d.U + 2*l.uv*d.U*d.V + l.vv*d.V*d.V
}

// uphill returns a step of at most reach along each principal axis, and whether
// the pattern curves up along neither.
func (l *slope) uphill(reach float64) (step Direction, concave bool) {
	if step, ok := l.newton(); ok && step.dot(step) <= reach*reach {
		return step, true
	}
	sin, cos := math.Sincos(math.Atan2(2*l.uv, l.uu-l.vv) / 2)
	concave = true
	for _, axis := range [...]Direction{{cos, sin}, {-sin, cos}} {
		curvature := l.curvatureAlong(axis)
		step = step.plus(axis.times(stride(l.gradient.dot(axis), curvature, reach)))
		concave = concave && curvature < level
	}
	return step, concave
}

// stride is Newton's step along a line, or reach where that is no guide.
func stride(gradient, curvature, reach float64) float64 {
	return max(-reach, min(reach, gradient/max(-curvature, level)))
}

// A climber goes uphill from a node to a lobe.
type climber struct {
	view int
	// from is where it began, best its highest point so far, and at the next to try.
	from, best, at Direction
	power, reach   float64
	steps          int
}

const (
	// A longer step could cross the saddle behind a faint lobe.
	longestStep = 0.5
	// A lobe further than this many cells from a start is nearer to another node.
	longestClimb = 2.5
	maxSteps     = 60
	// A climb ends when the next step would gain less than this fraction.
	leastGain = 1e-9
)

func (s *search) start(view int, at Direction) {
	s.climbers = append(s.climbers, climber{view: view, from: at, best: at, at: at, reach: longestStep})
}

// climb takes all the climbers to their lobes in step, so that they share the
// lanes of the kernel.
func (a *Array) climb() {
	s := &a.search
	var tops []climber
	for len(s.climbers) > 0 {
		a.factors(len(s.climbers), func(i int) Direction { return s.climbers[i].at.minus(s.views[s.climbers[i].view].aim) })
		going := s.climbers[:0]
		tops = s.tops[:0]
		for i := range s.climbers {
			c := &s.climbers[i]
			switch s.move(c, s.slopeOf(a.factor(i), a.element.jet(c.at))) {
			case climbing:
				going = append(going, *c)
			case arrived:
				tops = append(tops, *c)
			}
		}
		s.climbers, s.tops = going, tops
		for i := range tops {
			a.record(tops[i].view, Lobe{tops[i].best, tops[i].power})
		}
	}
}

type progress int

const (
	climbing progress = iota
	arrived
	abandoned
)

func (s *search) move(c *climber, l slope) progress {
	c.steps++
	if l.power == 0 && c.power == 0 {
		return abandoned
	}
	if l.power < c.power {
		c.reach = math.Sqrt(s.cellsApart(c.at, c.best)) / 2
		c.at = c.best.plus(c.at.minus(c.best).times(0.5))
		if c.best.dot(c.best) > onRim {
			c.at = c.at.times(1 / math.Sqrt(max(c.at.dot(c.at), onRim)))
		}
		if c.reach < 1e-5 || c.steps > maxSteps {
			return arrived
		}
		return climbing
	}
	c.best, c.power = c.at, l.power
	step, concave := l.uphill(c.reach)
	if c.at.dot(c.at) > onRim {
		// outward is the horizon's normal, in cells.
		outward := s.fromCells(c.at)
		if push := l.gradient.dot(outward) / outward.dot(outward); push > 0 || step.dot(outward) > 0 {
			step, concave = s.alongRim(&l, outward, push, c.reach)
			if push < 0 {
				// The top is inside, so edge towards it.
				inward := outward.times(-1 / math.Sqrt(outward.dot(outward)))
				step = step.plus(inward.times(stride(l.gradient.dot(inward), l.curvatureAlong(inward), c.reach)))
			}
		}
	}
	gain, next := l.gradient.dot(step), c.at.plus(s.fromCells(step))
	if rr := next.dot(next); rr > 1 {
		next = next.times(1 / math.Sqrt(rr))
	}
	switch {
	case gain < leastGain || c.steps > maxSteps && gain < 1e-5:
		if !concave {
			return abandoned
		}
		c.best, c.power = next, l.heightAfter(step)
		return arrived
	case c.steps > maxSteps || s.cellsApart(next, c.from) > longestClimb*longestClimb:
		return abandoned
	case concave && step.dot(step) < 0.25*0.25 && c.reach == longestStep && l.heightAfter(step)*1.03 < s.tallies[c.view].need:
		return abandoned
	}
	c.at, c.reach = next, min(2*c.reach, longestStep)
	return climbing
}

// A direction whose squared length is above onRim is on the horizon.
const onRim = 1 - 1e-12

// alongRim is uphill for a climber held to the horizon, whose bend adds to the
// curvature in proportion to the outward push.
func (s *search) alongRim(l *slope, outward Direction, push, reach float64) (step Direction, concave bool) {
	tangent := Direction{-outward.V, outward.U}.times(1 / math.Sqrt(outward.dot(outward)))
	moved := s.fromCells(tangent)
	curvature := l.curvatureAlong(tangent) - push*moved.dot(moved)
	return tangent.times(stride(l.gradient.dot(tangent), curvature, reach)), curvature < level
}

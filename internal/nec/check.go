package nec

import (
	"math"
	"slices"

	"github.com/antflow/antflow/internal/maths"
)

// Check refuses what would make nec2c spin, or exhaust the memory. Its error is
// a [ShapeError].
func (d *Deck) Check() error {
	var t tally
	for i, c := range d.Cards {
		switch c.Name {
		case "GW", "GA", "GH":
			if err := checkWire(c, i+1 < len(d.Cards) && d.Cards[i+1].Name == "GC"); err != nil {
				return err
			}
			t.add(taggedWire{c.field(0), c.field(1)})
		case "GS":
			if c.field(2) <= 0 {
				return shapeErrorf(c.Origin, "the scale must be above 0")
			}
		case "SP":
			t.patches++
		case "SC":
			// The first completes the patch before it; each further one adds a patch.
			if i > 0 && d.Cards[i-1].Name == "SC" {
				t.patches++
			}
		case "SM":
			t.patches += math.Abs(c.field(0) * c.field(1))
		case "GM":
			t.move(c.field(0), c.field(1), c.field(8))
		case "GR":
			t.repeat(0, c.field(0), c.field(1)-1)
		case "GX":
			t.mirror(c.field(0), int(c.field(1)))
		}
		if t.overLimit() {
			return shapeErrorf(c.Origin, "the model has more than the %d segments allowed", maxSegments)
		}
	}
	return nil
}

// tally follows the geometry cards as NEC does, but keeps only tags and counts.
type tally struct {
	wires             []taggedWire
	segments, patches float64
}

type taggedWire struct{ tag, segments float64 }

func (w taggedWire) retagged(step float64) taggedWire {
	if w.tag != 0 {
		w.tag += step
	}
	return w
}

// overLimit counts a patch twice, as it has two currents.
func (t *tally) overLimit() bool { return t.segments+2*t.patches > maxSegments }

func (t *tally) add(w taggedWire) {
	t.wires = append(t.wires, w)
	t.segments += w.segments
}

// move takes the first wire with a tag and all wires after it, whatever their
// tags. With no copies it changes those tags.
func (t *tally) move(tagStep, copies, firstTag float64) {
	from := 0
	if firstTag != 0 {
		from = slices.IndexFunc(t.wires, func(w taggedWire) bool { return w.tag == firstTag })
	}
	switch {
	case from < 0: // nec2c refuses the card
	case copies > 0:
		t.repeat(from, tagStep, copies)
	case tagStep != 0:
		for i := from; i < len(t.wires); i++ {
			t.wires[i] = t.wires[i].retagged(tagStep)
		}
	}
}

// mirror doubles the model for each of the three digits of planes that is not 0.
func (t *tally) mirror(tagStep float64, planes int) {
	for _, digit := range []int{planes % 10, planes / 10 % 10, planes / 100} {
		if digit != 0 {
			t.repeat(0, tagStep, 1)
			tagStep *= 2
		}
	}
}

// repeat copies all patches, and the wires from an index on. It stops once the
// limit is passed.
func (t *tally) repeat(from int, tagStep, copies float64) {
	t.patches *= 1 + max(copies, 0)
	originals := t.wires[from:]
	for n := 1.0; n <= copies && len(originals) > 0 && !t.overLimit(); n++ {
		for _, w := range originals {
			t.add(w.retagged(n * tagStep))
		}
	}
}

func checkWire(c Card, tapered bool) error {
	var length, radius float64
	switch c.Name {
	case "GW":
		length = Vector{c.field(5), c.field(6), c.field(7)}.minus(Vector{c.field(2), c.field(3), c.field(4)}).length()
		radius = c.field(8)
	case "GA":
		length, radius = math.Abs(c.field(2)*maths.Radians(c.field(4)-c.field(3))), c.field(5)
	case "GH":
		radius = c.field(8)
		if c.field(2) != 0 {
			length = math.Abs(c.field(3)) * math.Hypot(1, 2*math.Pi*max(c.field(4), c.field(6))/c.field(2))
		}
	}
	switch {
	case c.field(1) < 1:
		return shapeErrorf(c.Origin, "a wire needs at least one segment")
	case !(length > 1e-12):
		return shapeErrorf(c.Origin, "the wire has no length")
	case radius < 0 || radius == 0 && !tapered:
		return shapeErrorf(c.Origin, "the wire's radius must be above 0")
	case length/c.field(1) < radius/2:
		return shapeErrorf(c.Origin, "the wire's segments are %.3g long and its radius is %.3g, but NEC models thin wires; use fewer segments or a thinner wire", length/c.field(1), radius)
	}
	return nil
}

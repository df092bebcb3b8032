// Package nec reads and writes the card decks of NEC-2 (Burke and Poggio 1981),
// with the symbols of 4nec2, and reads the listing that nec2c prints.
package nec

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Limits on a model. NEC's matrix takes 16 bytes for each pair of segments.
const (
	MaxDeckBytes   = 4 << 20
	MaxSegments    = 10_000
	MaxFrequencies = 2001
)

// Card is one line of a deck, with its symbols worked out.
type Card struct {
	Name string
	// Fields are the integers, then the reals. Those left off are 0.
	Fields []float64
	// Origin says where the card came from, for messages: "line 7", "wires[2]".
	Origin string
}

// NewCard returns a card that has no origin.
func NewCard(name string, fields ...float64) Card { return Card{Name: name, Fields: fields} }

func (c Card) field(i int) float64 {
	if i < len(c.Fields) {
		return c.Fields[i]
	}
	return 0
}

// Deck is an antenna, without the cards that ask for results.
type Deck struct {
	// Cards are the geometry, GE, and then sources, loads, networks and ground.
	Cards        []Card
	FrequencyMHz []float64
	Warnings     []string
}

// Ground is the last GN card's kind of ground.
type Ground int

// The kinds of ground.
const (
	FreeSpace Ground = iota
	PerfectGround
	RealGround
	// RadialGround is real ground with a screen of radial wires.
	RadialGround
)

// Ground says what the antenna stands over.
func (d *Deck) Ground() Ground {
	ground := FreeSpace
	for _, card := range d.Cards {
		switch {
		case card.Name != "GN":
		case card.field(0) < 0:
			ground = FreeSpace
		case card.field(0) == 1:
			ground = PerfectGround
		case card.field(1) > 0:
			ground = RadialGround
		default:
			ground = RealGround
		}
	}
	return ground
}

// Text is the deck with requests after it, as nec2c reads it. It holds numbers
// only, and nine digits keep a line within nec2c's 132 characters.
func (d *Deck) Text(requests []Card) []byte {
	text := []byte("CM Written by antflow\nCE\n")
	for _, cards := range [][]Card{d.Cards, requests} {
		for _, card := range cards {
			text = append(text, card.Name...)
			for _, v := range card.Fields {
				text = strconv.AppendFloat(append(text, ' '), v, 'g', 9, 64)
			}
			text = append(text, '\n')
		}
	}
	return append(text, "EN\n"...)
}

// ShapeError is an antenna that NEC cannot solve, though its deck is well formed.
type ShapeError struct{ Reason string }

func (e *ShapeError) Error() string { return e.Reason }

func shapeErrorf(origin, format string, args ...any) error {
	return &ShapeError{strings.TrimPrefix(origin+": ", ": ") + fmt.Sprintf(format, args...)}
}

// Check refuses what would make nec2c spin, or exhaust the memory. Its error is
// a [ShapeError].
func (d *Deck) Check() error {
	// Copies may take only some tags, so the count is kept for each tag.
	segments := map[float64]float64{}
	for i, c := range d.Cards {
		switch c.Name {
		case "GW", "GA", "GH":
			if err := checkWire(c, i+1 < len(d.Cards) && d.Cards[i+1].Name == "GC"); err != nil {
				return err
			}
			segments[c.field(0)] += c.field(1)
		case "GS":
			if c.field(2) <= 0 {
				return shapeErrorf(c.Origin, "the scale must be above 0")
			}
		case "SP":
			segments[0] += 2
		case "SM":
			segments[0] += 2 * math.Abs(c.field(0)*c.field(1))
		case "GM":
			segments = copied(segments, c.field(1), c.field(0), math.Trunc(c.field(8)))
		case "GR":
			segments = copied(segments, c.field(1)-1, c.field(0), 0)
		case "GX":
			planes := strings.Count(strconv.Itoa(int(c.field(1))), "1")
			segments = copied(segments, math.Exp2(float64(planes))-1, c.field(0), 0)
		}
		if total(segments) > MaxSegments {
			return shapeErrorf(c.Origin, "the model has more than the %d segments allowed", MaxSegments)
		}
	}
	return nil
}

func total(segments map[float64]float64) (sum float64) {
	for _, n := range segments {
		sum += n
	}
	return sum
}

// copied adds copies of the tags from firstTag on, each tagStep higher. It stops
// once the limit is passed.
func copied(segments map[float64]float64, copies, tagStep, firstTag float64) map[float64]float64 {
	out, sum := map[float64]float64{}, 0.0
	for tag, n := range segments {
		for i := 0.0; i == 0 || i <= copies && tag >= firstTag && n > 0 && sum <= MaxSegments; i++ {
			out[tag+i*tagStep] += n
			sum += n
		}
	}
	return out
}

func checkWire(c Card, tapered bool) error {
	var length, radius float64
	switch c.Name {
	case "GW":
		length = Vector{c.field(5), c.field(6), c.field(7)}.minus(Vector{c.field(2), c.field(3), c.field(4)}).length()
		radius = c.field(8)
	case "GA":
		length, radius = math.Abs(c.field(2)*(c.field(4)-c.field(3))*degree), c.field(5)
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

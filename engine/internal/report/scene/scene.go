// Package scene is a picture made of four kinds of shape, which can be saved as
// SVG, PNG or PDF. Lengths are CSS pixels, from the top left corner.
package scene

import (
	"image"
	"image/color"
	"strings"
	"unicode"
)

// Scene is a picture on white. Its shapes are painted in order.
type Scene struct {
	Title         string
	Width, Height float64
	shapes        []Shape
}

// Add paints shapes over those already there.
func (s *Scene) Add(shapes ...Shape) { s.shapes = append(s.shapes, shapes...) }

// Shape is a [Path], [Dots], a [Text] or an [Image].
type Shape interface {
	svg(*svgWriter)
	png(*pngWriter)
	pdf(*pdfWriter)
}

// Point is a position.
type Point struct{ X, Y float64 }

// Box is an upright rectangle.
type Box struct{ Left, Top, Right, Bottom float64 }

// Width is the horizontal size.
func (b Box) Width() float64 { return b.Right - b.Left }

// Height is the vertical size.
func (b Box) Height() float64 { return b.Bottom - b.Top }

// Outline returns the corners, with the first again at the end.
func (b Box) Outline() []Point {
	return []Point{{b.Left, b.Top}, {b.Right, b.Top}, {b.Right, b.Bottom}, {b.Left, b.Bottom}, {b.Left, b.Top}}
}

// Path is polylines that share a style. The zero colour paints nothing.
type Path struct {
	Lines        [][]Point
	Stroke, Fill color.NRGBA
	Width        float64
	// Dashes are the lengths of strokes and gaps in turn; none for a solid line.
	Dashes []float64
}

// Dots are filled circles.
type Dots struct {
	At     []Point
	Radius float64
	Color  color.NRGBA
}

// Anchor is the share of a text that lies before its position.
type Anchor float64

// The anchors.
const (
	Start  Anchor = 0
	Middle Anchor = 0.5
	End    Anchor = 1
)

// Text is one line, centred vertically on At.
type Text struct {
	At     Point
	Text   string
	Size   float64
	Color  color.NRGBA
	Anchor Anchor
	// AngleDeg turns it anticlockwise about At.
	AngleDeg float64
}

// baseline is how far below At the letters stand.
func (t Text) baseline() float64 { return 0.35 * t.Size }

// Image is stretched over a box.
type Image struct {
	Box    Box
	Pixels *image.Paletted
}

// OneLine replaces what XML forbids, or a single line cannot hold, by spaces.
func OneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF {
			return ' '
		}
		return r
	}, strings.ToValidUTF8(text, "\uFFFD"))
}

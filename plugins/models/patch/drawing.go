package patch

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/antflow/antflow/plugins/sdk"
)

// A point is x + iy in mm, seen from the side that radiates.
type point = complex128

func shape(layer, role string, outline ...point) sdk.Shape {
	s := sdk.Shape{Layer: layer, Role: role}
	for _, p := range outline {
		s.XMM, s.YMM = append(s.XMM, real(p)), append(s.YMM, imag(p))
	}
	return s
}

// rectangle is centred on the origin.
func rectangle(lengthMM, widthMM float64) []point {
	x, y := lengthMM/2, widthMM/2
	return []point{complex(-x, -y), complex(x, -y), complex(x, y), complex(-x, y)}
}

func disc(centre point, radiusMM float64) []point {
	outline := make([]point, 32)
	for i := range outline {
		outline[i] = centre + cmplx.Rect(radiusMM, 2*math.Pi*float64(i)/float64(len(outline)))
	}
	return outline
}

// track is the outline of a strip along a path that never doubles back.
func track(widthMM float64, path ...point) []point {
	path = slices.CompactFunc(slices.Clone(path), func(a, b point) bool { return cmplx.Abs(a-b) < 1e-9 })
	if len(path) < 2 {
		return nil
	}
	leftOf := func(i int) point {
		i = min(max(i, 0), len(path)-2)
		return cmplx.Rect(1, cmplx.Phase(path[i+1]-path[i])+math.Pi/2)
	}
	outline := make([]point, 2*len(path))
	for i, p := range path {
		before, after := leftOf(i-1), leftOf(i)
		offset := (before + after) * complex(widthMM/2/(1+real(before*cmplx.Conj(after))), 0)
		outline[i], outline[len(outline)-1-i] = p-offset, p+offset
	}
	return outline
}

// stretch is the part of a path between two distances along it.
func stretch(path []point, fromMM, toMM float64) []point {
	var part []point
	start := 0.0
	for i := range len(path) - 1 {
		length := cmplx.Abs(path[i+1] - path[i])
		if fromMM < start+length && toMM > start {
			for _, along := range []float64{max(fromMM-start, 0), min(toMM-start, length)} {
				part = append(part, path[i]+(path[i+1]-path[i])*complex(along/length, 0))
			}
		}
		start += length
	}
	return part
}

// dimension is drawn to the left of from → to.
func dimension(name string, from, to point, offsetMM float64) sdk.Dimension {
	return sdk.Dimension{Name: name, FromMM: []float64{real(from), imag(from)}, ToMM: []float64{real(to), imag(to)}, OffsetMM: offsetMM}
}

// sides marks a centred patch along its top and its right.
func sides(lengthMM, widthMM float64) []sdk.Dimension {
	corner, gap := rectangle(lengthMM, widthMM), lengthMM/8
	return []sdk.Dimension{dimension("length", corner[3], corner[2], gap), dimension("width", corner[2], corner[1], gap)}
}

// portMark marks where the source is connected.
func portMark(at point, widthMM float64) sdk.Shape {
	return shape("port", "port", disc(at, widthMM/2)...)
}

// moved maps every point of some shapes.
func moved(shapes []sdk.Shape, move func(point) point) []sdk.Shape {
	result := make([]sdk.Shape, len(shapes))
	for i, s := range shapes {
		outline := make([]point, len(s.XMM))
		for j := range outline {
			outline[j] = move(complex(s.XMM[j], s.YMM[j]))
		}
		result[i] = shape(s.Layer, s.Role, outline...)
	}
	return result
}

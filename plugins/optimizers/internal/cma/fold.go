package cma

import (
	"math"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
)

// bend is the width of the unit interval's ends that fold rounds off.
const bend = 0.05

// fold maps the whole line onto [0, 1]: the identity in the middle, a parabola
// at each end and a mirror beyond. An optimum on a bound becomes a smooth
// minimum, so no sample is repaired or penalised.
func fold(x float64) float64 {
	x = search.Reflect(x, -bend, 1+bend)
	switch {
	case x < bend:
		return (x + bend) * (x + bend) / (4 * bend)
	case x > 1-bend:
		return 1 - (1+bend-x)*(1+bend-x)/(4*bend)
	}
	return x
}

// unfold is the inverse of fold.
func unfold(u float64) float64 {
	u = search.Clamp(u, 0, 1)
	switch {
	case u < bend:
		return math.Sqrt(4*bend*u) - bend
	case u > 1-bend:
		return 1 + bend - math.Sqrt(4*bend*(1-u))
	}
	return u
}

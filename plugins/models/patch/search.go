package patch

import "math"

// boundary bisects between a point where a condition holds and one where it
// does not.
func boundary(holds func(float64) bool, inside, outside float64) float64 {
	for range 30 {
		if middle := (inside + outside) / 2; holds(middle) {
			inside = middle
		} else {
			outside = middle
		}
	}
	return inside
}

// minimum is a golden-section search.
func minimum(f func(float64) float64, from, to float64) float64 {
	left, right := to-(to-from)/math.Phi, from+(to-from)/math.Phi
	atLeft, atRight := f(left), f(right)
	for range 32 {
		if atLeft < atRight {
			to, right, atRight = right, left, atLeft
			left = to - (to-from)/math.Phi
			atLeft = f(left)
		} else {
			from, left, atLeft = left, right, atRight
			right = from + (to-from)/math.Phi
			atRight = f(right)
		}
	}
	return (from + to) / 2
}

package search

import "math"

// Clamp moves x to the nearest bound if it is outside. NaN goes to low.
func Clamp(x, low, high float64) float64 {
	if x > high {
		return high
	}
	if x >= low {
		return x
	}
	return low
}

// Reflect folds x back between the bounds, as between two mirrors.
func Reflect(x, low, high float64) float64 {
	if x >= low && x <= high {
		return x
	}
	width := high - low
	offset := math.Mod(math.Abs(x-low), 2*width)
	return Clamp(low+min(offset, 2*width-offset), low, high)
}

// Midway replaces an x that is outside by the point midway between its parent
// and the bound that it crossed.
func Midway(x, parent, low, high float64) float64 {
	if x < low {
		return (parent + low) / 2
	}
	if x > high {
		return (parent + high) / 2
	}
	return x
}

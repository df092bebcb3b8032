package annealing

import (
	"math"
	"slices"
)

// Seen remembers recent designs in a fixed space, so that walks spend nothing
// on a design twice and cannot fall back into a minimum that they have left.
// The zero value is empty.
type Seen struct{ buckets [1 << 16][4]uint64 }

// add stores a fingerprint, in place of the oldest in its bucket, and reports
// whether it is new.
func (s *Seen) add(hash uint64) bool {
	bucket := s.buckets[hash%uint64(len(s.buckets))][:]
	if slices.Contains(bucket, hash) {
		return false
	}
	copy(bucket[1:], bucket)
	bucket[0] = hash
	return true
}

func fingerprint(point []float64) (hash uint64) {
	for i, x := range point {
		hash ^= mark(i, x)
	}
	return hash
}

// mark hashes one variable's value with the SplitMix64 finaliser.
func mark(i int, x float64) uint64 {
	h := math.Float64bits(x) + uint64(i+1)*0x9e3779b97f4a7c15
	h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>27) * 0x94d049bb133111eb
	return h ^ h>>31
}

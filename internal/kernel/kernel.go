// Package kernel holds the inner loops of array patterns, each in Go, AVX2 and
// AVX-512. The widest that the processor has is chosen at start. All give the
// same bits, so a result does not depend on which one ran.
package kernel

// The generator imports this package, which builds without its output under purego.
//go:generate go run -tags purego ./gen -out kernels_amd64.s -stubs stubs_amd64.go -pkg kernel

// A Set is every kernel for one instruction set.
type Set struct {
	// Name is "go", "avx2" or "avx512".
	Name        string
	field       func(*Table, []Source)
	combField   func(*Table, *Comb)
	cells       func(t *Table, h1, h2 float64)
	planeField  func(*Table, []PlaneSource)
	addWave     func(row, at []float64, amplitude, path, phase float64)
	addProducts func(grid, across, down []float64, width, height, count int)
}

// Sets returns those that this processor can run, the widest last.
func Sets() []Set {
	return append([]Set{{"go", fieldGo, combFieldGo, cellsGo, planeFieldGo, addWaveGo, addProductsGo}}, vectorSets()...)
}

var active = Sets()[len(Sets())-1]

// Use switches to a set until restore is called. It serves tests and benchmarks,
// and must not be called while a kernel runs.
func Use(s Set) (restore func()) {
	before := active
	active = s
	return func() { active = before }
}

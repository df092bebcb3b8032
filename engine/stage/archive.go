package stage

import (
	"math"
	"slices"

	"github.com/antflow/antflow/internal/pareto"
)

// frontSize is how many designs a front holds at most.
const frontSize = 200

// archive is the feasible designs that no other dominates.
type archive struct{ rows []*row }

func (a *archive) offer(r *row) {
	for _, kept := range a.rows {
		if pareto.Dominates(kept.Objectives, r.Objectives) || slices.Equal(kept.Objectives, r.Objectives) {
			return
		}
	}
	a.rows = slices.DeleteFunc(a.rows, func(kept *row) bool { return pareto.Dominates(r.Objectives, kept.Objectives) })
	// Room to spare keeps a design that was thinned out from letting in worse.
	if a.rows = append(a.rows, r.detached()); len(a.rows) > 3*frontSize {
		a.rows = thin(a.rows, a.objectives(), 2*frontSize)
	}
}

func (a *archive) objectives() [][]float64 {
	points := make([][]float64, len(a.rows))
	for i, r := range a.rows {
		points[i] = r.Objectives
	}
	return points
}

// thin drops the items whose points are most crowded, one at a time. It changes
// both slices.
func thin[T any](items []T, points [][]float64, size int) []T {
	for len(items) > size {
		crowding := pareto.Crowding(points)
		i := slices.Index(crowding, slices.Min(crowding))
		items, points = slices.Delete(items, i, i+1), slices.Delete(points, i, i+1)
	}
	return items
}

// settle brings the front to its final size and order.
func (a *archive) settle() {
	a.rows = thin(a.rows, a.objectives(), frontSize)
	slices.SortFunc(a.rows, func(x, y *row) int { return slices.Compare(x.Objectives, y.Objectives) })
}

// compromise is the design nearest to the ideal point, with each objective
// scaled to the front's extent.
func (a *archive) compromise() (nearest *row) {
	scale, least := extentOf(a.objectives()), math.Inf(1)
	for _, r := range a.rows {
		distance := 0.0
		for _, x := range scale.normalise(r.Objectives) {
			distance += x * x
		}
		if distance < least || nearest == nil {
			nearest, least = r, distance
		}
	}
	return nearest
}

// extent is the box around a front.
type extent struct{ low, high []float64 }

func extentOf(points [][]float64) extent {
	e := extent{slices.Clone(points[0]), slices.Clone(points[0])}
	for _, point := range points {
		for k, x := range point {
			e.low[k], e.high[k] = min(e.low[k], x), max(e.high[k], x)
		}
	}
	return e
}

func (e extent) normalise(point []float64) []float64 {
	scaled := make([]float64, len(point))
	for k, x := range point {
		if scaled[k] = x - e.low[k]; e.high[k] > e.low[k] {
			scaled[k] /= e.high[k] - e.low[k]
		}
	}
	return scaled
}

// hypervolume is the share that points dominate of the box, widened by a tenth
// on its bad side so that the front's ends count.
func (e extent) hypervolume(points [][]float64) float64 {
	const reference = 1.1
	scaled := make([][]float64, len(points))
	for i, point := range points {
		scaled[i] = e.normalise(point)
	}
	// The cost grows steeply past three objectives.
	if objectives := len(e.low); objectives > 3 {
		scaled = thin(scaled, slices.Clone(scaled), max(10, 240/objectives))
	}
	return pareto.Hypervolume(scaled, slices.Repeat([]float64{reference}, len(e.low))) / math.Pow(reference, float64(len(e.low)))
}

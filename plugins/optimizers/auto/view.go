package auto

import (
	"math"
	"slices"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

// shortestList is the least length at which a list is taken to have a shape.
const shortestList = 4

// view is a smaller problem whose designs are designs of the real one. A list
// parameter usually samples something along a line, so its best value is often
// symmetric or smooth, and far cheaper to find as such.
type view struct {
	space   *search.Space
	assumed shape
	// blends gives each real variable from the view's.
	blends []blend
	// nearest gives each of the view's variables from the real ones.
	nearest []int
}

// blend is variable from, moved by share towards the next.
type blend struct {
	from  int
	share float64
}

// shape says what a view assumes of each list.
type shape struct {
	mirrored bool
	// knots, unless 0, is how many points a list of reals is interpolated from.
	knots int
	// level, if it has a Count, is a list whose members are all the same.
	level sdk.List
}

func newView(whole *search.Space, assumed shape) *view {
	v := &view{assumed: assumed}
	problem := whole.Problem
	problem.Variables, problem.Lists, problem.Start = nil, nil, nil
	lists := make(map[int]sdk.List)
	for _, list := range whole.Lists {
		if list.Count > 0 {
			lists[list.First] = list
		}
	}
	for first := 0; first < whole.Dim(); {
		list := lists[first]
		list.First, list.Count = first, max(1, list.Count)
		v.addList(&problem, whole.Variables[first:first+list.Count], list)
		first += list.Count
	}
	v.space = search.NewSpace(problem)
	return v
}

// freezeDiscrete returns the view in which only the reals of a design vary.
func freezeDiscrete(whole *search.Space, design []float64) *view {
	problem := whole.Problem
	problem.Variables = slices.Clone(problem.Variables)
	for i := range problem.Variables {
		if v := &problem.Variables[i]; v.Kind != sdk.Real {
			v.Min, v.Max = design[i], design[i]
		}
	}
	return newView(search.NewSpace(problem), shape{})
}

// addList adds to the view's problem what stands for one real list, which may
// be a single variable.
func (v *view) addList(problem *sdk.Problem, variables []sdk.Variable, list sdk.List) {
	assumed := v.assumed
	if !alike(variables) || list.Count < shortestList {
		assumed = shape{}
	}
	if list.Ones == 1 || list.Ones%2 == 1 && list.Count%2 == 0 {
		assumed.mirrored = false
	}
	length := list.Count
	reduced := sdk.List{First: len(problem.Variables), Ones: list.Ones}
	if assumed.mirrored {
		length, reduced.Ones = (list.Count+1)/2, list.Ones/2
	}
	places := knotPlaces(length, length, false)
	if assumed.level == list {
		places = places[:1]
	} else if variables[0].Kind == sdk.Real && assumed.knots > 0 {
		places = knotPlaces(length, min(length, assumed.knots), assumed.mirrored)
	}
	for _, place := range places {
		problem.Variables = append(problem.Variables, variables[place])
		v.nearest = append(v.nearest, list.First+place)
	}
	reduced.Count = len(places)
	if assumed.mirrored && list.Ones > 0 && list.Count%2 == 1 {
		// The middle one has no twin, so the parity of the count decides it.
		middle := &problem.Variables[len(problem.Variables)-1]
		middle.Min, middle.Max = float64(list.Ones%2), float64(list.Ones%2)
		reduced.Count--
	}
	problem.Lists = append(problem.Lists, reduced)
	v.interpolate(reduced.First, places, length)
	for i := length; i < list.Count; i++ {
		v.blends = append(v.blends, v.blends[list.First+list.Count-1-i])
	}
}

// interpolate adds the blends of so many real variables. Those at places are
// the view's own, from first on.
func (v *view) interpolate(first int, places []int, length int) {
	knot := 0
	for i := range length {
		if knot+1 < len(places) && i == places[knot+1] {
			knot++
		}
		b := blend{from: first + knot}
		if knot+1 < len(places) {
			b.share = float64(i-places[knot]) / float64(places[knot+1]-places[knot])
		}
		v.blends = append(v.blends, b)
	}
}

func alike(variables []sdk.Variable) bool {
	first := variables[0]
	for _, v := range variables {
		if v.Kind != first.Kind || v.Min != first.Min || v.Max != first.Max {
			return false
		}
	}
	return true
}

// knotPlaces spreads knots over a list, or over the first half of a mirrored
// one. They crowd towards the ends, as interpolation nodes should.
func knotPlaces(length, knots int, half bool) []int {
	places := make([]int, knots)
	for k := 1; k < knots; k++ {
		angle := math.Pi * float64(k) / float64(knots-1)
		share := (1 - math.Cos(angle)) / 2
		if half {
			share = 1 - math.Cos(angle/2)
		}
		places[k] = k + int(math.Round(share*float64(length-knots)))
	}
	return places
}

// size is the number of variables that a search of the view has to find.
func (v *view) size() int { return len(v.space.Free) }

// expand writes the real design that one of the view's stands for.
func (v *view) expand(whole, point []float64) {
	for i, b := range v.blends {
		whole[i] = point[b.from]
		if b.share > 0 {
			from, to := point[b.from], point[b.from+1]
			whole[i] = search.Clamp(from*(1-b.share)+to*b.share, min(from, to), max(from, to))
		}
	}
}

// reduce returns a design of the view that is like a real one.
func (v *view) reduce(whole []float64) []float64 {
	point := make([]float64, len(v.nearest))
	for i, from := range v.nearest {
		point[i] = whole[from]
	}
	v.space.Snap(point)
	return point
}

package chart

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"

	"github.com/antflow/antflow/engine/internal/report/scene"
	"github.com/antflow/antflow/plugins/sdk"
)

// mostElements is how many a planar layout draws before it is thinned.
const mostElements = 16384

const amplitudeLabel = "Amplitude"

var offColor = rgb(0xd5dae1)

// Layout draws an array's amplitudes, and its phases if they differ.
func Layout(l sdk.Layout, o Options) ([]*Chart, error) {
	if err := sameLength("the layout", l.XWl, true, l.YWl, l.Amplitude, l.PhaseDeg); err != nil {
		return nil, err
	}
	if len(l.Amplitude) == 0 {
		l.Amplitude = slices.Repeat([]float64{1}, len(l.XWl))
	}
	draw := planarLayout
	if len(l.YWl) == 0 {
		draw = linearLayout
	}
	amplitudes, err := draw(l, amplitudeLabel, l.Amplitude, o)
	if err != nil {
		return nil, err
	}
	if spanOf(l.PhaseDeg...).size() == 0 {
		return []*Chart{amplitudes}, nil
	}
	o.Title, o.Limits = o.Title+", phase", nil
	phases, err := draw(l, "Phase (°)", l.PhaseDeg, o)
	if err != nil {
		return nil, err
	}
	phases.View = "phase"
	return []*Chart{amplitudes, phases}, nil
}

func linearLayout(l sdk.Layout, label string, values []float64, o Options) (*Chart, error) {
	on, off := sdk.Series{Style: "stems"}, sdk.Series{Style: "points"}
	for i, x := range l.XWl {
		if l.Amplitude[i] == 0 {
			off.X, off.Y = append(off.X, x), append(off.Y, 0)
		} else {
			on.X, on.Y = append(on.X, x), append(on.Y, values[i])
		}
	}
	plot := sdk.Plot{XLabel: "Position (λ)", YLabel: label, Series: []sdk.Series{on}}
	if label == amplitudeLabel && spanOf(on.Y...).size() > 0 {
		plot.Title = o.Title + ": amplitude taper"
	}
	if len(off.X) > 0 {
		on.Name, off.Name = fmt.Sprintf("%d on", len(on.X)), fmt.Sprintf("%d off", len(off.X))
		plot.Series = []sdk.Series{on, off}
	}
	charts, err := Plot(plot, o)
	if err != nil {
		return nil, err
	}
	return charts[0], nil
}

func planarLayout(l sdk.Layout, label string, values []float64, o Options) (*Chart, error) {
	all := shown(len(l.XWl), func(i int) bool { return usable(l.XWl[i]) && usable(l.YWl[i]) && usable(values[i]) })
	if len(all) == 0 {
		return nil, errEmpty
	}
	var xs, ys, levels span
	on := 0
	for _, i := range all {
		xs.include(l.XWl[i])
		ys.include(l.YWl[i])
		if l.Amplitude[i] != 0 {
			levels.include(values[i])
			on++
		}
	}
	graded := levels.size() > 0
	keys := []key{{fmt.Sprintf("%d on", on), "points", pen{color: seriesColor(0)}}}
	if on < len(all) {
		keys = append(keys, key{fmt.Sprintf("%d off", len(all)-on), "points", pen{color: offColor}})
	}
	c := newChart(o.Title, keys)
	room := cmp.Or(max(xs.size(), ys.size())/(1+math.Sqrt(float64(len(all)))), 1)
	f := c.trueFrame(linearAxis("x (λ)", spanOf(xs.low-room, xs.high+room)), linearAxis("y (λ)", spanOf(ys.low-room, ys.high+room)))
	c.axes(f)
	z := roundedAxis(label, levels)
	if graded {
		c.colorBar(f, z)
	}
	position := func(i int) scene.Point { return f.at(l.XWl[i], l.YWl[i]) }
	all = thinCloud(all, position, mostElements)
	radius := min(max(0.4*closest(positions(all, position)), 1), 12)
	var groups []scene.Dots
	for _, i := range all {
		paint := seriesColor(0)
		if l.Amplitude[i] == 0 {
			paint = offColor
		} else if graded {
			paint = scaleColors()[shade(z, values[i])].(color.NRGBA)
		}
		n := slices.IndexFunc(groups, func(d scene.Dots) bool { return d.Color == paint })
		if n < 0 {
			n = len(groups)
			groups = append(groups, scene.Dots{Radius: radius, Color: paint})
		}
		groups[n].At = append(groups[n].At, position(i))
	}
	for _, dots := range groups {
		c.Add(dots)
	}
	c.trace("", thinCloud(all, position, o.Points), position, quantity{"Index", func(i int) any { return i }},
		numbers("x (λ)", l.XWl), numbers("y (λ)", l.YWl), numbers(label, values))
	return c, nil
}

// closest is the least distance from some of the points to any other.
func closest(points []scene.Point) float64 {
	least := math.Inf(1)
	for i := 0; i < len(points); i += len(points)/64 + 1 {
		for _, other := range points {
			if dx, dy := points[i].X-other.X, points[i].Y-other.Y; dx != 0 || dy != 0 {
				least = min(least, dx*dx+dy*dy)
			}
		}
	}
	return math.Sqrt(least)
}

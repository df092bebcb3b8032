package array

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/antflow/antflow/plugins/sdk"
)

type generalInputs struct {
	XWl        []float64        `antflow:"x_wl" example:"[0, 0.6, 0.3]" help:"Position of each element along x, the azimuth axis; a table's column will do."`
	YWl        []float64        `antflow:"y_wl" example:"[0, 0, 0.5]" help:"Position of each element along y, the elevation axis; all 0 if left out."`
	Rings      []ringOfElements `antflow:"rings" help:"In place of x_wl and y_wl: concentric rings, numbered ring by ring, anticlockwise."`
	Triangular *triangularGrid  `antflow:"triangular" help:"In place of x_wl and y_wl: a triangular grid, numbered row by row."`
	excitationInputs
}

type ringOfElements struct {
	RadiusWl  float64 `antflow:"radius_wl,required" min:"0" help:"Radius; 0, with a count of 1, is an element at the centre."`
	Count     int     `antflow:"count,required" min:"1" max:"65536" help:"Number of evenly spaced elements."`
	OffsetDeg float64 `antflow:"offset_deg" help:"Angle of the first element from the x axis."`
}

type triangularGrid struct {
	Rows         int     `antflow:"rows,required" min:"1" max:"1024" help:"Number of rows; every second one is shifted by half a spacing."`
	Columns      int     `antflow:"columns,required" min:"1" max:"1024" help:"Number of elements in a row."`
	SpacingWl    float64 `antflow:"spacing_wl" default:"0.5" min:"0" help:"Distance between neighbours in a row."`
	RowSpacingWl float64 `antflow:"row_spacing_wl" min:"0" help:"Distance between rows; 0 makes the triangles equilateral."`
}

var generalModel = sdk.Model[generalInputs, scanOutputs]{
	Info: sdk.Info{
		Name:    "array",
		Version: "1.0.0",
		Help: "An array with elements anywhere in a plane, over a set of scan directions.\n\n" +
			"Give the positions as coordinates, rings or a triangular grid. A direction has u = cos(el)·sin(az) and v = sin(el).",
	},
	Check: func(in generalInputs, setup sdk.Setup) error { return checkScan(&in, setup) },
	Prepare: func(_ generalInputs, setup sdk.Setup) (sdk.Evaluator[generalInputs, scanOutputs], error) {
		w := &scanWorker{setup: setup}
		return func(ctx context.Context, in generalInputs, call *sdk.Call) (scanOutputs, error) {
			return w.evaluate(ctx, &in, call)
		}, nil
	},
}

func (*generalInputs) positionInputs() []string {
	return []string{"x_wl", "y_wl", "rings", "triangular"}
}

func (in *generalInputs) positions() (x, y []float64, _ error) {
	listed, ringed, gridded := len(in.XWl)+len(in.YWl) > 0, len(in.Rings) > 0, in.Triangular != nil
	switch {
	case listed && !ringed && !gridded:
		return in.listedPositions()
	case ringed && !listed && !gridded:
		return in.ringPositions()
	case gridded && !listed && !ringed:
		g := in.Triangular
		if g.SpacingWl <= 0 {
			return nil, nil, sdk.Invalid("spacing_wl must be above 0")
		}
		return gridPositions("triangular", g.Rows, g.Columns, g.SpacingWl, cmp.Or(g.RowSpacingWl, g.SpacingWl*math.Sqrt(3)/2), 0.5)
	}
	return nil, nil, sdk.BadInput("x_wl", "give the positions in exactly one way: x_wl and y_wl, rings, or triangular")
}

func (in *generalInputs) listedPositions() (x, y []float64, _ error) {
	x, y = slices.Clone(in.XWl), slices.Clone(in.YWl)
	if len(y) == 0 {
		y = make([]float64, len(x))
	}
	switch {
	case len(x) != len(y):
		return nil, nil, sdk.BadInput("y_wl", "has %d values and x_wl has %d; give both for each element", len(y), len(x))
	case len(x) > maxElements:
		return nil, nil, tooManyElements("x_wl", len(x))
	}
	return x, y, cmp.Or(checkFilled("x_wl", x), checkFilled("y_wl", y))
}

func (in *generalInputs) ringPositions() (x, y []float64, _ error) {
	var total int
	for _, ring := range in.Rings {
		total += ring.Count
	}
	if total > maxElements {
		return nil, nil, tooManyElements("rings", total)
	}
	for _, ring := range in.Rings {
		for n := range ring.Count {
			sin, cos := math.Sincos(2 * math.Pi * (float64(n)/float64(ring.Count) + ring.OffsetDeg/360))
			x, y = append(x, ring.RadiusWl*cos), append(y, ring.RadiusWl*sin)
		}
	}
	return x, y, nil
}

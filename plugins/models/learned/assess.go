package learned

import (
	"math"
	"slices"

	"github.com/antflow/antflow/plugins/sdk"
)

type errorSize struct {
	RMS float64 `antflow:"rms" help:"Root mean square error."`
	Max float64 `antflow:"max" help:"Largest error."`
}

type errorReport struct {
	RMS            float64              `antflow:"rms" help:"Root mean square error over all outputs: on the test table if there is one, else cross-validated, else held out, else on the training rows."`
	Max            float64              `antflow:"max" help:"Largest error, on the same rows as rms."`
	ByOutput       map[string]errorSize `antflow:"by_output" help:"The same two figures for each output."`
	CrossValidated *errorSize           `antflow:"cross_validated" help:"Each row predicted by a model trained on the other folds."`
	HeldOut        *errorSize           `antflow:"held_out" help:"On the held-out rows, or on the test table."`
	Training       errorSize            `antflow:"training" help:"On the rows trained on. Far below the others, it shows overfitting."`
}

// assessment is predictions of rows that were trained on, and of rows that
// were not.
type assessment struct {
	outputs                           []column
	training, heldOut, crossValidated []prediction
	// tested is set when heldOut is the user's own test table.
	tested bool
}

// fairest returns the predictions that say most about new designs.
func (a assessment) fairest() (rows []prediction, name string) {
	switch {
	case a.tested:
		return a.heldOut, "test table"
	case len(a.crossValidated) > 0:
		return a.crossValidated, "cross-validated"
	case len(a.heldOut) > 0:
		return a.heldOut, "held out"
	}
	return a.training, "training rows"
}

// each visits every value of the output with this key, or of all for "".
func (a assessment) each(rows []prediction, key string, visit func(c *column, truth, predicted float64)) {
	for k := range a.outputs {
		if c := &a.outputs[k]; key == "" || c.key() == key {
			for _, row := range rows {
				visit(c, row.truth[k], row.predicted[k])
			}
		}
	}
}

func (a assessment) size(rows []prediction, key string) *errorSize {
	if len(rows) == 0 {
		return nil
	}
	var squares, count, largest float64
	a.each(rows, key, func(_ *column, truth, predicted float64) {
		miss := math.Abs(predicted - truth)
		squares += miss * miss
		count++
		largest = max(largest, miss)
	})
	return &errorSize{RMS: math.Sqrt(squares / count), Max: largest}
}

func (a assessment) report() errorReport {
	rows, _ := a.fairest()
	overall := a.size(rows, "")
	report := errorReport{
		RMS: overall.RMS, Max: overall.Max, ByOutput: map[string]errorSize{},
		CrossValidated: a.size(a.crossValidated, ""), HeldOut: a.size(a.heldOut, ""), Training: *a.size(a.training, ""),
	}
	for _, key := range keys(a.outputs) {
		report.ByOutput[key] = *a.size(rows, key)
	}
	return report
}

// axis returns how values are drawn. Outputs that are alike share their own
// unit; others are each scaled to their range.
func (a assessment) axis() (place func(c *column, x float64) float64, unit string) {
	first := a.outputs[0]
	unlike := slices.ContainsFunc(a.outputs, func(c column) bool {
		otherScale := c.Scale > 3*first.Scale || first.Scale > 3*c.Scale
		apart := c.Min > first.Max || c.Max < first.Min
		return c.key() != first.key() && (c.Unit != first.Unit || otherScale || apart)
	})
	if unlike {
		return func(c *column, x float64) float64 {
			if c.Max == c.Min {
				return 0
			}
			return 100 * (x - c.Min) / (c.Max - c.Min)
		}, " (% of range)"
	}
	if first.Unit != "" {
		unit = " (" + first.Unit + ")"
	}
	return func(_ *column, x float64) float64 { return x }, unit
}

func (a assessment) fitPlot() sdk.Plot {
	const maxPoints = 2000
	rows, name := a.fairest()
	place, unit := a.axis()
	plot := sdk.Plot{Title: "Predicted against true, " + name, XLabel: "True" + unit, YLabel: "Predicted" + unit}
	low, high := math.Inf(1), math.Inf(-1)
	stride, seen := 1+len(rows)*len(a.outputs)/maxPoints, 0
	for _, key := range keys(a.outputs) {
		series := sdk.Series{Name: key, Style: "points"}
		a.each(rows, key, func(c *column, truth, predicted float64) {
			low, high = min(low, place(c, truth)), max(high, place(c, truth))
			seen++
			if seen%stride == 0 {
				series.X = append(series.X, place(c, truth))
				series.Y = append(series.Y, place(c, predicted))
			}
		})
		plot.Series = append(plot.Series, series)
	}
	plot.Series = append(plot.Series, sdk.Series{Name: "exact", Style: "dashed", X: []float64{low, high}, Y: []float64{low, high}})
	return plot
}

func (a assessment) histogram() sdk.Plot {
	// An odd number puts one bin on zero.
	const bins = 21
	rows, name := a.fairest()
	place, unit := a.axis()
	plot := sdk.Plot{Title: "Errors, " + name, XLabel: "Predicted − true" + unit, YLabel: "Count"}
	reach := 0.0
	a.each(rows, "", func(c *column, truth, predicted float64) {
		reach = max(reach, math.Abs(place(c, predicted)-place(c, truth)))
	})
	if reach == 0 {
		reach = 1
	}
	width := 2 * reach / (bins - 1)
	for _, key := range keys(a.outputs) {
		series := sdk.Series{Name: key, Style: "bars", X: make([]float64, bins), Y: make([]float64, bins)}
		for bin := range series.X {
			series.X[bin] = float64(bin-bins/2) * width
		}
		a.each(rows, key, func(c *column, truth, predicted float64) {
			if bin := math.Round((place(c, predicted)-place(c, truth))/width) + bins/2; bin >= 0 && bin < bins {
				series.Y[int(bin)]++
			}
		})
		plot.Series = append(plot.Series, series)
	}
	return plot
}

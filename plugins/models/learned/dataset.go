package learned

import (
	"slices"

	"github.com/antflow/antflow/plugins/sdk"
)

// dataset is the usable rows of a table, scaled.
type dataset struct {
	inputs, outputs   []column
	features, targets [][]float64
	// truth holds the outputs as they were given.
	truth [][]float64
	// places holds each row's index in the table.
	places  []int
	skipped int
}

const minRows = 3

func newDataset(table sdk.Table, inputNames, outputNames []string) (*dataset, error) {
	inputs, err := findColumns(table, inputNames, "inputs")
	if err != nil {
		return nil, err
	}
	outputs, err := findColumns(table, outputNames, "outputs")
	if err != nil {
		return nil, err
	}
	columns := slices.Concat(inputs, outputs)
	rows, _, length, err := completeRows(table, columns, "data")
	if err != nil {
		return nil, err
	}
	if len(rows) < minRows {
		return nil, sdk.BadInput("data", "only %d of the %d rows have every input and output; training needs at least %d", len(rows), length, minRows)
	}
	cells, seen := make([]any, len(rows)), map[string]bool{}
	for k := range columns {
		for i, row := range rows {
			cells[i] = row[k]
		}
		attribute := "inputs"
		if k >= len(inputs) {
			attribute = "outputs"
		}
		if seen[columns[k].Name] {
			return nil, sdk.BadInput(attribute, "column %q is named twice; name it once, as an input or an output", columns[k].Name)
		}
		seen[columns[k].Name] = true
		if err := columns[k].measure(cells, k < len(inputs)); err != nil {
			return nil, sdk.BadInput(attribute, "%v", err)
		}
	}
	return readDataset(table, columns[:len(inputs)], columns[len(inputs):], "data")
}

// readDataset scales a table by columns that have been measured.
func readDataset(table sdk.Table, inputs, outputs []column, attribute string) (*dataset, error) {
	columns := slices.Concat(inputs, outputs)
	rows, places, length, err := completeRows(table, columns, attribute)
	if err != nil {
		return nil, err
	}
	d := &dataset{inputs: inputs, outputs: outputs, places: places, skipped: length - len(rows)}
	for i, row := range rows {
		scaled, truth := make([]float64, 0, countFeatures(columns)), make([]float64, len(outputs))
		for k := range columns {
			var ok bool
			if scaled, ok = columns[k].appendFeatures(scaled, row[k]); !ok {
				return nil, sdk.BadInput(attribute, "row %d has %v in column %q, unlike any row trained on; mend or remove it",
					places[i]+1, row[k], columns[k].Name)
			}
			if k >= len(inputs) {
				truth[k-len(inputs)], _ = number(row[k])
			}
		}
		split := len(scaled) - len(outputs)
		d.features = append(d.features, scaled[:split])
		d.targets = append(d.targets, scaled[split:])
		d.truth = append(d.truth, truth)
	}
	return d, nil
}

func (d *dataset) warn(call *sdk.Call) {
	if d.skipped > 0 {
		call.Warn("%d of %d rows failed or have an empty cell, and were skipped", d.skipped, d.skipped+len(d.features))
	}
	for _, c := range d.inputs {
		if len(c.Categories) == 0 && c.Scale == 0 {
			call.Warn("input %q is %g in every row, so its effect cannot be learnt", c.Name, c.Min)
		}
	}
}

// without returns the scaled rows but for those left out, which are in order.
func (d *dataset) without(leftOut []int) (features, targets [][]float64) {
	for i := range d.features {
		if _, out := slices.BinarySearch(leftOut, i); !out {
			features = append(features, d.features[i])
			targets = append(targets, d.targets[i])
		}
	}
	return features, targets
}

func (d *dataset) allRows() []int {
	rows := make([]int, len(d.features))
	for i := range rows {
		rows[i] = i
	}
	return rows
}

// predict returns a learner's answers for some rows.
func (d *dataset) predict(l learner, rows []int) []prediction {
	predict, predictions := l.predictor(), make([]prediction, len(rows))
	for n, i := range rows {
		values := make([]float64, len(d.outputs))
		predict(d.features[i], values, nil)
		for k := range values {
			values[k] = d.outputs[k].unscaled(values[k])
		}
		predictions[n] = prediction{truth: d.truth[i], predicted: values}
	}
	return predictions
}

// prediction is one row's outputs, in their own units.
type prediction struct{ truth, predicted []float64 }

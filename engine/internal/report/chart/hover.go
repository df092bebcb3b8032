package chart

import (
	"encoding/json"
	"math"
	"strconv"

	"github.com/antflow/antflow/engine/internal/report/scene"
)

// Hover is what a page shows under the pointer. It holds true samples, never
// values read back from the picture.
type Hover struct {
	Traces []hoverTrace `json:"traces,omitempty"`
	Grid   *hoverGrid   `json:"grid,omitempty"`
}

// hoverTrace is samples at the pixels X, Y.
type hoverTrace struct {
	Name   string       `json:"name"`
	X      []int        `json:"x"`
	Y      []int        `json:"y"`
	Fields []hoverField `json:"fields"`
}

// hoverGrid is samples at every crossing of the pixels X and Y. Its fields are a
// value for each X, a value for each Y, and the rows of values.
type hoverGrid struct {
	X      []int         `json:"x"`
	Y      []int         `json:"y"`
	Fields [3]hoverField `json:"fields"`
}

// hoverField is one quantity: a number, a string or nil for each sample.
type hoverField struct {
	Label  string `json:"label"`
	Values []any  `json:"values"`
}

// quantity gives a field's value at an index into the figure's own lists.
type quantity struct {
	label string
	at    func(i int) any
}

func numbers(label string, values []float64) quantity {
	return quantity{label, func(i int) any { return reading(values[i]) }}
}

func reading(v float64) any {
	if !usable(v) {
		return nil
	}
	if v == math.Trunc(v) && math.Abs(v) < 1e15 {
		return int64(v)
	}
	return json.Number(strconv.FormatFloat(v, 'g', 5, 64))
}

// trace makes the samples at the given indices answer to the pointer.
func (c *Chart) trace(name string, indices []int, position func(i int) scene.Point, quantities ...quantity) {
	if len(indices) == 0 {
		return
	}
	t := hoverTrace{Name: name, Fields: make([]hoverField, len(quantities))}
	for _, i := range indices {
		at := position(i)
		t.X = append(t.X, int(math.Round(at.X)))
		t.Y = append(t.Y, int(math.Round(at.Y)))
		for j, q := range quantities {
			t.Fields[j] = hoverField{q.label, append(t.Fields[j].Values, q.at(i))}
		}
	}
	c.Hover.Traces = append(c.Hover.Traces, t)
}

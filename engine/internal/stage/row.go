package stage

import (
	"math"
	"slices"

	"github.com/antflow/antflow/engine/internal/eval"
	"github.com/antflow/antflow/plugins/sdk"
)

// row is one evaluation.
type row struct {
	point []float64
	// Result has maximised objectives negated.
	sdk.Result
	// reason says why a design has no values.
	reason string
	// stops is set for a feasible design that meets stop_when.
	stops  bool
	values []any
}

// layout gives the rows of a log their meaning. It and the codec's encoding
// are part of the run database's format.
type layout struct {
	// Trial tells the searches of a compare stage apart.
	Trial      string     `json:"trial,omitempty"`
	Space      eval.Space `json:"space"`
	Objectives []string   `json:"objectives"`
	Maximized  []bool     `json:"maximized"`
	Margins    []string   `json:"margins"`
	Values     []string   `json:"values"`
}

func (l *layout) newRows(count int) []row {
	objectives, numbers := len(l.Objectives), len(l.Objectives)+len(l.Margins)
	rows, cells, values := make([]row, count), make([]float64, count*numbers), make([]any, count*len(l.Values))
	for i := range rows {
		rows[i].Objectives = cells[:objectives:objectives]
		rows[i].Margins = cells[objectives:numbers:numbers]
		cells = cells[numbers:]
		rows[i].values, values = values[:len(l.Values):len(l.Values)], values[len(l.Values):]
	}
	return rows
}

// reject marks a design as having no values, so that it ranks last.
func (r *row) reject(status sdk.Status, reason string) {
	r.Status, r.reason, r.stops = status, reason, false
	for i := range r.Objectives {
		r.Objectives[i] = math.Inf(1)
	}
	for i := range r.Margins {
		r.Margins[i] = math.Inf(-1)
	}
	clear(r.values)
}

var statusNames = [...]string{sdk.StatusOK: "ok", sdk.StatusInvalid: "invalid", sdk.StatusFailed: "failed"}

// signed returns an objective as the user wrote it.
func signed(x float64, maximized bool) float64 {
	if maximized {
		return 0 - x
	}
	return x
}

// detached copies what a search keeps of a row, so that its batch can be freed.
func (r *row) detached() *row {
	return &row{point: slices.Clone(r.point), stops: r.stops, Result: sdk.Result{Objectives: slices.Clone(r.Objectives), Margins: slices.Clone(r.Margins)}}
}

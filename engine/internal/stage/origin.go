package stage

import (
	"strings"

	"github.com/antflow/antflow/engine/internal/eval"
	"github.com/antflow/antflow/engine/internal/expr"
	"github.com/antflow/antflow/engine/result"
	"github.com/antflow/antflow/internal/maths"
	"github.com/antflow/antflow/internal/schema"
	"github.com/antflow/antflow/internal/value"
)

// This file traces an expression back to the output that it comes from, to give
// it a unit and to draw a requirement on it in the right place.

// carries gives, for each operation that keeps the unit of an argument, the
// index of that argument.
var carries = map[string]int{
	"index": 0, "negate": 0, "abs": 0, "+": 0, "-": 0, "round": 0,
	"min": 0, "max": 0, "min...": 0, "max...": 0, "mean": 0, "sum": 0, "resonances": 0, "bandwidth": 0,
	"band_max": 1, "band_min": 1, "interp": 1,
}

// unitOf returns the unit that name ends in, or else that of v's origin.
func unitOf(v any, name string) string {
	if unit := schema.UnitOf(name); unit != "" {
		return unit
	}
	for {
		d, ok := v.(*expr.Deferred)
		if !ok {
			return ""
		}
		switch source := d.Source.(type) {
		case *eval.Output:
			if source.Unit != "" {
				return source.Unit
			}
			return schema.UnitOf(source.Name)
		case *eval.Parameter:
			return schema.UnitOf(source.Name)
		}
		i, ok := carries[d.Op]
		if !ok || i >= len(d.Args) {
			return ""
		}
		v = d.Args[i]
	}
}

// limitsOn returns the requirements that belong on a figure.
func (t *study) limitsOn(figure *eval.Output) (limits []result.Limit) {
	for _, r := range t.requirements {
		d, deferred := r.actual.(*expr.Deferred)
		level, constant := r.limit.(float64)
		if !deferred || !constant || !maths.Finite(level) || r.operator == "==" || r.operator == "!=" {
			continue
		}
		for _, span := range t.spans(d, figure) {
			limit := result.Limit{Name: r.entry, Level: level, Upper: r.operator[0] == '<'}
			if span != nil {
				limit.From, limit.To = &span[0], &span[len(span)-1]
			}
			limits = append(limits, limit)
		}
	}
	return limits
}

// spans returns the stretches of a figure's x axis over which d is taken: each
// two ends, one point, or nil for the whole axis.
func (t *study) spans(d *expr.Deferred, figure *eval.Output) [][]float64 {
	read := any(d)
	if i, ok := carries[d.Op]; ok && i < len(d.Args) {
		read = d.Args[i]
	}
	inner, ok := read.(*expr.Deferred)
	if !ok {
		return nil
	}
	output, ok := inner.Source.(*eval.Output)
	if !ok {
		return nil
	}
	// The tag is "figure", or "figure@input" where an input holds the positions.
	name, input, placed := strings.Cut(output.Limit, "@")
	if output.Model != figure.Model || name != figure.Name {
		return nil
	}
	extreme := len(d.Args) == 1 && (strings.HasPrefix(d.Op, "max") || strings.HasPrefix(d.Op, "min"))
	var spans [][]float64
	switch {
	case placed:
		for i, x := range asNumbers(t.graph.Constant(output.Model, input)) {
			if extreme || inner == d || (d.Op == "index" && d.Args[1] == float64(i)) {
				spans = append(spans, []float64{x})
			}
		}
	case inner == d || extreme:
		spans = append(spans, nil)
	case carries[d.Op] == 1:
		if ends, ok := value.Numbers(d.Args[2:]); ok && len(ends) > 0 {
			spans = append(spans, ends)
		}
	}
	return spans
}

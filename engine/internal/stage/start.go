package stage

import (
	"slices"

	"github.com/antflow/antflow/engine/internal/eval"
	"github.com/antflow/antflow/engine/internal/expr"
	"github.com/antflow/antflow/internal/value"
)

const maxStarts = 10000

// readStart takes a design, a table, or a list of those.
func (p *problem) readStart(start any) {
	designs, isList := value.Items(start)
	if !isList && start != nil {
		designs = []any{start}
	}
	for i := 0; i < len(designs) && !p.Failed(); i++ {
		if object, ok := designs[i].(map[string]any); ok && object["columns"] != nil && object["names"] != nil && object["rows"] != nil {
			designs = slices.Concat(designs[:i], p.designsOf(object["columns"]), designs[i+1:])
			i--
			continue
		}
		if len(designs) > maxStarts || !p.Spend(len(p.shape.Variables)) {
			p.Invalid("start", "it has %d designs, and the limit is %d", len(designs), maxStarts)
			return
		}
		values := p.assignment("start", designs[i], p.graph.Space)
		p.requireAll("start", values, p.graph.Space)
		var point []float64
		for _, parameter := range p.graph.Space {
			if p.Failed() || !expr.Known(values[parameter]) {
				continue
			}
			part, err := parameter.Locate(values[parameter])
			point = append(point, part...)
			if err != nil {
				p.Errorf(p.RangeOf("start", parameter.Name), "Start outside the bounds", "%v. Move the start, or widen the parameter", err)
			}
		}
		if p.Ready() {
			p.shape.Start = append(p.shape.Start, point)
		}
	}
}

// designsOf reads a design from each row of a table.
func (p *problem) designsOf(columns any) (designs []any) {
	byName, known := columns.(map[string]any)
	if !known {
		return nil
	}
	var cells [][]any
	for _, name := range p.graph.Space.Columns() {
		column, ok := value.Items(byName[name])
		if !ok || (len(cells) > 0 && len(column) != len(cells[0])) {
			p.Invalid("start", "the table needs a full column %q", name)
			return nil
		}
		cells = append(cells, column)
	}
	for row := 0; len(cells) > 0 && row < min(len(cells[0]), maxStarts+1); row++ {
		values, next := map[*eval.Parameter]any{}, 0
		for _, parameter := range p.graph.Space {
			items := make([]any, parameter.Width())
			for i := range items {
				items[i], next = cells[next][row], next+1
			}
			values[parameter] = items
			if parameter.Count == 0 {
				values[parameter] = items[0]
			}
		}
		designs = append(designs, nested(p.graph.Space, values))
	}
	return designs
}

package stage

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/antflow/antflow/engine/internal/eval"
	"github.com/antflow/antflow/engine/internal/expr"
	"github.com/antflow/antflow/engine/internal/host"
	"github.com/antflow/antflow/internal/schema"
	"github.com/antflow/antflow/internal/value"
	"github.com/antflow/antflow/plugins/sdk"
)

const (
	defaultAlgorithm = "auto"
	// The budgets of a stage that sets none.
	modelEvaluations  = 20000
	solverEvaluations = 100
	maxStarts         = 10000
)

// problemAttributes are those that optimize and compare share.
var problemAttributes = []string{"evaluations", "minimize", "maximize", "require", "values", "fixed", "start", "stop_when", "time_limit", "options", "seed", "max_failures"}

// problem is something to optimize.
type problem struct {
	*study
	// shape lacks only the seed.
	shape     sdk.Problem
	timeLimit time.Duration
}

func (s *source) readProblem() *problem {
	p := &problem{study: s.readStudy(), timeLimit: s.Duration("time_limit")}
	if !s.Has("minimize") && !s.Has("maximize") && !s.Has("require") || (s.Ready() && len(p.objectives)+len(p.requirements) == 0) {
		s.Errorf(s.Range, "Nothing to optimize", "the stage needs minimize, maximize or require, as in minimize = { sll = model.ula.sll_db }")
	}
	if len(p.objectives) == 0 && p.stopWhen == nil {
		p.stopWhen = true
	}
	if _, deferred := p.stopWhen.(*expr.Deferred); p.stopWhen != nil && p.stopWhen != true && p.stopWhen != false && !deferred {
		s.Invalid("stop_when", "a condition is needed, such as model.ula.sll_db <= -30, not %s", value.Describe(p.stopWhen))
	}
	p.fixFrom("fixed")
	return p
}

// build makes the graph and the problem's shape.
func (p *problem) build(ctx context.Context, outline map[string]any) *Prepared {
	budget, start := p.Int("evaluations", 0, 1, maxEvaluations), p.Constant("start")
	prepared := p.study.build(ctx, outline)
	if p.Failed() {
		return prepared
	}
	p.requireVariables()
	p.shape = p.graph.Space.Problem()
	// A search for any feasible design has one objective, which is always 0.
	p.shape.Objectives, p.shape.Constraints = max(1, len(p.objectives)), len(p.requirements)
	p.shape.Maximized = make([]bool, p.shape.Objectives)
	for i, q := range p.objectives {
		p.shape.Maximized[i] = q.maximized
	}
	p.shape.Budget, p.shape.Expensive, p.shape.Parallel = budget, eval.Expensive(p.searched()), p.graph.ExpectedParallel()
	if budget == 0 {
		if p.shape.Budget = modelEvaluations; p.shape.Expensive {
			p.shape.Budget = solverEvaluations
		}
	}
	p.readStart(start)
	p.parts["evaluations"], p.parts["time_limit"] = float64(p.shape.Budget), p.timeLimit.Seconds()
	p.parts["start"], p.parts["a solver's parallel"] = asItems(p.shape.Start), float64(p.shape.Parallel)
	prepared.Designs = p.shape.Budget
	return prepared
}

// searched returns the expressions that the search needs for every design.
func (p *problem) searched() []any {
	needed := []any{p.stopWhen}
	for _, q := range p.objectives {
		needed = append(needed, q.expression)
	}
	for _, r := range p.requirements {
		needed = append(needed, r.margin)
	}
	return needed
}

// readStart takes a design, a table, or a list of those.
func (p *problem) readStart(start any) {
	designs, isList := value.Items(start)
	if !isList && start != nil {
		designs = []any{start}
	}
	for i := 0; i < len(designs) && !p.Failed(); i++ {
		if object, ok := designs[i].(map[string]any); ok && object["columns"] != nil && object["names"] != nil {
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
			if point = append(point, part...); err != nil {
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
			if values[parameter] = items; parameter.Count == 0 {
				values[parameter] = items[0]
			}
		}
		designs = append(designs, nested(p.graph.Space, values))
	}
	return designs
}

// algorithm is an optimizer with its options.
type algorithm struct {
	plugin  *host.Plugin
	options map[string]any
}

// readAlgorithm finds an optimizer, named in an attribute, and checks its
// options, which are written in the attribute optionsIn.
func (p *problem) readAlgorithm(name, attribute string, options any, optionsIn string) (a algorithm, key any) {
	if a.plugin = p.runtime.Lookup(p.Instance, host.Optimizer, name, attribute); a.plugin == nil {
		return a, nil
	}
	if options == nil {
		options = map[string]any{}
	}
	conformed, files := p.Conform(options, &schema.Field{Name: optionsIn, Kind: schema.Object, Fields: a.plugin.Inputs})
	a.options, _ = conformed.(map[string]any)
	digests, err := p.runtime.Digests(files)
	if err != nil {
		p.Invalid(optionsIn, "%v", err)
	}
	return a, []any{eval.Identity(a.plugin), options, digests}
}

// vet refuses an optimizer that cannot take the problem.
func (p *problem) vet(ctx context.Context, a algorithm, attribute string) {
	if p.Failed() {
		return
	}
	if lacks := unhandled(a.plugin.Handles, p.shape); lacks != "" {
		var able []string
		for _, other := range p.runtime.Host.Plugins() {
			if other.Kind == host.Optimizer && unhandled(other.Handles, p.shape) == "" {
				able = append(able, other.Name)
			}
		}
		p.Errorf(p.RangeOf(attribute), "Algorithm does not fit the problem", "%q does not handle %s. These do: %s", a.plugin.Name, lacks, strings.Join(able, ", "))
	} else if p.Ready() {
		if err := a.plugin.CheckSearch(ctx, p.shape, a.options); err != nil {
			if attribute == "algorithm" && p.Has("options") {
				attribute = "options"
			}
			p.Errorf(p.RangeOf(attribute), "Algorithm does not fit the problem", "%s: %v", a.plugin.Name, err)
		}
	}
}

// unhandled names what a problem has that an optimizer does not take.
func unhandled(handles sdk.Capabilities, shape sdk.Problem) string {
	switch {
	case shape.Objectives > 1 && !handles.SeveralObjectives:
		return "several objectives"
	case shape.Constraints > 0 && !handles.Constraints:
		return "requirements"
	case !handles.Ones && slices.ContainsFunc(shape.Lists, func(l sdk.List) bool { return l.Ones > 0 }):
		return "a parameter with ones"
	}
	takes := [...]bool{sdk.Real: handles.Real, sdk.Integer: handles.Integer, sdk.Bool: handles.Bool, sdk.Choice: handles.Choice}
	names := [...]string{sdk.Real: "real", sdk.Integer: "integer or stepped", sdk.Bool: "bool", sdk.Choice: "choice"}
	for _, v := range shape.Variables {
		if !takes[v.Kind] {
			return fmt.Sprintf("%s variables, such as %s", names[v.Kind], v.Name)
		}
	}
	return ""
}

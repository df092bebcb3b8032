package stage

import (
	"maps"
	"slices"

	"github.com/antflow/antflow/engine/internal/eval"
	"github.com/antflow/antflow/engine/internal/expr"
	"github.com/antflow/antflow/internal/suggest"
	"github.com/antflow/antflow/internal/value"
)

// byParameter picks from v, an object by parameter name or a design of an
// earlier stage, the entry of each parameter of the space that has one. An
// entry may be pending.
func (s *source) byParameter(attribute string, v any, space eval.Space) map[*eval.Parameter]any {
	if design, _ := v.(map[string]any); design["param"] != nil && design["values"] != nil {
		v = design["param"]
	}
	entries := map[*eval.Parameter]any{}
	if _, waits := v.(*expr.Deferred); waits {
		for _, p := range space {
			entries[p] = v
		}
		return entries
	}
	object, ok := v.(map[string]any)
	if !ok && v != nil {
		s.Invalid(attribute, "an object is needed, as in { name = value }, not %s", value.Describe(v))
	}
	s.checkParameterNames(attribute, object)
	for _, p := range space {
		entry := object[p.Name]
		if instances, ok := entry.(map[string]any); ok && p.Key != nil {
			entry = instances[*p.Key]
		}
		if entry != nil {
			entries[p] = entry
		}
	}
	return entries
}

func (s *source) checkParameterNames(attribute string, object map[string]any) {
	var declared []string
	for _, b := range s.Workflow().Blocks() {
		if b.Kind == "parameter" {
			declared = append(declared, b.Name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(object)) {
		if !slices.Contains(declared, name) {
			s.Errorf(s.RangeOf(attribute, name), "Unknown parameter", "there is no parameter %q. %s", name, suggest.Hint(name, declared))
		}
	}
}

// assignment is like byParameter, for entries that are the parameters' values.
func (s *source) assignment(attribute string, v any, space eval.Space) map[*eval.Parameter]any {
	values := s.byParameter(attribute, v, space)
	for _, p := range space {
		entry, ok := values[p]
		if !ok || !expr.Known(entry) {
			continue
		}
		var err error
		if values[p], err = p.Parse(entry); err != nil {
			s.Errorf(s.RangeOf(attribute, p.Name), "Invalid "+attribute, "%v", err)
			values[p] = expr.Broken()
		}
	}
	return values
}

// requireAll reports each parameter of the space that has no value.
func (s *source) requireAll(attribute string, values map[*eval.Parameter]any, space eval.Space) {
	if s.Failed() {
		return
	}
	for _, p := range space {
		if _, ok := values[p]; !ok {
			s.Errorf(s.RangeOf(attribute), "Parameter has no value", "the stage depends on %s, so %q must give it a value, as in %s = { %s = ... }", p, attribute, attribute, p.Name)
		}
	}
}

// nested returns values as expressions see them under "param".
func nested(space eval.Space, values map[*eval.Parameter]any) map[string]any {
	object := map[string]any{}
	for _, p := range space {
		if p.Key == nil {
			object[p.Name] = values[p]
			continue
		}
		if object[p.Name] == nil {
			object[p.Name] = map[string]any{}
		}
		object[p.Name].(map[string]any)[*p.Key] = values[p]
	}
	return object
}

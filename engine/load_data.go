package engine

import (
	"slices"

	"github.com/antflow/antflow/engine/internal/data"
	"github.com/antflow/antflow/engine/internal/expr"
	"github.com/antflow/antflow/engine/internal/workflow"
	"github.com/antflow/antflow/internal/suggest"
)

type loadedData struct {
	value    map[string]any
	warnings []string
	err      error
}

// load reads a data block. Its file is read once, however many passes there are.
func (s *session) load(in *workflow.Instance) any {
	kinds := data.Kinds()
	i := slices.IndexFunc(kinds, func(kind data.Kind) bool { return kind.Name == in.Type })
	if i < 0 {
		var names []string
		for _, kind := range kinds {
			names = append(names, kind.Name)
		}
		in.Errorf(in.TypeRange, "Unknown kind of data", "there is no data %q. %s", in.Type, suggest.Hint(in.Type, names))
		return nil
	}
	kind := kinds[i]
	inputs := in.Inputs(kind.Inputs, in.Constant)
	if !in.Ready() {
		return expr.Pending()
	}
	for k, field := range kind.Inputs {
		if v, set := inputs[field.Name]; set {
			inputs[field.Name], _ = in.Conform(v, &kind.Inputs[k])
		}
	}
	key := expr.KeyOf(kind.Name, inputs).String()
	loaded, ok := s.data[key]
	if !ok {
		loaded.value, loaded.warnings, loaded.err = kind.Load(inputs)
		s.data[key] = loaded
	}
	if loaded.err != nil {
		in.Errorf(in.RangeOf("path"), "Cannot read the data", "%v", loaded.err)
	}
	for _, warning := range loaded.warnings {
		in.Warnf(in.RangeOf("path"), "Caution on "+in.Address, "%s", warning)
	}
	return loaded.value
}

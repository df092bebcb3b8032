package expr

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/antflow/antflow/internal/suggest"
	"github.com/antflow/antflow/internal/value"
)

// Function is a function of the language.
type Function struct {
	Name string
	// Usage shows a call, as "band_max(x, y, from, to)". Help is one line.
	Usage, Help string
	// Structural is set for a function that only moves the items of its
	// arguments about, so it can run while those items are still deferred.
	Structural bool
	// Slow is set for one that spends much longer on an item than it takes to read it.
	Slow bool

	goFunc   reflect.Value
	names    []string
	required int
}

// Func makes a function from its usage line and a Go function. Each parameter
// of that is a float64, int, bool, string, []float64, []any, map[string]any or
// any; the last may be variadic, and is then optional. It returns a plain value
// or an int, and may also return an error. It must not change its arguments,
// and must refuse to make a list longer than [MaxCells].
func Func(usage, help string, goFunc any) Function {
	name, parameters, _ := strings.Cut(strings.TrimSuffix(usage, ")"), "(")
	f := Function{Name: name, Usage: usage, Help: help, goFunc: reflect.ValueOf(goFunc), names: strings.Split(parameters, ", ")}
	if f.required = f.goFunc.Type().NumIn(); f.goFunc.Type().IsVariadic() {
		f.required--
	}
	return f
}

func (f Function) checkCount(given int) error {
	// A variadic function whose usage has no "..." takes only the arguments that it names.
	most := f.required
	if strings.Contains(f.Usage, "...") {
		most = math.MaxInt
	} else if f.goFunc.Type().IsVariadic() {
		most = len(f.names)
	}
	if given < f.required || given > most {
		return fmt.Errorf("the call has %d arguments, but the form is %s", given, f.Usage)
	}
	return nil
}

// Call runs the function on known arguments.
func (f Function) Call(args []any) (any, error) {
	if err := f.checkCount(len(args)); err != nil {
		return nil, err
	}
	in := make([]reflect.Value, len(args))
	for i, arg := range args {
		want := f.goFunc.Type().In(min(i, f.required))
		if i >= f.required {
			want = want.Elem()
		}
		converted, err := convertArgument(arg, want)
		if err != nil {
			return nil, fmt.Errorf("argument %d of %s: %w", i+1, f.Usage, err)
		}
		if in[i] = reflect.ValueOf(converted); converted == nil {
			in[i] = reflect.Zero(want)
		}
	}
	out := f.goFunc.Call(in)
	if len(out) > 1 && !out[1].IsNil() {
		return nil, fmt.Errorf("%s: %w", f.Name, out[1].Interface().(error))
	}
	switch v := out[0].Interface().(type) {
	case int:
		return float64(v), nil
	case []any:
		return List(v), nil
	case float64:
		if math.IsNaN(v) {
			return nil, fmt.Errorf("%s: %w", f.Name, errNotANumber)
		}
	}
	return out[0].Interface(), nil
}

func convertArgument(arg any, want reflect.Type) (any, error) {
	switch want.Kind() {
	case reflect.Float64:
		return AsNumber(arg)
	case reflect.Int:
		return AsInt(arg)
	case reflect.Bool:
		return AsBool(arg)
	case reflect.String:
		return AsString(arg)
	case reflect.Slice:
		if want.Elem().Kind() == reflect.Float64 {
			return AsNumbers(arg)
		}
		return AsItems(arg)
	case reflect.Map:
		if _, ok := arg.(map[string]any); !ok {
			return nil, fmt.Errorf("an object is needed, not %s", value.Describe(arg))
		}
	}
	return arg, nil
}

func (e *Evaluator) call(node *hclsyntax.FunctionCallExpr, scope *Scope) any {
	if node.Name == "try" || node.Name == "can" {
		return e.attempt(node, scope)
	}
	f, ok := e.functions[node.Name]
	if !ok {
		return e.fail(node.NameRange, "Unknown function", fmt.Errorf("there is no function %q. %s", node.Name, suggest.Hint(node.Name, slices.Collect(maps.Keys(e.functions)))))
	}
	args := e.evalAll(node.Args, scope)
	if node.ExpandFinal {
		if _, deferred := args[len(args)-1].(*Deferred); deferred {
			return e.postpone(f.Name+"...", node.Range(), func(args []any) (any, error) {
				args, err := expandLast(args)
				if err != nil {
					return nil, err
				}
				return f.Call(args)
			}, args...)
		}
		var err error
		if args, err = expandLast(args); err != nil {
			return e.fail(node.Range(), "Invalid call", err)
		}
	}
	if err := f.checkCount(len(args)); err != nil {
		return e.fail(node.Range(), "Invalid call", err)
	}
	if !e.Spend(f.readingCost(args), node.Range()) {
		return Broken()
	}
	if f.Structural && !slices.ContainsFunc(args, func(arg any) bool { _, deferred := arg.(*Deferred); return deferred }) {
		return e.now(node.Range(), f.Call, args)
	}
	if f.Name == "length" {
		if d, ok := args[0].(*Deferred); ok && d.Length > 0 {
			return float64(d.Length)
		}
	}
	return e.apply(f.Name, node.Range(), f.Call, args...)
}

// readingCost is the steps that it takes to go through the arguments.
func (f Function) readingCost(args []any) int {
	const itemsPerStep = 8
	switch {
	case f.Slow:
		return 2 * Cells(args)
	case !f.Structural:
		return Cells(args) / itemsPerStep
	}
	items := 0
	for _, arg := range args {
		if numbers, ok := arg.([]float64); ok && f.Name != "length" {
			items += len(numbers)
		}
	}
	return items / itemsPerStep
}

func expandLast(args []any) ([]any, error) {
	last := len(args) - 1
	items, err := AsItems(args[last])
	return slices.Concat(args[:last], items), err
}

// attempt is try and can, which see the errors of their arguments.
func (e *Evaluator) attempt(node *hclsyntax.FunctionCallExpr, scope *Scope) any {
	if len(node.Args) == 0 || node.ExpandFinal || (node.Name == "can" && len(node.Args) > 1) {
		return e.fail(node.Range(), "Invalid call", errors.New("the forms are try(value, fallback, ...) and can(value)"))
	}
	var candidates []any
	for i, arg := range node.Args {
		reported := len(e.Diagnostics)
		v := e.Eval(arg, scope)
		lastResort := node.Name == "try" && i == len(node.Args)-1 && len(candidates) == 0
		if len(e.Diagnostics) > reported && !e.exhausted && !lastResort {
			e.Diagnostics = e.Diagnostics[:reported]
			continue
		}
		if candidates = append(candidates, v); Known(v) {
			break
		}
	}
	v := e.apply(node.Name, node.Range(), func(candidates []any) (any, error) {
		i := slices.IndexFunc(candidates, func(v any) bool { _, failed := v.(error); return !failed })
		if node.Name == "can" {
			return i >= 0, nil
		}
		return candidates[max(i, 0)], nil
	}, candidates...)
	if d, ok := v.(*Deferred); ok {
		d.catches = true
	}
	return v
}

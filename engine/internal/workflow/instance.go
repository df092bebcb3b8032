package workflow

import (
	"fmt"
	"slices"
	"time"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/antflow/antflow/engine/internal/expr"
	"github.com/antflow/antflow/internal/suggest"
	"github.com/antflow/antflow/internal/value"
)

// Instance is a block, or one turn of its for_each. Its readers report what is
// wrong with an attribute and return the fallback, so that one pass finds every
// mistake.
type Instance struct {
	*Block
	// Address includes the for_each key: optimize.taper["n16"].
	Address string
	// Key is that of for_each, if the block has one.
	Key string
	// Value is a variable's.
	Value any

	walker          *walker
	scope           *expr.Scope
	values          map[string]any
	pending, failed bool
}

// Failed reports whether the instance, or something that it read, has an error.
func (in *Instance) Failed() bool { return in.failed }

// Ready reports whether all that was read so far is sound and waits for no
// stage.
func (in *Instance) Ready() bool { return !in.failed && !in.pending }

// Wait marks the instance as waiting for a stage, through something other than
// its own attributes.
func (in *Instance) Wait() { in.pending = true }

// Workflow returns the workflow that holds the instance.
func (in *Instance) Workflow() *Workflow { return in.walker.Workflow }

// Allow reports each attribute that is not among names, or common to all blocks.
func (in *Instance) Allow(names ...string) {
	names = append(slices.Clip(names), "description")
	if in.Kind != "variable" && in.Kind != "antflow" {
		names = append(names, "for_each")
	}
	for _, attribute := range inSourceOrder(in.attributes) {
		if !slices.Contains(names, attribute.Name) {
			in.Errorf(attribute.NameRange, "Unknown attribute", "%s has no attribute %q. %s", in.title(), attribute.Name, suggest.Hint(attribute.Name, names))
		}
	}
}

func (in *Instance) title() string {
	if in.Type != "" {
		return fmt.Sprintf("The %s %q", in.Kind, in.Type)
	}
	return "The " + in.Kind + " block"
}

// Require reports each of the attributes that is not set.
func (in *Instance) Require(names ...string) {
	for _, name := range names {
		if !in.Has(name) {
			in.Errorf(in.Range, "Missing attribute", "%s needs the attribute %q", in.title(), name)
		}
	}
}

// RequireWritten is like Require, for an attribute whose value may be null.
func (in *Instance) RequireWritten(name string) {
	if in.attributes[name] == nil {
		in.Require(name)
	}
}

// Has reports whether an attribute is set, and not to null.
func (in *Instance) Has(name string) bool { return in.Expr(name) != nil }

// Expr returns an attribute's value, which may depend on the design, or nil.
func (in *Instance) Expr(name string) any {
	attribute := in.attributes[name]
	if v, done := in.values[name]; done || attribute == nil {
		return v
	}
	var v any = expr.Broken()
	if !slices.Contains(in.unresolved, attribute.Name) {
		v = in.walker.evaluator.Eval(attribute.Expr, in.scope)
	}
	in.values[name] = v
	in.pending = in.pending || expr.IsPending(v)
	in.failed = in.failed || expr.IsBroken(v)
	return v
}

// Constant is like Expr, but refuses a value that depends on the design. Parts
// of it may still be pending.
func (in *Instance) Constant(name string) any {
	v := in.Expr(name)
	if !expr.PerDesign(v) {
		return v
	}
	if !expr.IsBroken(v) {
		sources := expr.Sources(v)
		in.Errorf(in.RangeOf(name), "Value depends on the design", "%q needs one value, but %s is known only within a stage. Put it in the values of a stage, and use that stage's result, as in evaluate.NAME.values.X or optimize.NAME.best.values.X", name, sources[len(sources)-1].Source)
	}
	return expr.Broken()
}

func read[T any](in *Instance, name string, fallback T, convert func(any) (T, error)) T {
	v := in.Constant(name)
	if v == nil || !expr.Known(v) {
		return fallback
	}
	converted, err := convert(v)
	if err != nil {
		in.Invalid(name, "%v", err)
		return fallback
	}
	return converted
}

// Number reads a number.
func (in *Instance) Number(name string, fallback float64) float64 {
	return read(in, name, fallback, expr.AsNumber)
}

// Int reads a whole number from least to most.
func (in *Instance) Int(name string, fallback, least, most int) int {
	return read(in, name, fallback, func(v any) (int, error) {
		n, err := expr.AsInt(v)
		if err == nil && (n < least || n > most) {
			err = fmt.Errorf("it is %d, but must be from %d to the limit of %d", n, least, most)
		}
		return n, err
	})
}

// Bool reads true or false.
func (in *Instance) Bool(name string, fallback bool) bool {
	return read(in, name, fallback, expr.AsBool)
}

// Text reads a string, which must be one of the choices if there are any.
func (in *Instance) Text(name, fallback string, choices ...string) string {
	return read(in, name, fallback, func(v any) (string, error) {
		text, err := expr.AsString(v)
		if err == nil && len(choices) > 0 {
			return oneOf(text, choices)
		}
		return text, err
	})
}

// List reads a list.
func (in *Instance) List(name string) []any { return read(in, name, nil, expr.AsItems) }

// Duration reads a time such as "90s" or "1h30m", or a number of seconds. It
// is 0 if the attribute is not set.
func (in *Instance) Duration(name string) time.Duration {
	return read(in, name, 0, func(v any) (time.Duration, error) {
		text, _ := expr.AsString(v)
		if _, err := expr.AsNumber(v); err == nil {
			text += "s"
		}
		duration, err := time.ParseDuration(text)
		if err != nil || duration <= 0 {
			return 0, fmt.Errorf("a time above zero is needed, such as \"90s\", \"10m\" or \"2h\"")
		}
		return duration, nil
	})
}

// Named reads an object of expressions, with its keys in source order.
func (in *Instance) Named(name string) (keys []string, object map[string]any) {
	v := in.Expr(name)
	object, ok := v.(map[string]any)
	if ok {
		return expr.KeysInOrder(in.attributes[name].Expr, object), object
	}
	if v != nil && (expr.Known(v) || !expr.IsPending(v)) {
		in.Invalid(name, "each entry needs a name. Write %s = { name = expression }", name)
	}
	return nil, nil
}

// RangeOf returns where an attribute's value is written or, given a path of
// keys and indexes, the innermost part of it that is spelt out. For an
// attribute that is not set, it is the block's header.
func (in *Instance) RangeOf(name string, path ...any) hcl.Range {
	attribute := in.attributes[name]
	if attribute == nil {
		return in.Range
	}
	node := attribute.Expr
	for _, key := range path {
		inner := partOf(node, key)
		if inner == nil {
			break
		}
		node = inner
	}
	return node.Range()
}

func partOf(node hclsyntax.Expression, key any) hclsyntax.Expression {
	switch node := node.(type) {
	case *hclsyntax.TupleConsExpr:
		if i, ok := key.(int); ok && i < len(node.Exprs) {
			return node.Exprs[i]
		}
	case *hclsyntax.ObjectConsExpr:
		for _, item := range node.Items {
			if expr.NewEvaluator(nil).Eval(item.KeyExpr, nil) == key {
				return item.ValueExpr
			}
		}
	}
	return nil
}

// Sides returns the values on either side of an attribute that is one
// comparison.
func (in *Instance) Sides(name string) (left, right any, ok bool) {
	node, ok := in.attributes[name].Expr.(*hclsyntax.BinaryOpExpr)
	if !ok || node.Op == hclsyntax.OpLogicalAnd || node.Op == hclsyntax.OpLogicalOr {
		return nil, nil, false
	}
	return in.walker.evaluator.Eval(node.LHS, in.scope), in.walker.evaluator.Eval(node.RHS, in.scope), true
}

// Invalid reports a wrong value of an attribute.
func (in *Instance) Invalid(name, format string, args ...any) {
	in.Errorf(in.RangeOf(name), "Invalid "+name, format, args...)
}

// Errorf reports an error.
func (in *Instance) Errorf(where hcl.Range, summary, format string, args ...any) {
	in.failed = true
	in.report(errorAt(where, summary, format, args...))
}

// Warnf reports something that does not stop the run.
func (in *Instance) Warnf(where hcl.Range, summary, format string, args ...any) {
	d := errorAt(where, summary, format, args...)
	d.Severity = hcl.DiagWarning
	in.report(d)
}

func (in *Instance) report(d *hcl.Diagnostic) {
	in.walker.evaluator.Diagnostics = append(in.walker.evaluator.Diagnostics, d)
}

// Spend charges work against the workflow's limit, and reports whether any is
// left.
func (in *Instance) Spend(steps int) bool {
	ok := in.walker.evaluator.Spend(steps, in.Range)
	in.failed = in.failed || !ok
	return ok
}

// describe is value.Describe, for a value that may be a deferred list.
func describe(v any) string {
	if d, ok := v.(*expr.Deferred); ok && d.Length > 0 {
		v = []any{}
	}
	return value.Describe(v)
}

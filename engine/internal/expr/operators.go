package expr

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/antflow/antflow/internal/suggest"
	"github.com/antflow/antflow/internal/value"
)

const indexOp = "index"

var errNotANumber = errors.New("the result is not a number")

type operator struct {
	symbol string
	run    func(args []any) (any, error)
	// cost is nil for one that takes only single values.
	cost func(args []any) int
}

var operators = map[*hclsyntax.Operation]operator{
	hclsyntax.OpAdd:                arithmetic("+", func(a, b float64) float64 { return a + b }),
	hclsyntax.OpSubtract:           arithmetic("-", func(a, b float64) float64 { return a - b }),
	hclsyntax.OpMultiply:           arithmetic("*", func(a, b float64) float64 { return a * b }),
	hclsyntax.OpDivide:             arithmetic("/", func(a, b float64) float64 { return a / b }),
	hclsyntax.OpModulo:             arithmetic("%", math.Mod),
	hclsyntax.OpLessThan:           comparison("<", func(a, b float64) bool { return a < b }),
	hclsyntax.OpLessThanOrEqual:    comparison("<=", func(a, b float64) bool { return a <= b }),
	hclsyntax.OpGreaterThan:        comparison(">", func(a, b float64) bool { return a > b }),
	hclsyntax.OpGreaterThanOrEqual: comparison(">=", func(a, b float64) bool { return a >= b }),
	hclsyntax.OpEqual:              {symbol: "==", cost: readingAll, run: func(args []any) (any, error) { return Equal(args[0], args[1]), nil }},
	hclsyntax.OpNotEqual:           {symbol: "!=", cost: readingAll, run: func(args []any) (any, error) { return !Equal(args[0], args[1]), nil }},
	hclsyntax.OpLogicalAnd:         logic("&&", false),
	hclsyntax.OpLogicalOr:          logic("||", true),
	hclsyntax.OpLogicalNot: {symbol: "!", run: func(args []any) (any, error) {
		b, err := AsBool(args[0])
		return !b, err
	}},
	hclsyntax.OpNegate: {symbol: "negate", run: func(args []any) (any, error) {
		x, err := AsNumber(args[0])
		return 0 - x, err
	}},
}

func twoNumbers(args []any) (a, b float64, err error) {
	if a, err = AsNumber(args[0]); err == nil {
		b, err = AsNumber(args[1])
	}
	return a, b, err
}

func arithmetic(symbol string, f func(a, b float64) float64) operator {
	return operator{symbol: symbol, run: func(args []any) (any, error) {
		a, b, err := twoNumbers(args)
		x := f(a, b)
		if err == nil && math.IsNaN(x) {
			err = fmt.Errorf("%g %s %g is not a number", a, symbol, b)
		}
		return x, err
	}}
}

func comparison(symbol string, f func(a, b float64) bool) operator {
	return operator{symbol: symbol, run: func(args []any) (any, error) {
		a, b, err := twoNumbers(args)
		return f(a, b), err
	}}
}

// logic stops at the first operand that is decisive, so an error after it does
// not count.
func logic(symbol string, decisive bool) operator {
	return operator{symbol: symbol, run: func(args []any) (any, error) {
		for _, arg := range args {
			if _, failed := arg.(error); failed {
				return arg, nil
			}
			if b, err := AsBool(arg); err != nil || b == decisive {
				return b, err
			}
		}
		return !decisive, nil
	}}
}

func choose(args []any) (any, error) {
	if _, failed := args[0].(error); failed {
		return args[0], nil
	}
	condition, err := AsBool(args[0])
	if condition {
		return args[1], err
	}
	return args[2], err
}

// Equal compares two known values.
func Equal(a, b any) bool {
	switch a := a.(type) {
	case []float64:
		if right, ok := b.([]float64); ok {
			return slices.EqualFunc(a, right, func(x, y float64) bool { return x == y || (math.IsNaN(x) && math.IsNaN(y)) })
		}
		right, ok := b.([]any)
		return ok && len(a) == len(right) && Equal(right, a)
	case []any:
		right, ok := value.Items(b)
		return ok && slices.EqualFunc(a, right, Equal)
	case map[string]any:
		right, ok := b.(map[string]any)
		return ok && maps.EqualFunc(a, right, Equal)
	}
	return a == b
}

// index is collection[key] and collection.key.
func index(args []any) (any, error) {
	switch collection := args[0].(type) {
	case map[string]any:
		name, err := AsString(args[1])
		if err != nil {
			return nil, err
		}
		item, ok := collection[name]
		if !ok {
			return nil, missingAttribute{name, collection}
		}
		return item, nil
	case []any:
		i, err := position(args[1], len(collection))
		if err != nil {
			return nil, err
		}
		return collection[i], nil
	case []float64:
		i, err := position(args[1], len(collection))
		if err != nil || math.IsNaN(collection[i]) {
			return nil, err
		}
		return collection[i], nil
	}
	return nil, fmt.Errorf("%s has no items or attributes", value.Describe(args[0]))
}

// missingAttribute looks for a near name only if its text is asked for, which
// under try it is not.
type missingAttribute struct {
	name   string
	object map[string]any
}

func (m missingAttribute) Error() string {
	const mostSearched = 1000
	if len(m.object) > mostSearched {
		return fmt.Sprintf("there is no %q among the %d attributes here", m.name, len(m.object))
	}
	return fmt.Sprintf("there is no %q here. %s", m.name, suggest.Hint(m.name, slices.Collect(maps.Keys(m.object))))
}

func position(key any, length int) (int, error) {
	i, err := AsInt(key)
	if name, ok := key.(string); ok && err != nil {
		return 0, fmt.Errorf("a list has no attribute %q; pick an item first, as in [0]", name)
	}
	if err == nil && (i < 0 || i >= length) {
		err = fmt.Errorf("index %d is outside a list of %d items, which are numbered from 0", i, length)
	}
	return i, err
}

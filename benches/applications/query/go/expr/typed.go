// Package expr has the typed tree: expressions whose names are resolved, and which can be evaluated.
package expr

import (
	"math"
	"regexp"
	"strings"

	"query/core"
	"query/sql"
)

// Typed is an expression of a known type. A condition gives true, false, or nil for unknown.
type Typed interface {
	Type() core.Type
	Eval(row core.Row) core.Value
}

// Constant is a value.
type Constant struct{ Value core.Value }

func (c *Constant) Type() core.Type          { return core.TypeOf(c.Value) }
func (c *Constant) Eval(core.Row) core.Value { return c.Value }

// Slot is a column of the row.
type Slot struct {
	Index int
	Of    core.Type
}

func (s *Slot) Type() core.Type              { return s.Of }
func (s *Slot) Eval(row core.Row) core.Value { return row[s.Index] }

type computed struct {
	of      core.Type
	compute func(core.Row) core.Value
}

// Computed is an expression that is given as a function of the row.
func Computed(of core.Type, compute func(core.Row) core.Value) Typed {
	return &computed{of, compute}
}

func (c *computed) Type() core.Type              { return c.of }
func (c *computed) Eval(row core.Row) core.Value { return c.compute(row) }

// Arithmetic has two operands of one type, or a date on the left.
type Arithmetic struct {
	Of          core.Type
	Op          sql.BinaryOp
	Left, Right Typed
}

func (e *Arithmetic) Type() core.Type { return e.Of }

func (e *Arithmetic) Eval(row core.Row) core.Value {
	left, right := e.Left.Eval(row), e.Right.Eval(row)
	if right == nil {
		return nil
	}
	switch a := left.(type) {
	case int64:
		return calculate(e.Op, a, right.(int64), func(a, b int64) int64 { return a % b })
	case float64:
		return calculate(e.Op, a, right.(float64), func(a, b float64) float64 {
			return a - b*math.Floor(a/b)
		})
	case core.Decimal:
		return onDecimals(e.Op, a, right.(core.Decimal))
	case core.Date:
		if b, ok := right.(core.Date); ok {
			return int64(a - b)
		}
		if e.Op == sql.Add {
			return a + core.Date(right.(int64))
		}
		return a - core.Date(right.(int64))
	}
	return nil
}

func calculate[T int64 | float64](op sql.BinaryOp, a, b T, remainder func(T, T) T) core.Value {
	switch {
	case op == sql.Add:
		return a + b
	case op == sql.Subtract:
		return a - b
	case op == sql.Multiply:
		return a * b
	case b == 0:
		return nil
	case op == sql.Divide:
		return a / b
	}
	return remainder(a, b)
}

func onDecimals(op sql.BinaryOp, a, b core.Decimal) core.Value {
	switch {
	case op == sql.Add:
		return a.Add(b)
	case op == sql.Subtract:
		return a.Sub(b)
	case op == sql.Multiply:
		return a.Mul(b)
	case b.Digits == 0:
		return nil
	case op == sql.Divide:
		return a.Div(b, 9)
	}
	return a.Mod(b)
}

// Comparison has two operands of one type.
type Comparison struct {
	Op          sql.BinaryOp
	Left, Right Typed
}

func (e *Comparison) Type() core.Type { return core.Bool }

func (e *Comparison) Eval(row core.Row) core.Value {
	a, b := e.Left.Eval(row), e.Right.Eval(row)
	if a == nil || b == nil {
		return nil
	}
	switch order := core.Compare(a, b); e.Op {
	case sql.Equal:
		return order == 0
	case sql.NotEqual:
		return order != 0
	case sql.Less:
		return order < 0
	case sql.LessOrEqual:
		return order <= 0
	case sql.Greater:
		return order > 0
	default:
		return order >= 0
	}
}

// Choice has a result for each condition, and one more.
type Choice struct{ Conditions, Results []Typed }

func (e *Choice) Type() core.Type { return e.Results[len(e.Conditions)].Type() }

func (e *Choice) Eval(row core.Row) core.Value {
	for i, condition := range e.Conditions {
		if condition.Eval(row) == true {
			return e.Results[i].Eval(row)
		}
	}
	return e.Results[len(e.Conditions)].Eval(row)
}

// Coerce gives the expression with values of this type.
func Coerce(e Typed, to core.Type) Typed {
	if e.Type() == to {
		return e
	}
	return Computed(to, func(row core.Row) core.Value { return core.Convert(e.Eval(row), to) })
}

// EvalAll gives a new row of the values.
func EvalAll(exprs []Typed, row core.Row) core.Row {
	values := make(core.Row, len(exprs))
	for i, e := range exprs {
		values[i] = e.Eval(row)
	}
	return values
}

// Set holds values as SQL compares them.
type Set map[core.Value]bool

// SetOf is a set of the values.
func SetOf(values core.Row) Set {
	members := Set{}
	for _, value := range values {
		members[core.Canonical(value)] = true
	}
	return members
}

// Test tells whether the value is a member, by the rules of SQL for NULL.
func (s Set) Test(value core.Value) core.Value {
	switch {
	case len(s) == 0:
		return false
	case value != nil && s[core.Canonical(value)]:
		return true
	case value == nil || s[nil]:
		return nil
	}
	return false
}

// LikePattern is the regular expression for a pattern of LIKE.
func LikePattern(pattern string) *regexp.Regexp {
	body := strings.NewReplacer("%", ".*", "_", ".").Replace(regexp.QuoteMeta(pattern))
	return regexp.MustCompile("(?is)^" + body + "$")
}

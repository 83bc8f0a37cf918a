package exec

import (
	"strings"

	"query/core"
	"query/expr"
)

// accumulator folds the values of one group. It never sees a NULL.
type accumulator interface {
	add(value core.Value)
	result() core.Value
}

type count int64

func (c *count) add(core.Value)     { *c++ }
func (c *count) result() core.Value { return int64(*c) }

type sum[T any] struct {
	total  T
	count  int64
	plus   func(T, T) T
	finish func(total T, count int64) core.Value
}

func (s *sum[T]) add(value core.Value) {
	s.total = s.plus(s.total, value.(T))
	s.count++
}

func (s *sum[T]) result() core.Value {
	switch {
	case s.count == 0:
		return nil
	case s.finish != nil:
		return s.finish(s.total, s.count)
	}
	return s.total
}

type extreme struct {
	direction int
	best      core.Value
}

func (e *extreme) add(value core.Value) {
	if e.best == nil || core.Compare(value, e.best)*e.direction > 0 {
		e.best = value
	}
}

func (e *extreme) result() core.Value { return e.best }

type concatenation []string

func (c *concatenation) add(value core.Value) { *c = append(*c, core.Display(value)) }

func (c *concatenation) result() core.Value {
	if len(*c) == 0 {
		return nil
	}
	return strings.Join(*c, ",")
}

type unique struct {
	accumulator
	seen expr.Set
}

func (u *unique) add(value core.Value) {
	if key := core.Canonical(value); !u.seen[key] {
		u.seen[key] = true
		u.accumulator.add(value)
	}
}

// Aggregate is an aggregate function for values of one type.
type Aggregate struct {
	Type  core.Type
	start func() accumulator
}

// AggregateNames lists the aggregate functions.
var AggregateNames = []string{"count", "sum", "avg", "min", "max", "group_concat"}

func summing[T any](t core.Type, plus func(T, T) T, finish func(T, int64) core.Value) *Aggregate {
	return &Aggregate{t, func() accumulator { return &sum[T]{plus: plus, finish: finish} }}
}

func plus[T int64 | float64](a, b T) T { return a + b }

func mean[T int64 | float64](total T, count int64) core.Value {
	return float64(total) / float64(count)
}

// FindAggregate gives nil if the aggregate of this name takes no values of this type.
func FindAggregate(name string, t core.Type) *Aggregate {
	switch {
	case name == "count":
		return &Aggregate{core.Int, func() accumulator { return new(count) }}
	case name == "min":
		return &Aggregate{t, func() accumulator { return &extreme{direction: -1} }}
	case name == "max":
		return &Aggregate{t, func() accumulator { return &extreme{direction: 1} }}
	case name == "group_concat":
		return &Aggregate{core.Text, func() accumulator { return new(concatenation) }}
	case name == "sum" && t == core.Int:
		return summing(t, plus[int64], nil)
	case name == "sum" && t == core.Money:
		return summing(t, core.Decimal.Add, nil)
	case name == "sum" && t == core.Real:
		return summing(t, plus[float64], nil)
	case name == "avg" && t == core.Int:
		return summing(core.Real, plus[int64], mean[int64])
	case name == "avg" && t == core.Money:
		return summing(t, core.Decimal.Add, func(total core.Decimal, count int64) core.Value {
			return total.Div(core.Decimal{Digits: count}, 6)
		})
	case name == "avg" && t == core.Real:
		return summing(t, plus[float64], mean[float64])
	}
	return nil
}

// WithoutRepeats is the aggregate with DISTINCT.
func (a *Aggregate) WithoutRepeats() *Aggregate {
	return &Aggregate{a.Type, func() accumulator { return &unique{a.start(), expr.Set{}} }}
}

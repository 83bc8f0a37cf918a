// Package exec has the steps of a plan. Each gives its rows lazily.
package exec

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"query/core"
	"query/expr"
)

// Operator is a step of a plan.
type Operator interface {
	fmt.Stringer
	Rows() iter.Seq[core.Row]
	Inputs() []Operator
}

// Explain gives the plan as an indented tree.
func Explain(op Operator) string {
	text := op.String()
	for _, input := range op.Inputs() {
		text += "\n  " + strings.ReplaceAll(Explain(input), "\n", "\n  ")
	}
	return text
}

// Thousands writes a count with commas.
func Thousands(count int) string {
	if count < 1000 {
		return strconv.Itoa(count)
	}
	return fmt.Sprintf("%s,%03d", Thousands(count/1000), count%1000)
}

// Scan gives the rows of a table.
type Scan struct {
	Name string
	Data []core.Row
}

func (s *Scan) Rows() iter.Seq[core.Row] { return slices.Values(s.Data) }
func (s *Scan) Inputs() []Operator       { return nil }
func (s *Scan) String() string {
	return fmt.Sprintf("scan %s (%s rows)", s.Name, Thousands(len(s.Data)))
}

// Filter keeps the rows for which the condition is true.
type Filter struct {
	Input     Operator
	Condition expr.Typed
	Text      string
}

func (f *Filter) Inputs() []Operator { return []Operator{f.Input} }
func (f *Filter) String() string     { return "filter " + f.Text }

func (f *Filter) Rows() iter.Seq[core.Row] {
	return func(yield func(core.Row) bool) {
		for row := range f.Input.Rows() {
			if f.Condition.Eval(row) == true && !yield(row) {
				return
			}
		}
	}
}

// Project computes new columns.
type Project struct {
	Input Operator
	Exprs []expr.Typed
}

func (p *Project) Inputs() []Operator { return []Operator{p.Input} }

func (p *Project) String() string {
	labels := core.Map(p.Exprs, func(e expr.Typed) string { return e.Type().String() })
	return "project " + strings.Join(labels, ", ")
}

func (p *Project) Rows() iter.Seq[core.Row] {
	return func(yield func(core.Row) bool) {
		for row := range p.Input.Rows() {
			if !yield(expr.EvalAll(p.Exprs, row)) {
				return
			}
		}
	}
}

// Distinct drops repeated rows.
type Distinct struct{ Input Operator }

func (d *Distinct) Inputs() []Operator { return []Operator{d.Input} }
func (d *Distinct) String() string     { return "distinct" }

func (d *Distinct) Rows() iter.Seq[core.Row] {
	return func(yield func(core.Row) bool) {
		seen := map[string]bool{}
		var key []byte
		for row := range d.Input.Rows() {
			if key = core.AppendKey(key[:0], row); seen[string(key)] {
				continue
			}
			seen[string(key)] = true
			if !yield(row) {
				return
			}
		}
	}
}

// Limit gives so many rows from an offset on.
type Limit struct {
	Input         Operator
	Offset, Count int
}

func (l *Limit) Inputs() []Operator { return []Operator{l.Input} }
func (l *Limit) String() string     { return fmt.Sprintf("limit %d offset %d", l.Count, l.Offset) }

func (l *Limit) Rows() iter.Seq[core.Row] {
	return func(yield func(core.Row) bool) {
		if l.Count == 0 {
			return
		}
		seen := 0
		for row := range l.Input.Rows() {
			if seen++; seen > l.Offset && !yield(row) || seen == l.Offset+l.Count {
				return
			}
		}
	}
}

// Append gives the rows of each part in turn.
type Append []Operator

func (a Append) Inputs() []Operator { return a }
func (a Append) String() string     { return "append" }

func (a Append) Rows() iter.Seq[core.Row] {
	return func(yield func(core.Row) bool) {
		for _, part := range a {
			for row := range part.Rows() {
				if !yield(row) {
					return
				}
			}
		}
	}
}

// Measure is an aggregate with its argument.
type Measure struct {
	Aggregate *Aggregate
	Argument  expr.Typed
}

// Grouping gives a row for each group: its keys, and then its measures.
type Grouping struct {
	Input    Operator
	Keys     []expr.Typed
	Measures []Measure
}

type group struct {
	keys         core.Row
	accumulators []accumulator
}

func (g *Grouping) Inputs() []Operator { return []Operator{g.Input} }

func (g *Grouping) String() string {
	return fmt.Sprintf("group by %d keys, %d aggregates", len(g.Keys), len(g.Measures))
}

func (g *Grouping) groups() []*group {
	var ordered []*group
	byKey := map[string]*group{}
	var key []byte
	find := func(keys core.Row) *group {
		key = core.AppendKey(key[:0], keys)
		found := byKey[string(key)]
		if found == nil {
			found = &group{keys, core.Map(g.Measures, func(m Measure) accumulator { return m.Aggregate.start() })}
			byKey[string(key)] = found
			ordered = append(ordered, found)
		}
		return found
	}
	if len(g.Keys) == 0 {
		find(nil)
	}
	for row := range g.Input.Rows() {
		found := find(expr.EvalAll(g.Keys, row))
		for i, measure := range g.Measures {
			if value := measure.Argument.Eval(row); value != nil {
				found.accumulators[i].add(value)
			}
		}
	}
	return ordered
}

func (g *Grouping) Rows() iter.Seq[core.Row] {
	return func(yield func(core.Row) bool) {
		for _, each := range g.groups() {
			if !yield(slices.Concat(each.keys, core.Map(each.accumulators, accumulator.result))) {
				return
			}
		}
	}
}

// Package plan resolves names, checks types, and turns a query into a tree of operators.
package plan

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"query/core"
	"query/exec"
	"query/expr"
	"query/sql"
)

// Field is a column that an expression can name.
type Field struct {
	Table, Name string
	Type        core.Type
}

// Relation is an operator, with the names and types of the columns that it gives.
type Relation struct {
	Plan   exec.Operator
	Fields []Field
}

func failWithHint(span core.Span, hint, format string, arguments ...any) {
	message := fmt.Sprintf(format, arguments...)
	core.Fail(&core.QueryError{Phase: core.Bind, Message: message, Span: span, Hint: hint})
}

func fail(span core.Span, format string, arguments ...any) {
	failWithHint(span, "", format, arguments...)
}

func namesOf(fields []Field) []string {
	return core.Map(fields, func(field Field) string { return field.Name })
}

// candidates gives the indices of the fields that the reference can mean.
func candidates(fields []Field, ref *sql.ColumnRef) []int {
	var found []int
	for i, field := range fields {
		if strings.EqualFold(field.Name, ref.Name) && (ref.Table == nil || strings.EqualFold(field.Table, *ref.Table)) {
			found = append(found, i)
		}
	}
	return found
}

func resolve(fields []Field, ref *sql.ColumnRef) int {
	found := candidates(fields, ref)
	if len(found) == 0 {
		hint := core.Suggest(ref.Name, slices.Values(namesOf(fields)))
		failWithHint(ref.Span(), hint, "there is no column `%s`", ref.Name)
	}
	if len(found) > 1 {
		choices := core.Map(found, func(i int) string { return fields[i].Table + "." + fields[i].Name })
		failWithHint(ref.Span(), "write "+strings.Join(choices, " or "), "`%s` is ambiguous", ref.Name)
	}
	return found[0]
}

func isAggregate(e sql.Expr) bool {
	call, ok := e.(*sql.Call)
	return ok && slices.Contains(exec.AggregateNames, call.Name)
}

// binder goes from the syntax tree to the typed tree.
type binder struct {
	fields    []Field
	planQuery func(*sql.Query) Relation
	// Set for what comes after GROUP BY.
	groups *groups
}

func (b *binder) bind(node sql.Expr) expr.Typed {
	if b.groups != nil {
		if slot := b.groups.slotOf(node); slot != nil {
			return slot
		}
	}
	switch e := node.(type) {
	case *sql.Literal:
		return &expr.Constant{Value: e.Value}
	case *sql.ColumnRef:
		index := resolve(b.fields, e)
		return &expr.Slot{Index: index, Of: b.fields[index].Type}
	case *sql.Unary:
		return b.unary(e)
	case *sql.Binary:
		return b.binary(e)
	case *sql.Call:
		return b.call(e)
	case *sql.Case:
		thens := core.Map(e.Arms, func(arm sql.Arm) sql.Expr { return arm.Then })
		results := b.alike(append(thens, e.Otherwise)...)
		whens := core.Map(e.Arms, func(arm sql.Arm) expr.Typed { return b.condition(arm.When) })
		return &expr.Choice{Conditions: whens, Results: results}
	case *sql.InList:
		return b.inList(e)
	case *sql.InQuery:
		return b.inQuery(e)
	case *sql.Like:
		return b.like(e)
	case *sql.Cast:
		return expr.Coerce(b.bind(e.Operand), e.Type)
	}
	panic(fmt.Sprintf("unknown expression %T", node))
}

func (b *binder) condition(e sql.Expr) expr.Typed {
	return b.expecting(e, core.Bool)
}

func (b *binder) expecting(e sql.Expr, wanted core.Type) expr.Typed {
	bound := b.bind(e)
	if bound.Type() != wanted && bound.Type() != core.Null {
		fail(e.Span(), "expected %s, but this is %s", wanted, bound.Type())
	}
	return bound
}

// alike binds expressions to one type. A text literal among dates is read as a date.
func (b *binder) alike(exprs ...sql.Expr) []expr.Typed {
	bound := core.Map(exprs, b.bind)
	if slices.ContainsFunc(bound, func(each expr.Typed) bool { return each.Type() == core.Day }) {
		for i, each := range bound {
			if constant, ok := each.(*expr.Constant); ok && constant.Type() == core.Text {
				date, ok := core.ParseDate(constant.Value.(string))
				if !ok {
					fail(exprs[i].Span(), "this is no date")
				}
				bound[i] = &expr.Constant{Value: date}
			}
		}
	}
	common := core.Null
	for i, each := range bound {
		wider, ok := core.Unify(common, each.Type())
		if !ok {
			fail(exprs[i].Span(), "%s does not go with %s", each.Type(), common)
		}
		common = wider
	}
	return core.Map(bound, func(each expr.Typed) expr.Typed {
		if constant, ok := each.(*expr.Constant); ok && constant.Value != nil {
			return &expr.Constant{Value: core.Convert(constant.Value, common)}
		}
		return expr.Coerce(each, common)
	})
}

func (b *binder) unary(e *sql.Unary) expr.Typed {
	switch e.Op {
	case sql.Not:
		operand := b.condition(e.Operand)
		return expr.Computed(core.Bool, func(row core.Row) core.Value {
			if truth, ok := operand.Eval(row).(bool); ok {
				return !truth
			}
			return nil
		})
	case sql.IsNull:
		operand := b.bind(e.Operand)
		return expr.Computed(core.Bool, func(row core.Row) core.Value { return operand.Eval(row) == nil })
	}
	return b.arithmetic(sql.NewBinary(sql.Subtract, &sql.Literal{Node: e.Node, Value: int64(0)}, e.Operand))
}

func (b *binder) binary(e *sql.Binary) expr.Typed {
	switch e.Op {
	case sql.And, sql.Or:
		left, right, deciding := b.condition(e.Left), b.condition(e.Right), e.Op == sql.Or
		return expr.Computed(core.Bool, func(row core.Row) core.Value {
			first := left.Eval(row)
			if first == deciding {
				return first
			}
			if second := right.Eval(row); second == deciding || first != nil {
				return second
			}
			return nil
		})
	case sql.Concat:
		left, right := b.bind(e.Left), b.bind(e.Right)
		return expr.Computed(core.Text, func(row core.Row) core.Value {
			first, second := left.Eval(row), right.Eval(row)
			if first == nil || second == nil {
				return nil
			}
			return core.Display(first) + core.Display(second)
		})
	case sql.Add, sql.Subtract, sql.Multiply, sql.Divide, sql.Remainder:
		return b.arithmetic(e)
	}
	sides := b.alike(e.Left, e.Right)
	return &expr.Comparison{Op: e.Op, Left: sides[0], Right: sides[1]}
}

func (b *binder) arithmetic(e *sql.Binary) expr.Typed {
	left, right := b.bind(e.Left), b.bind(e.Right)
	result := &expr.Arithmetic{Op: e.Op, Left: left, Right: right}
	switch common, _ := core.Unify(left.Type(), right.Type()); {
	case left.Type() == core.Day && right.Type() == core.Day && e.Op == sql.Subtract:
		result.Of = core.Int
	case left.Type() == core.Day && right.Type() == core.Int && (e.Op == sql.Add || e.Op == sql.Subtract):
		result.Of = core.Day
	case common.IsNumeric() || common == core.Null:
		result.Of, result.Left, result.Right = common, expr.Coerce(left, common), expr.Coerce(right, common)
	default:
		fail(e.Span(), "`%s` cannot take %s and %s", e.Op, left.Type(), right.Type())
	}
	return result
}

func (b *binder) call(e *sql.Call) expr.Typed {
	if isAggregate(e) {
		fail(e.Span(), "an aggregate is not allowed here")
	}
	if e.Name == "coalesce" && len(e.Arguments) > 0 {
		options := b.alike(e.Arguments...)
		return expr.Computed(options[0].Type(), func(row core.Row) core.Value {
			for _, option := range options {
				if value := option.Eval(row); value != nil {
					return value
				}
			}
			return nil
		})
	}
	scalar, ok := expr.Scalars[e.Name]
	if !ok {
		known := append(slices.Sorted(maps.Keys(expr.Scalars)), exec.AggregateNames...)
		failWithHint(e.Span(), core.Suggest(e.Name, slices.Values(known)), "there is no function `%s`", e.Name)
	}
	if missing := len(scalar.Parameters) - len(e.Arguments); missing < 0 || missing > scalar.Optional {
		kinds := core.Map(scalar.Parameters, func(each expr.Accepts) string { return string(each) })
		fail(e.Span(), "`%s` takes %s", e.Name, strings.Join(kinds, ", "))
	}
	arguments := core.Map(e.Arguments, b.bind)
	for i, argument := range arguments {
		if !scalar.Parameters[i].Admits(argument.Type()) {
			fail(e.Arguments[i].Span(), "expected %s, but this is %s", scalar.Parameters[i], argument.Type())
		}
	}
	result := scalar.Result
	if result == core.Null {
		result = arguments[0].Type()
	}
	return expr.Computed(result, func(row core.Row) core.Value {
		values := expr.EvalAll(arguments, row)
		if slices.Contains(values, nil) {
			return nil
		}
		return scalar.Body(values)
	})
}

func (b *binder) inList(e *sql.InList) expr.Typed {
	all := b.alike(append([]sql.Expr{e.Subject}, e.Items...)...)
	subject, items := all[0], all[1:]
	varies := func(item expr.Typed) bool {
		_, isConstant := item.(*expr.Constant)
		return !isConstant
	}
	if slices.ContainsFunc(items, varies) {
		return expr.Computed(core.Bool, func(row core.Row) core.Value {
			return expr.SetOf(expr.EvalAll(items, row)).Test(subject.Eval(row))
		})
	}
	members := expr.SetOf(expr.EvalAll(items, nil))
	return expr.Computed(core.Bool, func(row core.Row) core.Value { return members.Test(subject.Eval(row)) })
}

func unifies(a, b core.Type) bool {
	_, ok := core.Unify(a, b)
	return ok
}

func (b *binder) inQuery(e *sql.InQuery) expr.Typed {
	subject := b.bind(e.Subject)
	inner := b.planQuery(e.Query)
	if len(inner.Fields) != 1 || !unifies(subject.Type(), inner.Fields[0].Type) {
		fail(e.Span(), "the subquery must give one column of %s", subject.Type())
	}
	var members expr.Set
	return expr.Computed(core.Bool, func(row core.Row) core.Value {
		if members == nil {
			members = expr.SetOf(slices.Concat(slices.Collect(inner.Plan.Rows())...))
		}
		return members.Test(subject.Eval(row))
	})
}

func (b *binder) like(e *sql.Like) expr.Typed {
	subject, pattern := b.expecting(e.Subject, core.Text), b.expecting(e.Pattern, core.Text)
	compiled := map[string]*regexp.Regexp{}
	return expr.Computed(core.Bool, func(row core.Row) core.Value {
		text, hasText := subject.Eval(row).(string)
		wanted, hasPattern := pattern.Eval(row).(string)
		if !hasText || !hasPattern {
			return nil
		}
		if compiled[wanted] == nil {
			compiled[wanted] = expr.LikePattern(wanted)
		}
		return compiled[wanted].MatchString(text)
	})
}

// groups describes the rows after GROUP BY, which hold the keys and then the aggregates.
type groups struct {
	inner    *binder
	keys     []expr.Typed
	measures []exec.Measure
	slots    map[string]*expr.Slot
}

func newGroups(inner *binder, groupBy []sql.Expr) *groups {
	g := &groups{inner: inner, keys: core.Map(groupBy, inner.bind), slots: map[string]*expr.Slot{}}
	for i, e := range groupBy {
		g.slots[g.identity(e)] = &expr.Slot{Index: i, Of: g.keys[i].Type()}
	}
	return g
}

// identity is the same text for expressions that mean the same.
func (g *groups) identity(e sql.Expr) string {
	return sql.ShowWith(e, func(ref *sql.ColumnRef) string { return fmt.Sprint("#", resolve(g.inner.fields, ref)) })
}

// slotOf gives nil for an expression that is neither a key nor an aggregate.
func (g *groups) slotOf(e sql.Expr) *expr.Slot {
	identity := g.identity(e)
	if known := g.slots[identity]; known != nil {
		return known
	}
	if isAggregate(e) {
		measure := g.measureOf(e.(*sql.Call))
		g.slots[identity] = &expr.Slot{Index: len(g.keys) + len(g.measures), Of: measure.Aggregate.Type}
		g.measures = append(g.measures, measure)
	} else if ref, ok := e.(*sql.ColumnRef); ok {
		hint := "add it to GROUP BY, or use it in an aggregate"
		failWithHint(ref.Span(), hint, "`%s` has no single value in a group", ref.Name)
	}
	return g.slots[identity]
}

func (g *groups) measureOf(call *sql.Call) exec.Measure {
	var argument expr.Typed = &expr.Constant{Value: int64(1)}
	if len(call.Arguments) == 1 {
		argument = g.inner.bind(call.Arguments[0])
	} else if call.Name != "count" || len(call.Arguments) > 1 {
		fail(call.Span(), "`%s` takes one argument", call.Name)
	}
	aggregate := exec.FindAggregate(call.Name, argument.Type())
	if aggregate == nil {
		fail(call.Span(), "`%s` cannot take %s", call.Name, argument.Type())
	}
	if call.Distinct {
		aggregate = aggregate.WithoutRepeats()
	}
	return exec.Measure{Aggregate: aggregate, Argument: argument}
}

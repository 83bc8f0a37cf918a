package plan

import (
	"maps"
	"slices"
	"strings"

	"query/core"
	"query/data"
	"query/exec"
	"query/expr"
	"query/sql"
)

// planner pushes filters down and finds the keys of joins.
type planner struct {
	catalog *data.Catalog
	views   map[string]Relation
}

// Query plans a query.
func Query(catalog *data.Catalog, query *sql.Query) (relation Relation, err error) {
	defer core.Recover(&err)
	return planner{catalog, map[string]Relation{}}.plan(query), nil
}

// covers tells whether all columns of the expression are among these fields.
func covers(fields []Field, e sql.Expr) bool {
	for node := range sql.Descendants(e) {
		if ref, ok := node.(*sql.ColumnRef); ok && len(candidates(fields, ref)) == 0 {
			return false
		}
	}
	return true
}

func hasAggregate(e sql.Expr) bool {
	return slices.ContainsFunc(slices.Collect(sql.Descendants(e)), isAggregate)
}

// partition gives the conditions that the fields cover, and the others.
func partition(conditions []sql.Expr, fields []Field) (covered, rest []sql.Expr) {
	for _, e := range conditions {
		if covers(fields, e) {
			covered = append(covered, e)
		} else {
			rest = append(rest, e)
		}
	}
	return covered, rest
}

func (p planner) plan(query *sql.Query) Relation {
	for _, view := range query.With {
		relation := p.plan(view.Query)
		p.views = maps.Clone(p.views)
		p.views[strings.ToLower(view.Name)] = relation
	}
	return p.body(query)
}

func (p planner) binder(fields []Field) *binder {
	return &binder{fields: fields, planQuery: p.plan}
}

func (p planner) body(query *sql.Query) Relation {
	var relation Relation
	var sortKeys []exec.SortKey
	if len(query.Parts) == 1 {
		relation, sortKeys = p.selection(query.Parts[0].Select, query.OrderBy)
	} else {
		relation, _ = p.selection(query.Parts[0].Select, nil)
		for _, part := range query.Parts[1:] {
			right, _ := p.selection(part.Select, nil)
			relation = union(relation, right, part.All, part.Span)
		}
		for _, order := range query.OrderBy {
			column := outputIndex(order.Expr, namesOf(relation.Fields))
			if column < 0 {
				fail(order.Expr.Span(), "this is no column of the UNION")
			}
			sortKeys = append(sortKeys, exec.SortKey{Column: column, Descending: order.Descending})
		}
	}

	plan, fields := relation.Plan, relation.Fields
	if len(sortKeys) > 0 {
		sort := &exec.Sort{Input: plan, Keys: sortKeys}
		if query.Limit != nil {
			sort.Wanted = new(*query.Limit + query.Offset)
		}
		plan = sort
	}
	if query.Limit != nil {
		plan = &exec.Limit{Input: plan, Offset: query.Offset, Count: *query.Limit}
	}
	if slices.ContainsFunc(sortKeys, func(key exec.SortKey) bool { return key.Column >= len(fields) }) {
		plan = project(Relation{plan, fields}, fields)
	}
	return Relation{plan, fields}
}

// project gives the first columns of the relation, with the types of these fields.
func project(relation Relation, fields []Field) exec.Operator {
	columns := make([]expr.Typed, len(fields))
	for i, field := range fields {
		columns[i] = expr.Coerce(&expr.Slot{Index: i, Of: relation.Fields[i].Type}, field.Type)
	}
	return &exec.Project{Input: relation.Plan, Exprs: columns}
}

func union(left, right Relation, all bool, span core.Span) Relation {
	if len(left.Fields) != len(right.Fields) {
		fail(span, "this must give %d columns", len(left.Fields))
	}
	fields := slices.Clone(left.Fields)
	for i, field := range fields {
		common, ok := core.Unify(field.Type, right.Fields[i].Type)
		if !ok {
			fail(span, "the types of column `%s` differ", field.Name)
		}
		fields[i].Type = common
	}
	both := exec.Append{project(left, fields), project(right, fields)}
	if all {
		return Relation{both, fields}
	}
	return Relation{&exec.Distinct{Input: both}, fields}
}

// outputIndex gives the output column that ORDER BY 2 or ORDER BY alias means, or -1.
func outputIndex(node sql.Expr, names []string) int {
	switch e := node.(type) {
	case *sql.Literal:
		if position, ok := e.Value.(int64); ok {
			if position < 1 || int(position) > len(names) {
				fail(e.Span(), "there are only %d columns", len(names))
			}
			return int(position) - 1
		}
	case *sql.ColumnRef:
		if e.Table == nil {
			return slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, e.Name) })
		}
	}
	return -1
}

func outputs(items []sql.Item, fields []Field) (names []string, exprs []sql.Expr) {
	for _, item := range items {
		if item.Expr != nil {
			name := item.Text
			if item.Alias != "" {
				name = item.Alias
			} else if ref, ok := item.Expr.(*sql.ColumnRef); ok {
				name = ref.Name
			}
			names, exprs = append(names, name), append(exprs, item.Expr)
			continue
		}
		before := len(names)
		for _, field := range fields {
			if item.Table == nil || strings.EqualFold(field.Table, *item.Table) {
				names = append(names, field.Name)
				exprs = append(exprs, &sql.ColumnRef{Node: sql.Node(item.Span), Table: &field.Table, Name: field.Name})
			}
		}
		if len(names) == before {
			fail(item.Span, "this stands for no columns")
		}
	}
	return names, exprs
}

// selection puts sort keys that are no output in further columns, after the fields.
func (p planner) selection(s *sql.Select, orderBy []sql.Order) (Relation, []exec.SortKey) {
	input := p.from(s)
	names, exprs := outputs(s.Items, input.Fields)

	var sortKeys []exec.SortKey
	for _, order := range orderBy {
		column := outputIndex(order.Expr, names)
		if column < 0 {
			if s.Distinct {
				fail(order.Expr.Span(), "with DISTINCT, this must be an output")
			}
			column = len(exprs)
			exprs = append(exprs, order.Expr)
		}
		sortKeys = append(sortKeys, exec.SortKey{Column: column, Descending: order.Descending})
	}

	plan, b := input.Plan, p.binder(input.Fields)
	if len(s.GroupBy) > 0 || s.Having != nil || slices.ContainsFunc(exprs, hasAggregate) {
		b.groups = newGroups(p.binder(input.Fields), core.Map(s.GroupBy, func(e sql.Expr) sql.Expr {
			if _, isColumn := e.(*sql.ColumnRef); isColumn && covers(input.Fields, e) {
				return e
			}
			if index := outputIndex(e, names); index >= 0 {
				return exprs[index]
			}
			return e
		}))
	}
	bound := core.Map(exprs, b.bind)
	if b.groups != nil {
		having := sql.Conjuncts(s.Having)
		conditions := core.Map(having, b.condition)
		plan = &exec.Grouping{Input: plan, Keys: b.groups.keys, Measures: b.groups.measures}
		for i, condition := range conditions {
			plan = &exec.Filter{Input: plan, Condition: condition, Text: sql.Show(having[i])}
		}
	}
	plan = &exec.Project{Input: plan, Exprs: bound}
	if s.Distinct {
		plan = &exec.Distinct{Input: plan}
	}
	fields := make([]Field, len(names))
	for i, name := range names {
		fields[i] = Field{"", name, bound[i].Type()}
	}
	return Relation{plan, fields}, sortKeys
}

func (p planner) source(source *sql.Source) Relation {
	var relation Relation
	if source.Query != nil {
		relation = p.plan(source.Query)
	} else {
		relation = p.named(source.Name, source.Span)
	}
	relation.Fields = core.Map(relation.Fields, func(f Field) Field { return Field{source.Alias, f.Name, f.Type} })
	return relation
}

func (p planner) named(name string, span core.Span) Relation {
	if view, ok := p.views[strings.ToLower(name)]; ok {
		return view
	}
	table, err := p.catalog.Find(name)
	if err != nil {
		core.Fail(err)
	}
	if table == nil {
		failWithHint(span, core.Suggest(name, slices.Values(p.catalog.Names)), "there is no table `%s`", name)
	}
	fields := core.Map(table.Columns, func(c data.Column) Field { return Field{name, c.Name, c.Type} })
	return Relation{&exec.Scan{Name: name, Data: table.Rows}, fields}
}

func (p planner) filtered(relation Relation, conditions []sql.Expr) Relation {
	for _, e := range conditions {
		condition := p.binder(relation.Fields).condition(e)
		relation.Plan = &exec.Filter{Input: relation.Plan, Condition: condition, Text: sql.Show(e)}
	}
	return relation
}

func (p planner) from(s *sql.Select) Relation {
	pending := sql.Conjuncts(s.Where)
	if s.From == nil {
		return p.filtered(Relation{Plan: &exec.Scan{Name: "nothing", Data: []core.Row{{}}}}, pending)
	}

	left := p.source(s.From)
	others := core.Map(s.Joins, func(join *sql.Join) Relation { return p.source(join.Source) })
	// Finds unknown and ambiguous names before the conditions are spread over the tables.
	whole := left.Fields
	for _, other := range others {
		whole = slices.Concat(whole, other.Fields)
	}
	core.Map(pending, p.binder(whole).condition)

	ready, pending := partition(pending, left.Fields)
	left = p.filtered(left, ready)
	for i, clause := range s.Joins {
		fields := slices.Concat(left.Fields, others[i].Fields)
		conditions := sql.Conjuncts(clause.On)
		core.Map(conditions, p.binder(fields).condition)
		ready, pending = partition(pending, fields)
		if clause.Kind == sql.Inner {
			left = p.join(clause.Kind, left, others[i], append(conditions, ready...))
		} else {
			left = p.filtered(p.join(clause.Kind, left, others[i], conditions), ready)
		}
	}
	return left
}

func (p planner) join(kind sql.JoinKind, left, right Relation, conditions []sql.Expr) Relation {
	own, conditions := partition(conditions, right.Fields)
	fields := slices.Concat(left.Fields, right.Fields)
	join := &exec.HashJoin{Kind: kind, Left: left.Plan, Right: p.filtered(right, own).Plan, RightWidth: len(right.Fields)}
	for _, e := range conditions {
		if a, b := p.keyPair(e, left.Fields, right.Fields); a != nil {
			join.LeftKeys, join.RightKeys = append(join.LeftKeys, a), append(join.RightKeys, b)
		} else {
			join.Conditions = append(join.Conditions, p.binder(fields).condition(e))
		}
	}
	return Relation{join, fields}
}

func (p planner) keyPair(node sql.Expr, left, right []Field) (expr.Typed, expr.Typed) {
	e, ok := node.(*sql.Binary)
	if !ok || e.Op != sql.Equal {
		return nil, nil
	}
	for _, sides := range [][2]sql.Expr{{e.Left, e.Right}, {e.Right, e.Left}} {
		if covers(left, sides[0]) && covers(right, sides[1]) {
			a, b := p.binder(left).bind(sides[0]), p.binder(right).bind(sides[1])
			if unifies(a.Type(), b.Type()) {
				return a, b
			}
		}
	}
	return nil, nil
}

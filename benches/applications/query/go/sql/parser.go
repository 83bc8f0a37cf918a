package sql

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"query/core"
)

const (
	notPower        = 3
	comparisonPower = 4
	signPower       = 8
)

var typeNames = map[string]core.Type{
	"INT":     core.Int,
	"INTEGER": core.Int,
	"DECIMAL": core.Money,
	"MONEY":   core.Money,
	"REAL":    core.Real,
	"TEXT":    core.Text,
	"DATE":    core.Day,
	"BOOLEAN": core.Bool,
}

// parser descends recursively, with precedence climbing for expressions.
type parser struct {
	source []rune
	tokens []token
	at     int
}

// ParseScript reads queries that are separated by semicolons.
func ParseScript(source string) (queries []*Query, err error) {
	defer core.Recover(&err)
	p := &parser{source: []rune(source)}
	p.tokens = tokenize(p.source)
	queries = append(queries, p.query())
	for p.accept(";") && p.current().kind != end {
		queries = append(queries, p.query())
	}
	p.require(p.current().kind == end, "the end of the query")
	return queries, nil
}

func (p *parser) current() token { return p.tokens[p.at] }

func (p *parser) advance() token {
	p.at++
	return p.tokens[p.at-1]
}

func (p *parser) sees(wanted string, ahead int) bool {
	if p.at+ahead >= len(p.tokens) {
		return false
	}
	t := p.tokens[p.at+ahead]
	return t.text == wanted && (t.kind == keyword || t.kind == symbol)
}

func (p *parser) accept(texts ...string) bool {
	for i, wanted := range texts {
		if !p.sees(wanted, i) {
			return false
		}
	}
	p.at += len(texts)
	return true
}

func (p *parser) require(isThere bool, expected string) {
	if !isThere {
		fail(fmt.Sprintf("expected %s, but found %s", expected, p.current()), p.current().span)
	}
}

func (p *parser) expect(wanted string) {
	p.require(p.accept(wanted), "`"+wanted+"`")
}

func (p *parser) name(what string) string {
	p.require(p.current().kind == name, what)
	return p.advance().text
}

func (p *parser) since(start core.Span) Node {
	return Node(start.Through(p.tokens[p.at-1].span))
}

func separated[T any](p *parser, item func() T) []T {
	items := []T{item()}
	for p.accept(",") {
		items = append(items, item())
	}
	return items
}

func parenthesised[T any](p *parser, inner func() T) T {
	p.expect("(")
	result := inner()
	p.expect(")")
	return result
}

func (p *parser) query() *Query {
	result := &Query{}
	if p.accept("WITH") {
		result.With = separated(p, func() View {
			title := p.name("a name")
			p.expect("AS")
			return View{title, parenthesised(p, p.query)}
		})
	}
	for len(result.Parts) == 0 || p.accept("UNION") {
		all := len(result.Parts) == 0 || p.accept("ALL")
		span := p.current().span
		result.Parts = append(result.Parts, Part{p.selection(), all, span})
	}
	if p.accept("ORDER", "BY") {
		result.OrderBy = separated(p, p.order)
	}
	if p.accept("LIMIT") {
		result.Limit = new(p.count())
		if p.accept("OFFSET") {
			result.Offset = p.count()
		}
	}
	return result
}

func (p *parser) count() int {
	value, err := strconv.Atoi(p.current().text)
	p.require(p.current().kind == number && err == nil, "a whole number")
	p.at++
	return value
}

func (p *parser) order() Order {
	return Order{p.expression(), !p.accept("ASC") && p.accept("DESC")}
}

func (p *parser) selection() *Select {
	p.expect("SELECT")
	result := &Select{Distinct: p.accept("DISTINCT")}
	result.Items = separated(p, p.item)
	if p.accept("FROM") {
		result.From = p.table()
		for next := p.join(); next != nil; next = p.join() {
			result.Joins = append(result.Joins, next)
		}
	}
	if p.accept("WHERE") {
		result.Where = p.expression()
	}
	if p.accept("GROUP", "BY") {
		result.GroupBy = separated(p, p.expression)
	}
	if p.accept("HAVING") {
		result.Having = p.expression()
	}
	return result
}

func (p *parser) item() Item {
	first := p.current()
	if p.accept("*") {
		return Item{Span: first.span}
	}
	if first.kind == name && p.sees(".", 1) && p.sees("*", 2) {
		p.at += 3
		return Item{Table: &first.text, Span: p.since(first.span).Span()}
	}
	expr := p.expression()
	written := string(p.source[first.span.Start:p.since(first.span).End])
	return Item{Expr: expr, Alias: p.alias(""), Text: written}
}

func (p *parser) alias(fallback string) string {
	if p.accept("AS") || p.current().kind == name {
		return p.name("a name")
	}
	return fallback
}

func (p *parser) table() *Source {
	start := p.current().span
	if p.sees("(", 0) {
		return &Source{Query: parenthesised(p, p.query), Alias: p.alias(""), Span: start}
	}
	title := p.name("a table")
	return &Source{Name: title, Alias: p.alias(title), Span: start}
}

func (p *parser) join() *Join {
	var kind JoinKind
	switch {
	case p.accept(",") || p.accept("CROSS", "JOIN"):
		return &Join{Inner, p.table(), nil}
	case p.accept("JOIN") || p.accept("INNER", "JOIN"):
		kind = Inner
	case p.accept("LEFT", "JOIN") || p.accept("LEFT", "OUTER", "JOIN"):
		kind = Left
	default:
		return nil
	}
	right := p.table()
	p.expect("ON")
	return &Join{kind, right, p.expression()}
}

func (p *parser) expression() Expr { return p.operation(0) }

func (p *parser) operation(least int) Expr {
	left := p.prefix()
	for {
		if least <= comparisonPower {
			if test := p.predicate(left); test != nil {
				left = test
				continue
			}
		}
		op := slices.IndexFunc(operatorSymbols, func(each string) bool { return p.sees(each, 0) })
		if op < 0 || operatorPowers[op] < least {
			return left
		}
		p.at++
		left = NewBinary(BinaryOp(op), left, p.operation(operatorPowers[op]+1))
	}
}

// predicate reads IS NULL, IN, BETWEEN or LIKE after the subject, if one follows.
func (p *parser) predicate(subject Expr) Expr {
	start := subject.Span()
	if p.accept("IS") {
		negated := p.accept("NOT")
		p.expect("NULL")
		return negate(&Unary{p.since(start), IsNull, subject}, negated)
	}
	negated := (p.sees("IN", 1) || p.sees("BETWEEN", 1) || p.sees("LIKE", 1)) && p.accept("NOT")
	switch {
	case p.accept("LIKE"):
		pattern := p.operation(comparisonPower + 1)
		return negate(&Like{Node(start.Through(pattern.Span())), subject, pattern}, negated)
	case p.accept("BETWEEN"):
		low := NewBinary(GreaterOrEqual, subject, p.operation(comparisonPower+1))
		p.expect("AND")
		high := NewBinary(LessOrEqual, subject, p.operation(comparisonPower+1))
		return negate(NewBinary(And, low, high), negated)
	case !p.accept("IN"):
		return nil
	case p.sees("SELECT", 1) || p.sees("WITH", 1):
		inner := parenthesised(p, p.query)
		return negate(&InQuery{p.since(start), subject, inner}, negated)
	}
	items := parenthesised(p, func() []Expr { return separated(p, p.expression) })
	return negate(&InList{p.since(start), subject, items}, negated)
}

func negate(expr Expr, negated bool) Expr {
	if negated {
		return &Unary{Node(expr.Span()), Not, expr}
	}
	return expr
}

func (p *parser) prefix() Expr {
	start := p.current().span
	switch {
	case p.accept("NOT"):
		operand := p.operation(notPower)
		return &Unary{p.since(start), Not, operand}
	case p.accept("-"):
		operand := p.operation(signPower)
		return &Unary{p.since(start), Negate, operand}
	case p.accept("+"):
		return p.operation(signPower)
	case p.sees("(", 0):
		return parenthesised(p, p.expression)
	case p.accept("NULL"):
		return &Literal{Node(start), nil}
	case p.accept("TRUE"):
		return &Literal{Node(start), true}
	case p.accept("FALSE"):
		return &Literal{Node(start), false}
	case p.accept("CASE"):
		return p.caseExpression(start)
	case p.accept("CAST"):
		return p.cast(start)
	case p.current().kind == number:
		return &Literal{Node(start), numberOf(p.advance().text)}
	case p.current().kind == text:
		return &Literal{Node(start), p.advance().text}
	}
	return p.named(p.name("an expression"), start)
}

func (p *parser) named(word string, start core.Span) Expr {
	switch {
	case strings.EqualFold(word, "DATE") && p.current().kind == text:
		date, ok := core.ParseDate(p.current().text)
		p.require(ok, "a date such as '2024-02-29'")
		p.at++
		return &Literal{p.since(start), date}
	case p.accept("("):
		distinct := p.accept("DISTINCT")
		var arguments []Expr
		if !p.accept("*") && !p.sees(")", 0) {
			arguments = separated(p, p.expression)
		}
		p.expect(")")
		return &Call{p.since(start), strings.ToLower(word), arguments, distinct}
	case p.accept("."):
		column := p.name("a column")
		return &ColumnRef{p.since(start), &word, column}
	}
	return &ColumnRef{Node(start), nil, word}
}

func (p *parser) caseExpression(start core.Span) Expr {
	var subject Expr
	if !p.sees("WHEN", 0) {
		subject = p.expression()
	}
	var arms []Arm
	for len(arms) == 0 || p.sees("WHEN", 0) {
		p.expect("WHEN")
		when := p.expression()
		if subject != nil {
			when = NewBinary(Equal, subject, when)
		}
		p.expect("THEN")
		arms = append(arms, Arm{when, p.expression()})
	}
	var otherwise Expr = &Literal{Node(start), nil}
	if p.accept("ELSE") {
		otherwise = p.expression()
	}
	p.expect("END")
	return &Case{p.since(start), arms, otherwise}
}

func (p *parser) cast(start core.Span) Expr {
	p.expect("(")
	operand := p.expression()
	p.expect("AS")
	wanted, ok := typeNames[strings.ToUpper(p.current().text)]
	p.require(ok, "a type")
	p.at++
	p.expect(")")
	return &Cast{p.since(start), operand, wanted}
}

func numberOf(digits string) core.Value {
	switch {
	case strings.ContainsAny(digits, "eE"):
		return core.ParseAs(digits, core.Real)
	case strings.Contains(digits, "."):
		return core.ParseAs(digits, core.Money)
	}
	return core.ParseAs(digits, core.Int)
}

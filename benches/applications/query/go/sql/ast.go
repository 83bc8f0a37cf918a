// Package sql has the lexer, the parser and the syntax tree.
package sql

import (
	"fmt"
	"iter"
	"strings"

	"query/core"
)

// BinaryOp is an operator between two operands.
type BinaryOp int

// The binary operators.
const (
	Or BinaryOp = iota
	And
	Equal
	NotEqual
	Less
	LessOrEqual
	Greater
	GreaterOrEqual
	Add
	Subtract
	Multiply
	Divide
	Remainder
	Concat
)

var (
	operatorSymbols = []string{"OR", "AND", "=", "<>", "<", "<=", ">", ">=", "+", "-", "*", "/", "%", "||"}
	operatorPowers  = []int{1, 2, 4, 4, 4, 4, 4, 4, 5, 5, 6, 6, 6, 7}
)

func (op BinaryOp) String() string { return operatorSymbols[op] }

// UnaryOp is an operator with one operand.
type UnaryOp int

// The unary operators.
const (
	Negate UnaryOp = iota
	Not
	IsNull
)

// Expr is a pointer to one of the structs that embed Node.
type Expr interface{ Span() core.Span }

// Node is the place of an expression.
type Node core.Span

// Span gives the place.
func (n Node) Span() core.Span { return core.Span(n) }

// The kinds of expression.
type (
	Literal struct {
		Node
		Value core.Value
	}
	ColumnRef struct {
		Node
		Table *string
		Name  string
	}
	Unary struct {
		Node
		Op      UnaryOp
		Operand Expr
	}
	Binary struct {
		Node
		Op          BinaryOp
		Left, Right Expr
	}
	Call struct {
		Node
		Name      string
		Arguments []Expr
		Distinct  bool
	}
	Case struct {
		Node
		Arms      []Arm
		Otherwise Expr
	}
	InList struct {
		Node
		Subject Expr
		Items   []Expr
	}
	InQuery struct {
		Node
		Subject Expr
		Query   *Query
	}
	Like struct {
		Node
		Subject, Pattern Expr
	}
	Cast struct {
		Node
		Operand Expr
		Type    core.Type
	}
)

// NewBinary spans both operands.
func NewBinary(op BinaryOp, left, right Expr) *Binary {
	return &Binary{Node(left.Span().Through(right.Span())), op, left, right}
}

// JoinKind says what becomes of a left row without a partner.
type JoinKind string

// The kinds of join.
const (
	Inner JoinKind = "inner"
	Left  JoinKind = "left"
)

// The parts of a query.
type (
	Arm struct{ When, Then Expr }
	// Item is an output column, or a star if Expr is nil.
	Item struct {
		Expr        Expr
		Alias, Text string
		Table       *string
		Span        core.Span
	}
	// Source is a subquery, or else the table of this name.
	Source struct {
		Query       *Query
		Name, Alias string
		Span        core.Span
	}
	Join struct {
		Kind   JoinKind
		Source *Source
		On     Expr
	}
	Order struct {
		Expr       Expr
		Descending bool
	}
	Select struct {
		Distinct bool
		Items    []Item
		From     *Source
		Joins    []*Join
		Where    Expr
		GroupBy  []Expr
		Having   Expr
	}
	View struct {
		Name  string
		Query *Query
	}
	// Part is a part of a UNION. All belongs to the UNION before it.
	Part struct {
		Select *Select
		All    bool
		Span   core.Span
	}
	Query struct {
		With    []View
		Parts   []Part
		OrderBy []Order
		Limit   *int
		Offset  int
	}
)

// children gives the expressions directly inside this one, without those of subqueries.
func children(expr Expr) []Expr {
	switch e := expr.(type) {
	case *Unary:
		return []Expr{e.Operand}
	case *Cast:
		return []Expr{e.Operand}
	case *Binary:
		return []Expr{e.Left, e.Right}
	case *Call:
		return e.Arguments
	case *Case:
		var all []Expr
		for _, arm := range e.Arms {
			all = append(all, arm.When, arm.Then)
		}
		return append(all, e.Otherwise)
	case *InList:
		return append([]Expr{e.Subject}, e.Items...)
	case *InQuery:
		return []Expr{e.Subject}
	case *Like:
		return []Expr{e.Subject, e.Pattern}
	}
	return nil
}

// Descendants gives the expression and all inside it, parents first.
func Descendants(expr Expr) iter.Seq[Expr] {
	return func(yield func(Expr) bool) {
		if !yield(expr) {
			return
		}
		for _, child := range children(expr) {
			for each := range Descendants(child) {
				if !yield(each) {
					return
				}
			}
		}
	}
}

// Conjuncts gives the operands of a chain of AND.
func Conjuncts(expr Expr) []Expr {
	if expr == nil {
		return nil
	}
	if e, ok := expr.(*Binary); ok && e.Op == And {
		return append(Conjuncts(e.Left), Conjuncts(e.Right)...)
	}
	return []Expr{expr}
}

// Show gives the expression as SQL, with every operation in parentheses.
func Show(expr Expr) string {
	return ShowWith(expr, func(ref *ColumnRef) string { return ref.Name })
}

// ShowWith is Show, with a function that writes the columns.
func ShowWith(expr Expr, column func(*ColumnRef) string) string {
	sub := func(inner Expr) string { return ShowWith(inner, column) }
	list := func(items []Expr) string { return strings.Join(core.Map(items, sub), ", ") }
	switch e := expr.(type) {
	case *Literal:
		if text, ok := e.Value.(string); ok {
			return "'" + text + "'"
		}
		return core.Display(e.Value)
	case *ColumnRef:
		return column(e)
	case *Unary:
		return fmt.Sprintf([]string{"(-%s)", "(NOT %s)", "(%s IS NULL)"}[e.Op], sub(e.Operand))
	case *Binary:
		return fmt.Sprintf("(%s %s %s)", sub(e.Left), e.Op, sub(e.Right))
	case *Call:
		if e.Distinct {
			return fmt.Sprintf("%s(DISTINCT %s)", e.Name, list(e.Arguments))
		}
		return fmt.Sprintf("%s(%s)", e.Name, list(e.Arguments))
	case *Case:
		arms := core.Map(e.Arms, func(arm Arm) string {
			return fmt.Sprintf("WHEN %s THEN %s", sub(arm.When), sub(arm.Then))
		})
		return fmt.Sprintf("CASE %s ELSE %s END", strings.Join(arms, " "), sub(e.Otherwise))
	case *InList:
		return fmt.Sprintf("(%s IN (%s))", sub(e.Subject), list(e.Items))
	case *InQuery:
		return fmt.Sprintf("(%s IN (subquery at %d))", sub(e.Subject), e.Start)
	case *Like:
		return fmt.Sprintf("(%s LIKE %s)", sub(e.Subject), sub(e.Pattern))
	case *Cast:
		return fmt.Sprintf("CAST(%s AS %s)", sub(e.Operand), e.Type)
	}
	panic(fmt.Sprintf("unknown expression %T", expr))
}

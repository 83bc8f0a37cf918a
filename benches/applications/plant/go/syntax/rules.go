package syntax

import (
	"slices"

	"plant/util"
)

// Trigger says when a rule runs.
type Trigger int

// The triggers.
const (
	Timer Trigger = iota
	Order
	Move
	Finish
	Failure
)

var triggerNames = []string{"timer", "order", "move", "finish", "failure"}

func (t Trigger) String() string { return triggerNames[t] }

// HasJob tells whether the rule is about a job.
func (t Trigger) HasJob() bool { return t != Timer && t != Failure }

// Expression is a Token, for a literal or a name, or a Prefix, an Infix or a Call.
type Expression interface{ At() util.Place }

// At is the place of the literal, the name or the operator.
func (t Token) At() util.Place { return t.Place }

// The nodes of a rule.
type (
	Prefix struct {
		Token
		Operand Expression
	}
	Infix struct {
		Token
		Left, Right Expression
	}
	Call struct {
		Token
		Arguments []Expression
	}
	// Statement is an Assignment, a Branch or a Call.
	Statement  any
	Assignment struct {
		Name     Token
		Value    Expression
		Declares bool
	}
	Branch struct {
		Condition       Expression
		Then, Otherwise []Statement
	}
)

// Rule rests for its cooldown after it has acted.
type Rule struct {
	Name             string
	Trigger          Trigger
	Period, Cooldown int64
	Body             []Statement
}

// From the loosest to the tightest.
var levels = [][]string{{"or"}, {"and"}, {"not"}, {"==", "!=", "<", "<=", ">", ">="}, {"+", "-"}, {"*", "/", "%"}}

func (p *parser) operand() Expression {
	if p.sees("-", 0) {
		return Prefix{p.advance(), p.operand()}
	}
	if p.accept("(") {
		inner := p.expression(0)
		p.expect(")")
		return inner
	}
	switch p.current().Kind {
	case Word, Number, Duration, Text:
		if p.sees("(", 1) {
			return p.call()
		}
		return p.advance()
	}
	panic(p.unexpected("an expression"))
}

func (p *parser) call() Call {
	name := p.take(Word, "a name")
	p.expect("(")
	return Call{name, listUntil(p, ")", func() Expression { return p.expression(0) })}
}

func (p *parser) expression(level int) Expression {
	if level == len(levels) {
		return p.operand()
	}
	if levels[level][0] == "not" {
		if p.sees("not", 0) {
			return Prefix{p.advance(), p.expression(level)}
		}
		return p.expression(level + 1)
	}
	left := p.expression(level + 1)
	for slices.ContainsFunc(levels[level], func(symbol string) bool { return p.sees(symbol, 0) }) {
		left = Infix{p.advance(), left, p.expression(level + 1)}
	}
	return left
}

func (p *parser) statement() Statement {
	if p.accept("if") {
		branch := Branch{Condition: p.expression(0), Then: p.block()}
		if p.accept("else") {
			if p.sees("if", 0) {
				branch.Otherwise = []Statement{p.statement()}
			} else {
				branch.Otherwise = p.block()
			}
		}
		return branch
	}
	var statement Statement
	if p.sees("(", 1) {
		statement = p.call()
	} else {
		declares := p.accept("let")
		name := p.take(Word, "a statement")
		p.expect("=")
		statement = Assignment{name, p.expression(0), declares}
	}
	p.expect(";")
	return statement
}

func (p *parser) block() []Statement {
	p.expect("{")
	var statements []Statement
	for !p.accept("}") {
		statements = append(statements, p.statement())
	}
	return statements
}

func (p *parser) duration() int64 {
	token := p.take(Duration, "a duration")
	if token.Amount < 1 {
		panic(util.ErrorAt(token.Place, "this is too short"))
	}
	return util.Round(token.Amount)
}

// rule reads what follows the word "rule".
func (p *parser) rule() *Rule {
	rule := &Rule{Name: p.take(Text, "the name of the rule in quotes").Text}
	if p.accept("every") {
		rule.Period = p.duration()
	} else {
		p.expect("on")
		name := p.take(Word, "an event")
		if rule.Trigger = Trigger(slices.Index(triggerNames, name.Text)); rule.Trigger <= Timer {
			panic(util.ErrorAt(name.Place, "there is no event %s", name).Suggest(name.Text, triggerNames[1:]))
		}
	}
	if p.accept("cooldown") {
		rule.Cooldown = p.duration()
	}
	rule.Body = p.block()
	return rule
}

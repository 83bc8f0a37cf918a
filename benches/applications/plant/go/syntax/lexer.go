// Package syntax reads a plant file: sections with settings, and rules.
package syntax

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"plant/util"
)

// Kind is the kind of a token.
type Kind int

// The kinds.
const (
	Word Kind = iota
	Number
	Duration
	Money
	Text
	Symbol
	End
)

// Token has the amount of a number, or in milliseconds of a duration or a time of day.
type Token struct {
	Kind   Kind
	Text   string
	Place  util.Place
	Amount float64
}

func (t Token) String() string {
	if t.Kind == End {
		return "the end of the file"
	}
	return "`" + t.Text + "`"
}

const singles = "{}[]()=;,.<>+-*/%"

var (
	pairs        = []string{"==", "!=", "<=", ">="}
	moneyPattern = regexp.MustCompile(`^[0-9]+(\.[0-9][0-9])?$`)
	units        = util.Named[float64]{
		Names:  []string{"d", "h", "m", "s"},
		Values: []float64{util.Day, util.Hour, util.Minute, util.Second},
	}
)

type lexer struct {
	line       []rune
	lineNumber int
	at         int
}

func (l *lexer) current() rune {
	if l.at >= len(l.line) {
		return '\n'
	}
	return l.line[l.at]
}

func (l *lexer) takeWhile(test func(rune) bool) string {
	start := l.at
	for l.at < len(l.line) && test(l.current()) {
		l.at++
	}
	return string(l.line[start:l.at])
}

func (l *lexer) digits() string {
	return l.takeWhile(func(c rune) bool { return '0' <= c && c <= '9' || c == '.' })
}

func (l *lexer) next() (Token, bool) {
	l.takeWhile(unicode.IsSpace)
	token := Token{Place: util.Place{Line: l.lineNumber, Column: l.at + 1}}
	switch c := l.current(); {
	case c == '\n' || c == '#':
		return token, false
	case unicode.IsLetter(c) || c == '_':
		token.Text = l.takeWhile(func(c rune) bool { return unicode.IsLetter(c) || unicode.IsDigit(c) || c == '_' })
	case '0' <= c && c <= '9':
		token.Kind, token.Amount = l.quantity(token.Place)
		token.Text = string(l.line[token.Place.Column-1 : l.at])
	case c == '"':
		l.at++
		token.Kind, token.Text = Text, l.takeWhile(func(c rune) bool { return c != '"' })
		if l.at == len(l.line) {
			panic(util.ErrorAt(token.Place, "this quote is never closed"))
		}
		l.at++
	case c == '$':
		l.at++
		token.Kind, token.Text = Money, l.digits()
		if !moneyPattern.MatchString(token.Text) {
			panic(util.ErrorAt(token.Place, "an amount of money has no places or two"))
		}
	default:
		token.Kind, token.Text = Symbol, string(l.line[l.at:min(l.at+2, len(l.line))])
		if !slices.Contains(pairs, token.Text) {
			if token.Text = string(c); !strings.ContainsRune(singles, c) {
				panic(util.ErrorAt(token.Place, "unexpected character `%c`", c))
			}
		}
		l.at += len(token.Text)
	}
	return token, true
}

func (l *lexer) numeral(place util.Place) float64 {
	amount, err := strconv.ParseFloat(l.digits(), 64)
	if err != nil {
		panic(util.ErrorAt(place, "this is no number"))
	}
	return amount
}

// quantity reads 12, 4%, 90m or 06:30.
func (l *lexer) quantity(place util.Place) (Kind, float64) {
	amount := l.numeral(place)
	switch c := l.current(); {
	case c == '%':
		l.at++
		return Number, amount / 100
	case c == ':':
		l.at++
		minutes := l.numeral(place)
		if amount > 24 || minutes >= 60 {
			panic(util.ErrorAt(place, "this is no time of day"))
		}
		return Duration, amount*util.Hour + minutes*util.Minute
	case unicode.IsLetter(c):
		name := l.takeWhile(unicode.IsLetter)
		unit, ok := units.Get(name)
		if !ok {
			panic(util.ErrorAt(place, "unknown unit `%s`", name).Suggest(name, units.Names))
		}
		return Duration, amount * unit
	}
	return Number, amount
}

// parser has the tokens of a text, and a place in them.
type parser struct {
	tokens []Token
	at     int
}

func newParser(source string) *parser {
	p, lines := &parser{}, util.Lines(source)
	for i, line := range lines {
		l := &lexer{line: []rune(line), lineNumber: i + 1}
		for token, ok := l.next(); ok; token, ok = l.next() {
			p.tokens = append(p.tokens, token)
		}
	}
	p.tokens = append(p.tokens, Token{Kind: End, Place: util.Place{Line: len(lines) + 1, Column: 1}})
	return p
}

func (p *parser) current() Token { return p.tokens[p.at] }

func (p *parser) advance() Token {
	token := p.current()
	if token.Kind != End {
		p.at++
	}
	return token
}

func (p *parser) sees(text string, ahead int) bool {
	token := p.tokens[min(p.at+ahead, len(p.tokens)-1)]
	return token.Text == text && (token.Kind == Word || token.Kind == Symbol)
}

func (p *parser) accept(text string) bool {
	if !p.sees(text, 0) {
		return false
	}
	p.at++
	return true
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		panic(p.unexpected("`" + text + "`"))
	}
}

func (p *parser) take(kind Kind, what string) Token {
	if p.current().Kind != kind {
		panic(p.unexpected(what))
	}
	return p.advance()
}

func (p *parser) unexpected(what string) *util.Problem {
	return util.ErrorAt(p.current().Place, "expected %s, but found %s", what, p.current())
}

// listUntil reads items with commas between them, up to and with the closing symbol.
func listUntil[T any](p *parser, closing string, item func() T) []T {
	items := []T{}
	for !p.accept(closing) {
		if len(items) > 0 {
			p.expect(",")
		}
		items = append(items, item())
	}
	return items
}

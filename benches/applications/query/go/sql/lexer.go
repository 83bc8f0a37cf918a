package sql

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"query/core"
)

type kind int

const (
	keyword kind = iota
	name
	number
	text
	symbol
	end
)

type token struct {
	kind kind
	text string
	span core.Span
}

func (t token) String() string {
	switch t.kind {
	case end:
		return "the end of the query"
	case text:
		return "'" + t.text + "'"
	}
	return "`" + t.text + "`"
}

var keywords = strings.Fields(`
	ALL AND AS ASC BETWEEN BY CASE CAST CROSS DESC DISTINCT ELSE END FALSE FROM GROUP HAVING IN
	INNER IS JOIN LEFT LIKE LIMIT NOT NULL OFFSET ON OR ORDER OUTER SELECT THEN TRUE UNION WHEN
	WHERE WITH`)

var symbols = strings.Fields("<= >= <> != || = < > + - * / % ( ) , . ;")

type lexer struct {
	source []rune
	at     int
}

func (l *lexer) peek(ahead int) rune {
	if l.at+ahead >= len(l.source) {
		return 0
	}
	return l.source[l.at+ahead]
}

func (l *lexer) sees(wanted string) bool {
	return string(l.source[l.at:min(l.at+len(wanted), len(l.source))]) == wanted
}

func (l *lexer) skipWhile(test func(rune) bool) {
	for l.at < len(l.source) && test(l.source[l.at]) {
		l.at++
	}
}

func (l *lexer) skipBlanks() {
	for {
		l.skipWhile(unicode.IsSpace)
		switch start := l.at; {
		case l.sees("--"):
			l.skipWhile(func(c rune) bool { return c != '\n' })
		case l.sees("/*"):
			for l.at += 2; !l.sees("*/"); l.at++ {
				if l.at >= len(l.source) {
					fail("this comment is never closed", core.Span{Start: start, End: start + 2})
				}
			}
			l.at += 2
		default:
			return
		}
	}
}

func fail(message string, span core.Span) {
	core.Fail(&core.QueryError{Phase: core.Syntax, Message: message, Span: span})
}

func (l *lexer) quoted(quote rune) string {
	start := l.at
	l.at++
	var content strings.Builder
	for {
		if l.at >= len(l.source) {
			fail("this quote is never closed", core.Span{Start: start, End: start + 1})
		}
		c := l.source[l.at]
		l.at++
		if c == quote {
			if l.peek(0) != quote {
				return content.String()
			}
			l.at++
		}
		content.WriteRune(c)
	}
}

func isDigit(c rune) bool { return '0' <= c && c <= '9' }

func (l *lexer) number() {
	l.skipWhile(isDigit)
	if l.peek(0) == '.' && isDigit(l.peek(1)) {
		l.at++
		l.skipWhile(isDigit)
	}
	if unicode.ToLower(l.peek(0)) == 'e' {
		sign := 0
		if strings.ContainsRune("+-", l.peek(1)) {
			sign = 1
		}
		if isDigit(l.peek(1 + sign)) {
			l.at += 1 + sign
			l.skipWhile(isDigit)
		}
	}
}

func (l *lexer) next() token {
	l.skipBlanks()
	start := l.at
	finish := func(kind kind, text string) token {
		return token{kind, text, core.Span{Start: start, End: l.at}}
	}
	switch c := l.peek(0); {
	case l.at >= len(l.source):
		return finish(end, "")
	case c == '\'':
		return finish(text, l.quoted(c))
	case c == '"':
		return finish(name, l.quoted(c))
	case isDigit(c):
		l.number()
		return finish(number, string(l.source[start:l.at]))
	case unicode.IsLetter(c) || c == '_':
		l.skipWhile(func(c rune) bool { return unicode.IsLetter(c) || unicode.IsDigit(c) || c == '_' })
		word := string(l.source[start:l.at])
		if upper := strings.ToUpper(word); slices.Contains(keywords, upper) {
			return finish(keyword, upper)
		}
		return finish(name, word)
	}
	index := slices.IndexFunc(symbols, l.sees)
	if index < 0 {
		fail(fmt.Sprintf("unexpected character `%c`", l.peek(0)), core.Span{Start: start, End: start + 1})
	}
	l.at += len(symbols[index])
	return finish(symbol, strings.Replace(symbols[index], "!=", "<>", 1))
}

// tokenize gives all tokens, of which the last is an end.
func tokenize(source []rune) []token {
	l := &lexer{source: source}
	tokens := []token{l.next()}
	for tokens[len(tokens)-1].kind != end {
		tokens = append(tokens, l.next())
	}
	return tokens
}

// Package core has the values of SQL, and errors that point at a place in a query or a data file.
package core

import (
	"fmt"
	"iter"
	"strings"
	"unicode/utf8"
)

// Span is a half-open range of character offsets in the query text.
type Span struct{ Start, End int }

// Through reaches from the start of s to the end of last.
func (s Span) Through(last Span) Span {
	return Span{s.Start, last.End}
}

// Phase names the stage that found an error.
type Phase string

// The phases.
const (
	Syntax Phase = "syntax error"
	Bind   Phase = "error"
)

// QueryError is a fault in the text of a query.
type QueryError struct {
	Phase   Phase
	Message string
	Span    Span
	Hint    string
}

func (e *QueryError) Error() string { return e.Message }

// Render gives the message, with the line of the query and a marker under the fault.
func (e *QueryError) Render(source string) string {
	before := string([]rune(source)[:e.Span.Start])
	line := strings.Count(before, "\n") + 1
	column := utf8.RuneCountInString(before[strings.LastIndex(before, "\n")+1:]) + 1
	text := strings.Split(source, "\n")[line-1]
	width := max(1, min(e.Span.End-e.Span.Start, utf8.RuneCountInString(text)-column+1))
	parts := []string{
		fmt.Sprintf("%s at %d:%d: %s", e.Phase, line, column, e.Message),
		"  " + text,
		"  " + strings.Repeat(" ", column-1) + strings.Repeat("^", width),
	}
	if e.Hint != "" {
		parts = append(parts, "  hint: "+e.Hint)
	}
	return strings.Join(parts, "\n")
}

// DataError is a fault in a data file.
type DataError struct {
	Path    string
	Line    int
	Message string
}

func (e *DataError) Error() string {
	return fmt.Sprintf("%s:%d: %s", e.Path, e.Line, e.Message)
}

// UsageError is a fault in the command line.
type UsageError string

func (e UsageError) Error() string { return string(e) }

type bailout struct{ err error }

// Fail leaves a deep recursion, up to the nearest deferred Recover.
func Fail(err error) {
	panic(bailout{err})
}

// Recover turns a Fail into the error result of the function that defers it.
func Recover(err *error) {
	switch caught := recover().(type) {
	case nil:
	case bailout:
		*err = caught.err
	default:
		panic(caught)
	}
}

func editDistance(a, b []rune) int {
	previous := make([]int, len(b)+1)
	for j := range previous {
		previous[j] = j
	}
	for i, left := range a {
		current := []int{i + 1}
		for j, right := range b {
			cost := 1
			if left == right {
				cost = 0
			}
			current = append(current, min(previous[j]+cost, previous[j+1]+1, current[j]+1))
		}
		previous = current
	}
	return previous[len(b)]
}

// Suggest gives a "did you mean" for the candidate that is nearest to the name, if one is near.
func Suggest(name string, candidates iter.Seq[string]) string {
	hint, least := "", 3
	for candidate := range candidates {
		distance := editDistance([]rune(strings.ToLower(name)), []rune(strings.ToLower(candidate)))
		if distance < least {
			hint, least = fmt.Sprintf("did you mean `%s`?", candidate), distance
		}
	}
	return hint
}

// Map gives what the function makes of each item.
func Map[T, R any](items []T, transform func(T) R) []R {
	results := make([]R, len(items))
	for i, item := range items {
		results[i] = transform(item)
	}
	return results
}

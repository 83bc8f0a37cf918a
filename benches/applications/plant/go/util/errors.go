// Package util has problems with a plant file, simulated time, and the text of quantities.
package util

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Place is a line and a column, both from 1.
type Place struct{ Line, Column int }

// Problem is a fault at a place.
type Problem struct {
	Place         Place
	Message, Hint string
}

// ErrorAt makes a problem.
func ErrorAt(place Place, format string, arguments ...any) *Problem {
	return &Problem{Place: place, Message: fmt.Sprintf(format, arguments...)}
}

// Suggest adds a hint for an unknown name.
func (p *Problem) Suggest(name string, known []string) *Problem {
	p.Hint = HintFor(name, known)
	return p
}

func (p *Problem) render(path string, lines []string) string {
	text := fmt.Sprintf("%s:%d:%d: %s", path, p.Place.Line, p.Place.Column, p.Message)
	if 0 < p.Place.Line && p.Place.Line <= len(lines) {
		text += fmt.Sprintf("\n    %s\n    %*s", lines[p.Place.Line-1], p.Place.Column, "^")
	}
	if p.Hint != "" {
		text += "\n    hint: " + p.Hint
	}
	return text
}

// Problems collects problems, so that one run reports several.
type Problems []*Problem

func (p Problems) Error() string { return p[0].Message }

// Add keeps a problem.
func (p *Problems) Add(problem *Problem) { *p = append(*p, problem) }

// Attempt runs the action, which may panic with a *Problem to leave a deep recursion.
func (p *Problems) Attempt(action func()) {
	defer func() {
		switch caught := recover().(type) {
		case nil:
		case *Problem:
			p.Add(caught)
		default:
			panic(caught)
		}
	}()
	action()
}

// Err is nil if there are none.
func (p Problems) Err() error {
	if len(p) == 0 {
		return nil
	}
	return p
}

// Render shows each problem with its line, in the order of the file.
func (p Problems) Render(path, source string) string {
	lines := Lines(source)
	sorted := slices.SortedStableFunc(slices.Values(p), func(a, b *Problem) int {
		return cmp.Or(a.Place.Line-b.Place.Line, a.Place.Column-b.Place.Column)
	})
	return strings.Join(Map(sorted, func(each *Problem) string { return each.render(path, lines) }), "\n")
}

// UsageError is a fault in the command line.
type UsageError string

func (e UsageError) Error() string { return string(e) }

func pairsOf(word string) map[[2]rune]bool {
	padded := []rune(" " + word + " ")
	pairs := map[[2]rune]bool{}
	for i := range len(padded) - 1 {
		pairs[[2]rune(padded[i:])] = true
	}
	return pairs
}

// likeness is Dice's coefficient on pairs of letters, from 0 to 1.
func likeness(a, b string) float64 {
	left, right := pairsOf(a), pairsOf(b)
	shared := 0
	for pair := range left {
		if right[pair] {
			shared++
		}
	}
	return float64(2*shared) / float64(len(left)+len(right))
}

// HintFor gives a hint for an unknown name.
func HintFor(name string, known []string) string {
	if len(known) == 0 {
		return ""
	}
	best := slices.MaxFunc(known, func(a, b string) int { return cmp.Compare(likeness(name, a), likeness(name, b)) })
	if likeness(name, best) >= 0.5 {
		return fmt.Sprintf("did you mean `%s`?", best)
	}
	return "the choices are " + strings.Join(slices.Sorted(slices.Values(known)), ", ")
}

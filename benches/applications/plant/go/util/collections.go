package util

import (
	"slices"
	"strings"
)

// Map gives what the function makes of each item.
func Map[T, R any](items []T, transform func(T) R) []R {
	results := make([]R, len(items))
	for i, item := range items {
		results[i] = transform(item)
	}
	return results
}

// Sum adds what the function makes of each item.
func Sum[T any, R ~int64 | float64](items []T, amount func(T) R) R {
	var total R
	for _, item := range items {
		total += amount(item)
	}
	return total
}

// Lines gives the lines of a text without their breaks.
func Lines(text string) []string {
	return Map(slices.Collect(strings.Lines(text)), func(line string) string { return strings.TrimRight(line, "\r\n") })
}

// Named is a map that keeps the order of insertion.
type Named[T any] struct {
	Names  []string
	Values []T
}

// Get finds the value of a name.
func (n *Named[T]) Get(name string) (value T, ok bool) {
	if i := slices.Index(n.Names, name); i >= 0 {
		return n.Values[i], true
	}
	return value, false
}

// Put adds the name or replaces its value, and tells whether it was new.
func (n *Named[T]) Put(name string, value T) bool {
	if i := slices.Index(n.Names, name); i >= 0 {
		n.Values[i] = value
		return false
	}
	n.Names, n.Values = append(n.Names, name), append(n.Values, value)
	return true
}

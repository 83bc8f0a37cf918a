// Package data has tables in memory, and reads them from files.
package data

import (
	"regexp"

	"query/core"
)

// Column is the name and type of a column.
type Column struct {
	Name string
	Type core.Type
}

// Table is a table in memory.
type Table struct {
	Columns []Column
	Rows    []core.Row
}

var (
	intPattern   = regexp.MustCompile(`^-?(0|[1-9][0-9]*)$`)
	moneyPattern = regexp.MustCompile(`^-?[0-9]+\.[0-9]+$`)
	realPattern  = regexp.MustCompile(`^-?[0-9]+(\.[0-9]+)?[eE][-+]?[0-9]+$`)
)

// guessType gives the narrowest type that reads this field. An empty field is NULL.
func guessType(field string) core.Type {
	_, isDate := core.ParseDate(field)
	switch {
	case field == "":
		return core.Null
	case intPattern.MatchString(field):
		return core.Int
	case moneyPattern.MatchString(field):
		return core.Money
	case realPattern.MatchString(field):
		return core.Real
	case isDate:
		return core.Day
	case field == "true" || field == "false":
		return core.Bool
	}
	return core.Text
}

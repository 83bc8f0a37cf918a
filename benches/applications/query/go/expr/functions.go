package expr

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"query/core"
)

// Accepts says which types a parameter takes.
type Accepts string

const (
	text   Accepts = "Text"
	whole  Accepts = "Int"
	number Accepts = "Number"
	day    Accepts = "Day"
)

// Admits tells whether the parameter takes the type.
func (a Accepts) Admits(t core.Type) bool {
	switch {
	case t == core.Null:
		return true
	case a == text:
		return t == core.Text
	case a == whole:
		return t == core.Int
	case a == number:
		return t.IsNumeric()
	}
	return t == core.Day
}

// Scalar is a function of SQL.
type Scalar struct {
	Parameters []Accepts
	Optional   int
	// Null stands for the type of the first argument.
	Result core.Type
	// Body never sees a NULL.
	Body func(core.Row) core.Value
}

func unary[A, R any](parameter Accepts, result core.Type, body func(A) R) Scalar {
	return Scalar{[]Accepts{parameter}, 0, result, func(args core.Row) core.Value {
		return body(args[0].(A))
	}}
}

func binary[A, B, R any](first, second Accepts, result core.Type, body func(A, B) R) Scalar {
	return Scalar{[]Accepts{first, second}, 0, result, func(args core.Row) core.Value {
		return body(args[0].(A), args[1].(B))
	}}
}

func length(s string) int64 { return int64(utf8.RuneCountInString(s)) }

func position(s, part string) int64 {
	before, _, found := strings.Cut(s, part)
	if !found {
		return 0
	}
	return length(before) + 1
}

func substring(args core.Row) core.Value {
	letters, start := []rune(args[0].(string)), int(args[1].(int64))
	if start < 0 {
		start += len(letters) + 1
	}
	letters = letters[min(max(start-1, 0), len(letters)):]
	if len(args) == 3 {
		letters = letters[:min(max(int(args[2].(int64)), 0), len(letters))]
	}
	return string(letters)
}

func absolute(value core.Value) core.Value {
	switch value := value.(type) {
	case int64:
		return max(value, -value)
	case core.Decimal:
		return core.Decimal{Digits: max(value.Digits, -value.Digits), Scale: value.Scale}
	}
	return math.Abs(value.(float64))
}

func rounded(args core.Row) core.Value {
	places := 0
	if len(args) == 2 {
		places = int(args[1].(int64))
	}
	exact := core.Convert(args[0], core.Money).(core.Decimal)
	return core.Convert(exact.Round(places), core.TypeOf(args[0]))
}

func replace(args core.Row) core.Value {
	if args[1] == "" {
		return args[0]
	}
	return strings.ReplaceAll(args[0].(string), args[1].(string), args[2].(string))
}

var placeholder = regexp.MustCompile("%.")

func formatDate(template string, date core.Date) string {
	year, month, day := date.Parts()
	return placeholder.ReplaceAllStringFunc(template, func(found string) string {
		switch found {
		case "%Y":
			return fmt.Sprintf("%04d", year)
		case "%m":
			return fmt.Sprintf("%02d", month)
		case "%d":
			return fmt.Sprintf("%02d", day)
		case "%w":
			return strconv.FormatInt(date.Weekday(), 10)
		case "%%":
			return "%"
		}
		return found
	})
}

// Scalars has the functions by name.
var Scalars = map[string]Scalar{
	"upper":      unary(text, core.Text, strings.ToUpper),
	"lower":      unary(text, core.Text, strings.ToLower),
	"trim":       unary(text, core.Text, func(s string) string { return strings.Trim(s, " \t") }),
	"length":     unary(text, core.Int, length),
	"abs":        unary(number, core.Null, absolute),
	"year":       unary(day, core.Int, func(d core.Date) int64 { year, _, _ := d.Parts(); return year }),
	"month":      unary(day, core.Int, func(d core.Date) int64 { _, month, _ := d.Parts(); return month }),
	"day":        unary(day, core.Int, func(d core.Date) int64 { _, _, day := d.Parts(); return day }),
	"weekday":    unary(day, core.Int, core.Date.Weekday),
	"instr":      binary(text, text, core.Int, position),
	"add_months": binary(day, whole, core.Day, core.Date.AddMonths),
	"strftime":   binary(text, day, core.Text, formatDate),
	"substr":     {[]Accepts{text, whole, whole}, 1, core.Text, substring},
	"round":      {[]Accepts{number, whole}, 1, core.Null, rounded},
	"replace":    {[]Accepts{text, text, text}, 0, core.Text, replace},
}

package core

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Value is nil, or an int64, Decimal, float64, string, bool or Date.
type Value = any

// Row is one row of a table.
type Row = []Value

// Type is a type of SQL.
type Type int

// The types. The numeric ones go from the narrowest to the widest.
const (
	Null Type = iota
	Bool
	Int
	Money
	Real
	Day
	Text
)

func (t Type) String() string {
	return [...]string{"NULL", "BOOLEAN", "INTEGER", "DECIMAL", "REAL", "DATE", "TEXT"}[t]
}

// IsNumeric tells whether arithmetic takes it.
func (t Type) IsNumeric() bool {
	return t == Int || t == Money || t == Real
}

// TypeOf is the type of a value.
func TypeOf(value Value) Type {
	switch value.(type) {
	case bool:
		return Bool
	case int64:
		return Int
	case Decimal:
		return Money
	case float64:
		return Real
	case Date:
		return Day
	case string:
		return Text
	}
	return Null
}

// Unify gives the type that holds the values of both, or else Text and false.
func Unify(a, b Type) (Type, bool) {
	if a == b || a == Null || b == Null || a.IsNumeric() && b.IsNumeric() {
		return max(a, b), true
	}
	return Text, false
}

// Compare orders two values of types that unify. Null comes first.
func Compare(a, b Value) int {
	switch a := a.(type) {
	case int64:
		if b, ok := b.(int64); ok {
			return cmp.Compare(a, b)
		}
	case string:
		if b, ok := b.(string); ok {
			return strings.Compare(a, b)
		}
	case Decimal:
		if b, ok := b.(Decimal); ok {
			return a.Compare(b)
		}
	case float64:
		if b, ok := b.(float64); ok {
			return cmp.Compare(a, b)
		}
	case Date:
		if b, ok := b.(Date); ok {
			return cmp.Compare(a, b)
		}
	case bool:
		if b, ok := b.(bool); ok {
			return Compare(Convert(a, Int), Convert(b, Int))
		}
	}
	if a == nil || b == nil {
		return cmp.Compare(TypeOf(a), TypeOf(b))
	}
	common, ok := Unify(TypeOf(a), TypeOf(b))
	if !ok {
		panic(fmt.Sprintf("cannot compare %s with %s", TypeOf(a), TypeOf(b)))
	}
	return Compare(Convert(a, common), Convert(b, common))
}

// Display is the text of a value in a result.
func Display(value Value) string {
	switch value := value.(type) {
	case nil:
		return "NULL"
	case string:
		return value
	case Decimal:
		return value.Text(2)
	case float64:
		text := strconv.FormatFloat(value, 'f', -1, 64)
		if value == math.Trunc(value) {
			return text + ".0"
		}
		return text
	}
	return fmt.Sprint(value)
}

func orNull[T any](value T, ok bool) Value {
	if !ok {
		return nil
	}
	return value
}

// ParseAs reads text as a value of the type, or gives nil if it is none.
func ParseAs(text string, t Type) Value {
	switch t {
	case Text:
		return text
	case Int:
		value, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
		return orNull(value, err == nil)
	case Day:
		return orNull(ParseDate(text))
	case Bool:
		isTrue := strings.EqualFold(text, "true")
		return orNull(isTrue, isTrue || strings.EqualFold(text, "false"))
	case Money:
		return orNull(ParseDecimal(text))
	case Real:
		value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		return orNull(value, err == nil && !math.IsNaN(value))
	}
	return nil
}

// Convert is CAST(value AS t). What does not convert is nil.
func Convert(value Value, t Type) Value {
	if value == nil || TypeOf(value) == t {
		return value
	}
	if t == Text {
		return Display(value)
	}
	var exact Decimal
	switch value := value.(type) {
	case string:
		return ParseAs(strings.TrimSpace(value), t)
	case bool:
		if value {
			exact.Digits = 1
		}
	case int64:
		exact.Digits = value
	case Decimal:
		exact = value
	case float64:
		exact = DecimalOf(value)
	default:
		return nil
	}
	switch t {
	case Int:
		return exact.Int()
	case Money:
		return exact
	case Real:
		return exact.Float()
	case Bool:
		return exact.Digits != 0
	}
	return nil
}

// Canonical gives values that are == where SQL finds them equal.
func Canonical(value Value) Value {
	switch number := value.(type) {
	case float64:
		return Canonical(DecimalOf(number))
	case Decimal:
		if number = number.Trim(); number.Scale == 0 {
			return number.Digits
		}
		return number
	}
	return value
}

// AppendKey encodes a row for use as the key of a map.
func AppendKey(key []byte, row Row) []byte {
	for _, value := range row {
		value = Canonical(value)
		key = append(key, byte(TypeOf(value)))
		switch value := value.(type) {
		case bool:
			key = strconv.AppendBool(key, value)
		case int64:
			key = binary.AppendVarint(key, value)
		case Date:
			key = binary.AppendVarint(key, int64(value))
		case Decimal:
			key = append(binary.AppendVarint(key, value.Digits), byte(value.Scale))
		case string:
			key = append(binary.AppendVarint(key, int64(len(value))), value...)
		}
	}
	return key
}

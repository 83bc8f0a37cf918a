package core

import (
	"cmp"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Decimal is Digits / 10^Scale. Unlike Collie's, it has only 18 digits.
type Decimal struct {
	Digits int64
	Scale  int
}

func powerOfTen(exponent int) int64 {
	power := int64(1)
	for range exponent {
		power *= 10
	}
	return power
}

// ParseDecimal reads digits with an optional sign, point and exponent.
func ParseDecimal(text string) (Decimal, bool) {
	mantissa, written, hasExponent := strings.Cut(strings.ToLower(strings.TrimSpace(text)), "e")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	digits, err := strconv.ParseInt(whole+fraction, 10, 64)
	exponent := 0
	if err == nil && hasExponent {
		exponent, err = strconv.Atoi(written)
	}
	scale := len(fraction) - exponent
	return Decimal{digits * powerOfTen(-scale), max(scale, 0)}, err == nil
}

// DecimalOf is the decimal with the shortest digits of a float.
func DecimalOf(value float64) Decimal {
	result, _ := ParseDecimal(strconv.FormatFloat(value, 'f', -1, 64))
	return result
}

func align(a, b Decimal) (left, right int64, scale int) {
	scale = max(a.Scale, b.Scale)
	return a.Digits * powerOfTen(scale-a.Scale), b.Digits * powerOfTen(scale-b.Scale), scale
}

// Add gives d + other.
func (d Decimal) Add(other Decimal) Decimal {
	left, right, scale := align(d, other)
	return Decimal{left + right, scale}
}

// Sub gives d - other.
func (d Decimal) Sub(other Decimal) Decimal {
	return d.Add(Decimal{-other.Digits, other.Scale})
}

// Mul gives d * other.
func (d Decimal) Mul(other Decimal) Decimal {
	return Decimal{d.Digits * other.Digits, d.Scale + other.Scale}
}

// Mod has the sign of the divisor.
func (d Decimal) Mod(other Decimal) Decimal {
	left, right, scale := align(d, other)
	return Decimal{(left%right + right) % right, scale}
}

// Div rounds the quotient to so many places, with halves to the even digit.
func (d Decimal) Div(other Decimal, places int) Decimal {
	left, right, _ := align(d, other)
	dividend := new(big.Int).Mul(big.NewInt(left), big.NewInt(powerOfTen(places)))
	quotient, rest := dividend.QuoRem(dividend, big.NewInt(right), new(big.Int))
	digits := quotient.Int64()
	excess := rest.Lsh(rest, 1).CmpAbs(big.NewInt(right))
	if excess > 0 || excess == 0 && digits%2 != 0 {
		digits += int64(cmp.Compare(left, 0) * cmp.Compare(right, 0))
	}
	return Decimal{digits, places}.Trim()
}

// Compare gives -1, 0 or 1.
func (d Decimal) Compare(other Decimal) int {
	left, right, _ := align(d, other)
	return cmp.Compare(left, right)
}

// Round takes halves away from zero. The places may be negative.
func (d Decimal) Round(places int) Decimal {
	if d.Scale <= places {
		return d
	}
	unit := powerOfTen(d.Scale - places)
	digits := (d.Digits + int64(cmp.Compare(d.Digits, 0))*unit/2) / unit
	return Decimal{digits * powerOfTen(-places), max(places, 0)}
}

// Trim drops trailing zeros, so that equal values are ==.
func (d Decimal) Trim() Decimal {
	for d.Scale > 0 && d.Digits%10 == 0 {
		d = Decimal{d.Digits / 10, d.Scale - 1}
	}
	return d
}

// Int drops the fraction.
func (d Decimal) Int() int64 {
	return d.Digits / powerOfTen(d.Scale)
}

// Float is the nearest float.
func (d Decimal) Float() float64 {
	return float64(d.Digits) / math.Pow10(d.Scale)
}

// Text has at least so many places.
func (d Decimal) Text(places int) string {
	d = d.Trim()
	digits, isNegative := strings.CutPrefix(strconv.FormatInt(d.Digits, 10), "-")
	digits = strings.Repeat("0", max(d.Scale+1-len(digits), 0)) + digits
	point := len(digits) - d.Scale
	text := digits[:point] + "." + digits[point:] + strings.Repeat("0", max(places-d.Scale, 0))
	if isNegative {
		return "-" + text
	}
	return text
}

// The digits of pi, by Gibbons's spigot.
package main

import (
	"fmt"
	"math/big"
)

var numerator, accumulated, denominator = big.NewInt(1), big.NewInt(0), big.NewInt(1)
var part, quotient, remainder big.Int

func times(x *big.Int, factor int64) *big.Int { return part.Mul(x, big.NewInt(factor)) }
func scale(x *big.Int, factor int64)          { x.Mul(x, big.NewInt(factor)) }

func digitAt(factor int64) int64 {
	quotient.QuoRem(part.Add(times(numerator, factor), accumulated), denominator, &remainder)
	return quotient.Int64()
}

func main() {
	var digits []byte
	for k, wanted := int64(1), size(); len(digits) < wanted; k++ {
		scale(accumulated.Add(accumulated, times(numerator, 2)), 2*k+1)
		scale(denominator, 2*k+1)
		scale(numerator, k)
		if numerator.Cmp(accumulated) > 0 {
			continue
		}
		if digit := digitAt(3); digit == digitAt(4) {
			digits = append(digits, byte('0'+digit))
			scale(accumulated.Sub(accumulated, times(denominator, digit)), 10)
			scale(numerator, 10)
		}
	}
	fmt.Println(string(digits))
}

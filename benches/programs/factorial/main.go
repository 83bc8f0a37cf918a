// A large factorial, one multiplication at a time.
package main

import (
	"fmt"
	"math/big"
)

func main() {
	product := big.NewInt(1)
	for i, n := 2, size(); i <= n; i++ {
		product.Mul(product, big.NewInt(int64(i)))
	}
	digits := product.String()
	fmt.Printf("%d %.20s\n", len(digits), digits)
}

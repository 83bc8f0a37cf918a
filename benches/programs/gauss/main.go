// Gaussian elimination with pivoting, on a system of random equations.
package main

import (
	"fmt"
	"math"
)

func main() {
	n := size()
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = make([]float64, n+1)
		for j := range rows[i] {
			rows[i][j] = float64(random()%1000) / 10
		}
	}
	for column := range rows {
		pivot := column
		for i := column + 1; i < n; i++ {
			if math.Abs(rows[i][column]) > math.Abs(rows[pivot][column]) {
				pivot = i
			}
		}
		rows[column], rows[pivot] = rows[pivot], rows[column]
		for i := column + 1; i < n; i++ {
			factor := rows[i][column] / rows[column][column]
			for j := column; j <= n; j++ {
				rows[i][j] -= factor * rows[column][j]
			}
		}
	}
	fmt.Printf("%.6f\n", rows[n-1][n]/rows[n-1][n-1])
}

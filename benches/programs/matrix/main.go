// The product of two square matrices, held as slices of rows.
package main

import "fmt"

func matrix(n, shift int) (rows [][]float64) {
	for i := 0; i < n; i++ {
		row := make([]float64, n)
		for j := range row {
			row[j] = float64((i*j+shift)%17) * 0.25
		}
		rows = append(rows, row)
	}
	return
}

func multiply(a, b [][]float64) (product [][]float64) {
	for i := range a {
		row := make([]float64, len(a))
		for j := range row {
			sum := 0.0
			for k := range a {
				sum += a[i][k] * b[k][j]
			}
			row[j] = sum
		}
		product = append(product, row)
	}
	return
}

func main() {
	total := 0.0
	for _, row := range multiply(matrix(size(), 1), matrix(size(), 2)) {
		for _, cell := range row {
			total += cell
		}
	}
	fmt.Printf("%.4f\n", total)
}

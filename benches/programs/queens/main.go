// Counts the ways to place n queens, by backtracking.
package main

import "fmt"

func isSafe(columns []int, row, column int) bool {
	for earlier := 0; earlier < row; earlier++ {
		distance := columns[earlier] - column
		if distance < 0 {
			distance = -distance
		}
		if distance == 0 || distance == row-earlier {
			return false
		}
	}
	return true
}

func solutions(columns []int, row int) (count int) {
	if row == len(columns) {
		return 1
	}
	for column := range columns {
		if isSafe(columns, row, column) {
			columns[row] = column
			count += solutions(columns, row+1)
		}
	}
	return
}

func main() { fmt.Println(solutions(make([]int, size()), 0)) }

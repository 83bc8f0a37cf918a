// The start below a limit with the longest Collatz sequence.
package main

import "fmt"

func steps(n int) (count int) {
	for ; n != 1; count++ {
		if n%2 == 0 {
			n /= 2
		} else {
			n = 3*n + 1
		}
	}
	return
}

func main() {
	best, longest := 1, 0
	for start, limit := 1, size(); start < limit; start++ {
		if length := steps(start); length > longest {
			best, longest = start, length
		}
	}
	fmt.Println(best, longest)
}

// What the Go twins share: the size, and the random numbers that every language draws alike.
package main

import (
	"os"
	"strconv"
)

var seed = 42

func size() int {
	n, _ := strconv.Atoi(os.Args[1])
	return n
}

func random() int {
	seed = seed * 48271 % 2147483647
	return seed
}

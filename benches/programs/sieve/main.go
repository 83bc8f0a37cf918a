// Counts the primes up to a limit with the sieve of Eratosthenes, ten times over.
package main

import "fmt"

func countPrimes(limit int) (count int) {
	isComposite := make([]bool, limit+1)
	for i := 2; i <= limit; i++ {
		if !isComposite[i] {
			count++
			for j := i * i; j <= limit; j += i {
				isComposite[j] = true
			}
		}
	}
	return
}

func main() {
	total := 0
	for round := 0; round < 10; round++ {
		total += countPrimes(size() + round)
	}
	fmt.Println(total)
}

// A pipeline of map, filter and reduce, whose functions capture variables.
package main

import "fmt"

func mapped(items []int, change func(int) int) []int {
	result := make([]int, len(items))
	for i, item := range items {
		result[i] = change(item)
	}
	return result
}

func filter(items []int, keeps func(int) bool) []int {
	result := make([]int, 0, len(items))
	for _, item := range items {
		if keeps(item) {
			result = append(result, item)
		}
	}
	return result
}

func reduce(items []int, state int, combine func(int, int) int) int {
	for _, item := range items {
		state = combine(state, item)
	}
	return state
}

func main() {
	items, total := make([]int, 10000), 0
	for i := range items {
		items[i] = i
	}
	for round, rounds := 0, size(); round < rounds; round++ {
		offset := round % 7
		scaled := mapped(items, func(x int) int { return x*3 + offset })
		kept := filter(scaled, func(x int) bool { return x%5 != offset })
		total = (total + reduce(kept, 0, func(sum, x int) int { return sum + x })) % 1000000007
	}
	fmt.Println(total)
}

// Sorts random integers with the library's sort and a comparison function.
package main

import (
	"fmt"
	"sort"
)

func main() {
	items, checksum := make([]int, size()), 0
	for i := range items {
		items[i] = random() % 1000000
	}
	sort.Slice(items, func(a, b int) bool { return items[a] > items[b] })
	for _, item := range items {
		checksum = (checksum*31 + item) % 1000000007
	}
	fmt.Println(checksum)
}

// Counts random words in a map, and finds the most frequent.
package main

import "fmt"

func main() {
	counts, highest := map[string]int{}, 0
	for words := size(); words > 0; words-- {
		word := make([]byte, 0, 8)
		for letters := 2 + random()%4; letters > 0; letters-- {
			word = append(word, "etaoinshr"[random()%9])
		}
		counts[string(word)]++
	}
	for _, count := range counts {
		if count > highest {
			highest = count
		}
	}
	fmt.Println(len(counts), highest)
}

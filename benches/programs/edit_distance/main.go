// The Levenshtein distance of two random strings.
package main

import "fmt"

func randomText(length int) string {
	text := make([]byte, length)
	for i := range text {
		text[i] = "acgt"[random()%4]
	}
	return string(text)
}

func least(a, b int) int {
	if a < b {
		return a
	}
	return b
}

func distance(a, b string) int {
	previous, current := make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range previous {
		previous[j] = j
	}
	for i := 0; i < len(a); i++ {
		current[0] = i + 1
		for j := 0; j < len(b); j++ {
			replaced := previous[j]
			if a[i] != b[j] {
				replaced++
			}
			current[j+1] = least(replaced, least(previous[j+1], current[j])+1)
		}
		previous, current = current, previous
	}
	return previous[len(b)]
}

func main() { fmt.Println(distance(randomText(size()), randomText(size()))) }

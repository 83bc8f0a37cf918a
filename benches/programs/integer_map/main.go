// Van Eck's sequence, with a map from each term to where it was last seen.
package main

import "fmt"

func main() {
	lastSeen, term := map[int]int{}, 0
	for i, length := 0, size(); i < length; i++ {
		next := 0
		if last, isSeen := lastSeen[term]; isSeen {
			next = i - last
		}
		lastSeen[term] = i
		term = next
	}
	fmt.Println(term, len(lastSeen))
}

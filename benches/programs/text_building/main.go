// Formats records into a string, then splits it and scans its characters.
package main

import (
	"fmt"
	"strings"
)

func main() {
	digits, fields := 0, 0
	for round, rounds := 0, size(); round < rounds; round++ {
		var text strings.Builder
		for i := 0; i < 1000; i++ {
			fmt.Fprintf(&text, "item%d=%d,", i, i*round)
		}
		for _, field := range strings.Split(text.String(), ",") {
			if strings.HasSuffix(field, "0") {
				fields++
			}
		}
		for _, c := range text.String() {
			if c >= '0' && c <= '9' {
				digits++
			}
		}
	}
	fmt.Println(fields, digits)
}

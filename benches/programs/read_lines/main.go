// Reads a large file line by line, and counts its characters and errors.
package main

import (
	"bufio"
	"fmt"
	"os"
	"strings"
)

func main() {
	file, _ := os.Open(os.Args[1])
	lines, characters, errors := 0, 0, 0
	for scanner := bufio.NewScanner(file); scanner.Scan(); lines++ {
		line := scanner.Text()
		characters += len(line)
		if strings.HasPrefix(line, "ERROR") {
			errors++
		}
	}
	fmt.Println(lines, characters, errors)
}

// Parses a file of JSON records ten times, and sums a field.
package main

import (
	"encoding/json"
	"fmt"
	"os"
)

func main() {
	text, _ := os.ReadFile(os.Args[1])
	total := 0
	for round := 0; round < 10; round++ {
		var records []map[string]any
		if err := json.Unmarshal(text, &records); err != nil {
			panic(err)
		}
		for _, record := range records {
			total += int(record["id"].(float64))
		}
	}
	fmt.Println(total)
}

// Totals invoice lines in whole cents, with the tax of each rounded to the cent.
package main

import "fmt"

func main() {
	total := 0
	for lines := size(); lines > 0; lines-- {
		drawn := random()
		amount := drawn % 10000 * (1 + drawn%7)
		total += amount + (amount*825+5000)/10000
	}
	fmt.Printf("%d.%02d\n", total/100, total%100)
}

// Sums the escape times of a square grid over the Mandelbrot set.
package main

import "fmt"

func escapeTime(real, imaginary float64) (time int) {
	for x, y := 0.0, 0.0; time < 200 && x*x+y*y <= 4; time++ {
		x, y = x*x-y*y+real, 2*x*y+imaginary
	}
	return
}

func main() {
	n, total := float64(size()), 0
	for row := 0.0; row < n; row++ {
		for column := 0.0; column < n; column++ {
			total += escapeTime(2*column/n-1.5, 2*row/n-1)
		}
	}
	fmt.Println(total)
}

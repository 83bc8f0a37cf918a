// Sums the areas of a mixed list of shapes through an interface.
package main

import "fmt"

type Shape interface{ area(scale float64) float64 }
type Circle struct{ radius float64 }
type Rectangle struct{ width, height float64 }
type Triangle struct{ side, height float64 }

func (s *Circle) area(scale float64) float64    { return 3.14 * s.radius * s.radius * scale }
func (s *Rectangle) area(scale float64) float64 { return s.width * s.height * scale }
func (s *Triangle) area(scale float64) float64  { return 0.5 * s.side * s.height * scale }

func main() {
	var shapes []Shape
	for len(shapes) < 1000 {
		switch random() % 3 {
		case 0:
			shapes = append(shapes, &Circle{float64(random() % 10)})
		case 1:
			shapes = append(shapes, &Rectangle{float64(random() % 10), 3})
		default:
			shapes = append(shapes, &Triangle{float64(random() % 10), 5})
		}
	}
	rounds, total := size(), 0.0
	for round := 0; round < rounds; round++ {
		for _, shape := range shapes {
			total += shape.area(float64(round % 4))
		}
	}
	fmt.Printf("%.3f\n", total/float64(rounds))
}

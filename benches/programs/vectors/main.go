// A ball that bounces in a box, computed with small immutable vectors.
package main

import "fmt"

type Vector struct{ x, y float64 }

func (a Vector) plus(b Vector) Vector        { return Vector{a.x + b.x, a.y + b.y} }
func (a Vector) times(factor float64) Vector { return Vector{a.x * factor, a.y * factor} }
func (a Vector) dot(b Vector) float64        { return a.x*b.x + a.y*b.y }

func main() {
	gravity, position, velocity := Vector{0, -9.8}, Vector{1, 5}, Vector{3, 0}
	effort := 0.0
	for steps := size(); steps > 0; steps-- {
		velocity = velocity.plus(gravity.times(0.001))
		position = position.plus(velocity.times(0.001))
		if position.y < 0 {
			velocity = Vector{velocity.x, 10}
		}
		if position.x < 0 || position.x > 10 {
			velocity = Vector{-velocity.x, velocity.y}
		}
		effort += velocity.dot(velocity)
	}
	fmt.Printf("%.6f\n", effort/float64(size()))
}

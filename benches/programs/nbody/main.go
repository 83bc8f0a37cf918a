// Five bodies that attract each other, advanced in small steps.
package main

import (
	"fmt"
	"math"
)

type Body struct{ x, y, z, vx, vy, vz, mass float64 }

func advance(bodies []*Body, dt float64) {
	for i, a := range bodies {
		for _, b := range bodies[i+1:] {
			dx, dy, dz := a.x-b.x, a.y-b.y, a.z-b.z
			squared := dx*dx + dy*dy + dz*dz
			pull := dt / (squared * math.Sqrt(squared))
			a.vx -= dx * b.mass * pull
			a.vy -= dy * b.mass * pull
			a.vz -= dz * b.mass * pull
			b.vx += dx * a.mass * pull
			b.vy += dy * a.mass * pull
			b.vz += dz * a.mass * pull
		}
	}
	for _, body := range bodies {
		body.x += dt * body.vx
		body.y += dt * body.vy
		body.z += dt * body.vz
	}
}

func main() {
	bodies := []*Body{
		{0, 0, 0, 0, 0, 0, 40},
		{5, 0, 0.1, 0, 2.8, 0, 0.04},
		{-9.5, 0, -0.4, 0, -2, 0, 0.01},
		{19, 1, 0.2, 0, 1.45, 0, 0.002},
		{-30, 2, 0.5, 0, -1.15, 0, 0.002},
	}
	for steps := size(); steps > 0; steps-- {
		advance(bodies, 0.01)
	}
	energy := 0.0
	for _, body := range bodies {
		energy += 0.5 * body.mass * (body.vx*body.vx + body.vy*body.vy + body.vz*body.vz)
	}
	fmt.Printf("%.6f\n", energy)
}

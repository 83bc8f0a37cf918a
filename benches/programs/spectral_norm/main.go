// The spectral norm of an infinite matrix, by the power method.
package main

import (
	"fmt"
	"math"
)

func entry(i, j int) float64 { return 1 / float64((i+j)*(i+j+1)/2+i+1) }

func times(vector []float64, transposed bool) (result []float64) {
	for i := range vector {
		sum := 0.0
		for j, x := range vector {
			if transposed {
				sum += entry(j, i) * x
			} else {
				sum += entry(i, j) * x
			}
		}
		result = append(result, sum)
	}
	return
}

func main() {
	u := make([]float64, size())
	for i := range u {
		u[i] = 1
	}
	v := u
	for round := 0; round < 10; round++ {
		v = times(times(u, false), true)
		u = times(times(v, false), true)
	}
	uv, vv := 0.0, 0.0
	for i := range u {
		uv += u[i] * v[i]
		vv += v[i] * v[i]
	}
	fmt.Printf("%.9f\n", math.Sqrt(uv/vv))
}

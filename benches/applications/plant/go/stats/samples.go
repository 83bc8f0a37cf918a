// Package stats summarises many observations in constant memory.
package stats

import (
	"math"
	"slices"
)

// Student's t for 95% on both sides, from one degree of freedom on.
var student = []float64{12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228}

// Tally has Welford's running mean and variance.
type Tally struct {
	Count          int64
	Mean, Greatest float64
	squares        float64
}

// Add takes an observation.
func (t *Tally) Add(value float64) {
	t.Count++
	step := value - t.Mean
	t.Mean += step / float64(t.Count)
	t.squares += step * (value - t.Mean)
	if t.Count == 1 || value > t.Greatest {
		t.Greatest = value
	}
}

// Margin is half the width of the 95% confidence interval of the mean.
func (t *Tally) Margin() float64 {
	if t.Count < 2 {
		return 0
	}
	freedom := float64(t.Count - 1)
	factor := 1.96 + 2.7/freedom
	if int(t.Count-2) < len(student) {
		factor = student[t.Count-2]
	}
	return factor * math.Sqrt(t.squares/freedom) / math.Sqrt(float64(t.Count))
}

// Quantile is the P² estimate (Jain and Chlamtac), which keeps five markers.
type Quantile struct {
	shares    [5]float64
	heights   []float64
	positions [5]int
	count     int
}

// NewQuantile estimates the value below which this share lies.
func NewQuantile(share float64) Quantile {
	return Quantile{shares: [5]float64{0, share / 2, share, (1 + share) / 2, 1}, positions: [5]int{0, 1, 2, 3, 4}}
}

// Value is the estimate so far.
func (q *Quantile) Value() float64 {
	switch {
	case q.count == 0:
		return 0
	case q.count < 5:
		return q.heights[int(q.shares[2]*float64(q.count))]
	}
	return q.heights[2]
}

// Add takes an observation.
func (q *Quantile) Add(value float64) {
	if q.count++; q.count <= 5 {
		q.heights = append(q.heights, value)
		slices.Sort(q.heights)
		return
	}
	q.heights[0], q.heights[4] = min(q.heights[0], value), max(q.heights[4], value)
	for i := 1; i < 5; i++ {
		if value < q.heights[i] || i == 4 {
			q.positions[i]++
		}
	}
	for i := 1; i < 4; i++ {
		lag := q.shares[i]*float64(q.count-1) - float64(q.positions[i])
		if lag >= 1 && q.positions[i+1]-q.positions[i] > 1 {
			q.move(i, 1)
		} else if lag <= -1 && q.positions[i]-q.positions[i-1] > 1 {
			q.move(i, -1)
		}
	}
}

func (q *Quantile) slope(from, to int) float64 {
	return (q.heights[to] - q.heights[from]) / float64(q.positions[to]-q.positions[from])
}

func (q *Quantile) move(i, direction int) {
	before, after := q.positions[i]-q.positions[i-1], q.positions[i+1]-q.positions[i]
	bend := q.slope(i, i+1)*float64(before+direction) + q.slope(i-1, i)*float64(after-direction)
	height := q.heights[i] + bend*float64(direction)/float64(before+after)
	if q.heights[i-1] < height && height < q.heights[i+1] {
		q.heights[i] = height
	} else {
		q.heights[i] += q.slope(i, i+direction) * float64(direction)
	}
	q.positions[i] += direction
}

// Histogram has bins from 0 up, whose width doubles whenever a value would not fit.
type Histogram struct {
	Counts [12]int64
	Width  int64
}

// Add takes an observation.
func (h *Histogram) Add(value int64) {
	for value >= h.Width*int64(len(h.Counts)) {
		wider := Histogram{Width: 2 * h.Width}
		for i, count := range h.Counts {
			wider.Counts[i/2] += count
		}
		*h = wider
	}
	h.Counts[value/h.Width]++
}

// Trend is the slope of the least-squares line through values at the places 0, 1, 2 and so on.
func Trend(values []float64) float64 {
	if len(values) < 2 {
		return 0
	}
	middle := float64(len(values)-1) / 2
	var products, squares float64
	for i, value := range values {
		offset := float64(i) - middle
		products += offset * value
		squares += offset * offset
	}
	return products / squares
}

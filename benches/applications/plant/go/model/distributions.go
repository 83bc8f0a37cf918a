package model

import (
	"math"

	"plant/util"
)

// Distribution is a random quantity.
type Distribution interface {
	Sample(r *Random) float64
	Mean() float64
}

// Draw gives a whole number of milliseconds or pieces, and at least one.
func (r *Random) Draw(d Distribution) int64 {
	return max(util.Round(d.Sample(r)), 1)
}

func (r *Random) exponential() float64 {
	return -math.Log(1 - r.Float())
}

// normal uses Marsaglia's polar method.
func (r *Random) normal() float64 {
	for {
		x, y := 2*r.Float()-1, 2*r.Float()-1
		if square := x*x + y*y; 0 < square && square < 1 {
			return x * math.Sqrt(-2*math.Log(square)/square)
		}
	}
}

// gamma uses Stirling's series, once the argument is large enough for it.
func gamma(x float64) float64 {
	if x < 10 {
		return gamma(x+1) / x
	}
	series := 1 + 1/(12*x) + 1/(288*x*x)
	return math.Sqrt(2*math.Pi/x) * math.Pow(x/math.E, x) * series
}

// Fixed is always the same.
type Fixed float64

func (d Fixed) Sample(*Random) float64 { return float64(d) }
func (d Fixed) Mean() float64          { return float64(d) }

// Uniform lies anywhere between two bounds.
type Uniform struct{ Low, High float64 }

func (d Uniform) Sample(r *Random) float64 { return d.Low + (d.High-d.Low)*r.Float() }
func (d Uniform) Mean() float64            { return (d.Low + d.High) / 2 }

// Triangular is likeliest at its mode.
type Triangular struct{ Low, Mode, High float64 }

func (d Triangular) Mean() float64 { return (d.Low + d.Mode + d.High) / 3 }

func (d Triangular) Sample(r *Random) float64 {
	share, width := r.Float(), d.High-d.Low
	if share*width < d.Mode-d.Low {
		return d.Low + math.Sqrt(share*width*(d.Mode-d.Low))
	}
	return d.High - math.Sqrt((1-share)*width*(d.High-d.Mode))
}

// Erlang is the sum of some exponential phases.
type Erlang struct {
	Phases  int64
	Average float64
}

func (d Erlang) Mean() float64 { return d.Average }

func (d Erlang) Sample(r *Random) float64 {
	total := 0.0
	for range d.Phases {
		total += r.exponential()
	}
	return total * d.Average / float64(d.Phases)
}

// Normal is the bell curve.
type Normal struct{ Average, Deviation float64 }

func (d Normal) Sample(r *Random) float64 { return d.Average + d.Deviation*r.normal() }
func (d Normal) Mean() float64            { return d.Average }

type logNormal struct {
	average   float64
	logarithm Normal
}

// NewLogNormal takes the mean and the deviation of the values, not of their logarithms.
func NewLogNormal(average, deviation float64) Distribution {
	variance := math.Log(1 + deviation*deviation/(average*average))
	return logNormal{average, Normal{math.Log(average) - variance/2, math.Sqrt(variance)}}
}

func (d logNormal) Sample(r *Random) float64 { return math.Exp(d.logarithm.Sample(r)) }
func (d logNormal) Mean() float64            { return d.average }

// Weibull is a lifetime with wear.
type Weibull struct{ Scale, Shape float64 }

func (d Weibull) Sample(r *Random) float64 { return d.Scale * math.Pow(r.exponential(), 1/d.Shape) }
func (d Weibull) Mean() float64            { return d.Scale * gamma(1+1/d.Shape) }

// Choice is one of some values.
type Choice []float64

func (d Choice) Sample(r *Random) float64 { return d[r.below(len(d))] }

func (d Choice) Mean() float64 {
	return util.Sum(d, func(value float64) float64 { return value }) / float64(len(d))
}

package sim

import (
	"plant/model"
	"plant/stats"
)

// Results is what is recorded about a product.
type Results struct {
	Ordered, Rejected, Scrapped, Late int64
	LeadTime                          stats.Tally
	SlowLeadTime                      stats.Quantile
}

// Line is a product, with what a simulation knows about it.
type Line struct {
	Product *model.Product
	Results
	index    int
	workLeft []float64
}

func newLine(product *model.Product, index int) *Line {
	line := &Line{Product: product, index: index}
	for step := range len(product.Steps) + 1 {
		line.workLeft = append(line.workLeft, product.WorkFrom(step))
	}
	line.reset()
	return line
}

func (l *Line) reset() {
	l.Results = Results{SlowLeadTime: stats.NewQuantile(0.95)}
}

// job is a piece on its way through the plant.
type job struct {
	line                          *Line
	orderedAt, queuedAt, priority int64
	stepIndex                     int
	isRework                      bool // Rework needs no more material.
}

func (j *job) due() int64        { return j.orderedAt + j.line.Product.Allowance }
func (j *job) step() *model.Step { return j.line.Product.Steps[j.stepIndex] }
func (j *job) isDone() bool      { return j.stepIndex == len(j.line.Product.Steps) }
func (j *job) workLeft() float64 { return j.line.workLeft[j.stepIndex] }

// rank is least for the job that goes first. The tooling is what the machine is set up for.
func (j *job) rank(policy model.Policy, now int64, tooling *Line) float64 {
	switch policy {
	case model.Shortest:
		return j.step().Time.Mean()
	case model.DueDate:
		return float64(j.due())
	case model.CriticalRatio:
		return float64(j.due()-now) / max(j.workLeft(), 1)
	case model.SameSetup:
		if j.line != tooling {
			return 1
		}
	}
	return 0
}

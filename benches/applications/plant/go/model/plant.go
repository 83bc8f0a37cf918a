// Package model has what a plant consists of. A simulation never changes these.
package model

import (
	"math"

	"plant/util"
)

// Policy says which waiting job a station takes next, among those of the highest priority.
type Policy int

// The policies.
const (
	Fifo Policy = iota
	Shortest
	DueDate
	CriticalRatio
	SameSetup
)

// PolicyNames has them as a file writes them.
var PolicyNames = []string{"fifo", "shortest", "due_date", "critical_ratio", "same_setup"}

// Unlimited is the buffer of a station that takes any number of jobs.
const Unlimited = math.MaxInt64

// Crew is a group of workers.
type Crew struct {
	Name     string
	Size     int64
	Calendar Calendar
	Wage     util.Money // For an hour.
}

// Material is bought in.
type Material struct {
	Name                          string
	LeadTime                      Distribution
	Stock, ReorderPoint, Quantity int64
	Price                         util.Money
	Holding                       float64 // The share of the price that it costs to keep a piece for a year.
}

// Failures says how machines break. After counts working time only.
type Failures struct {
	After, Repair Distribution
	Crew          *Crew
	Parts         util.Money
}

// Station is a group of like machines.
type Station struct {
	Name     string
	Place    util.Place
	Machines int64
	Spare    int64 // Further machines, which rules can open.
	Buffer   int64 // How many jobs can wait. A machine that cannot pass its job on is blocked.
	Crew     *Crew
	Policy   Policy
	Setup    int64   // The time to change from one product to another.
	Power    float64 // In kilowatts, while a machine works.
	Failures *Failures
}

// availability is the share of its working hours in which a machine is not broken.
func (s *Station) availability() float64 {
	if s.Failures == nil {
		return 1
	}
	return s.Failures.After.Mean() / (s.Failures.After.Mean() + s.Failures.Repair.Mean())
}

// WeeklyCapacity is the working time that it has in a week.
func (s *Station) WeeklyCapacity() float64 {
	hours, manned := int64(util.Week), s.Machines
	if s.Crew != nil {
		hours, manned = s.Crew.Calendar.WeeklyTime(), min(manned, s.Crew.Size)
	}
	return s.availability() * float64(hours) * float64(manned)
}

// Use is material that a step takes.
type Use struct {
	Material *Material
	Quantity int64
}

// Step is a visit to a station.
type Step struct {
	Station       *Station
	Time          Distribution
	Uses          []Use
	Scrap, Rework float64
}

// Product is what is ordered.
type Product struct {
	Name      string
	Orders    Distribution // The time between two orders.
	Lot       Distribution
	Steps     []*Step
	Price     util.Money
	Penalty   util.Money // For each day or part of one that a piece is late.
	Allowance int64      // The time from an order to its due date.
	Priority  int64
}

// WorkFrom is the mean working time from this step on.
func (p *Product) WorkFrom(step int) float64 {
	return util.Sum(p.Steps[step:], func(each *Step) float64 { return each.Time.Mean() })
}

// Plant is the whole.
type Plant struct {
	Name               string
	Seed, Warmup, Days int64
	Electricity        util.Money // For a kilowatt hour.
	Overhead           util.Money // For a day.
	Crews              util.Named[*Crew]
	Materials          util.Named[*Material]
	Stations           util.Named[*Station]
	Products           util.Named[*Product]
}

// WeeklyLoad is the working time that the orders of a week ask of a station, with rework but without setups.
func (p *Plant) WeeklyLoad(station *Station) float64 {
	total := 0.0
	for _, product := range p.Products.Values {
		demand := product.Lot.Mean() * util.Week / product.Orders.Mean()
		for _, step := range product.Steps {
			if step.Station == station {
				total += demand * step.Time.Mean() / (1 - step.Rework)
			}
		}
	}
	return total
}

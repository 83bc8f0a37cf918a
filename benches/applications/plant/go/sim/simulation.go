// Package sim runs a plant: orders come in, jobs move on, and rules watch.
package sim

import (
	"slices"

	"plant/model"
	"plant/rules"
	"plant/stats"
	"plant/syntax"
	"plant/util"
)

// Watch is a rule, with its record in this run.
type Watch struct {
	*rules.Routine
	Runs, Actions int64
	restsUntil    int64
}

// Note is a line of the log.
type Note struct {
	Time  int64
	Text  string
	Value float64
}

// Simulation is one run.
type Simulation struct {
	Plant       *model.Plant
	Program     *rules.Program
	Interpreter *rules.Interpreter
	Clock       Clock
	Ledger      Ledger
	Wip         stats.Level
	Watches     []*Watch
	Teams       []*Team
	Stores      []*Store
	Workshops   []*Workshop
	Lines       []*Line
	Notes       []Note
	DailyWip    []float64
	LeadTimes   stats.Histogram

	teamsByCrew        map[*model.Crew]*Team
	storesByMaterial   map[*model.Material]*Store
	workshopsByStation map[*model.Station]*Workshop
	nextSeed           uint64
	subject            *job // The job that the running rule is about.
	isRejected         bool
}

// Run simulates the plant with the random numbers of this run.
func Run(plant *model.Plant, program *rules.Program, run int) *Simulation {
	s := &Simulation{
		Plant:              plant,
		Program:            program,
		Interpreter:        rules.NewInterpreter(program),
		Watches:            util.Map(program.Routines, func(routine *rules.Routine) *Watch { return &Watch{Routine: routine} }),
		LeadTimes:          stats.Histogram{Width: util.Hour},
		teamsByCrew:        map[*model.Crew]*Team{},
		storesByMaterial:   map[*model.Material]*Store{},
		workshopsByStation: map[*model.Station]*Workshop{},
		nextSeed:           uint64(plant.Seed+int64(run)) * 1000,
	}
	s.build()
	s.Clock.runUntil(plant.Warmup)
	s.reset()
	for range plant.Days {
		before := s.Wip.Integral(s.Clock.Now)
		s.Clock.runUntil(s.Clock.Now + util.Day)
		s.DailyWip = append(s.DailyWip, float64(s.Wip.Integral(s.Clock.Now)-before)/util.Day)
	}
	s.settle()
	return s
}

// stream gives each part random numbers of its own, so that scenarios see the same orders.
func (s *Simulation) stream() *model.Random {
	s.nextSeed++
	return model.NewRandom(s.nextSeed - 1)
}

func (s *Simulation) build() {
	for _, crew := range s.Plant.Crews.Values {
		s.teamsByCrew[crew] = newTeam(crew, &s.Clock)
		s.Teams = append(s.Teams, s.teamsByCrew[crew])
	}
	for _, material := range s.Plant.Materials.Values {
		s.storesByMaterial[material] = newStore(material, &s.Clock, s.stream())
		s.Stores = append(s.Stores, s.storesByMaterial[material])
	}
	for _, station := range s.Plant.Stations.Values {
		s.workshopsByStation[station] = newWorkshop(station, &s.Clock, s, s.stream())
		s.Workshops = append(s.Workshops, s.workshopsByStation[station])
	}
	// Stations near the end of the line get workers and material first.
	for _, workshop := range slices.Backward(s.Workshops) {
		if team := workshop.team; team != nil {
			team.listeners = append(team.listeners, workshop.dispatch)
		}
		for _, store := range s.Stores {
			store.listeners = append(store.listeners, workshop.dispatch)
		}
	}
	for i, product := range s.Plant.Products.Values {
		line, random := newLine(product, i), s.stream()
		s.Lines = append(s.Lines, line)
		s.Clock.repeat(func() int64 { return random.Draw(product.Orders) }, func() { s.order(line, random.Draw(product.Lot)) })
	}
	for _, watch := range s.Watches {
		if watch.Trigger == syntax.Timer {
			s.Clock.repeat(func() int64 { return watch.Period }, func() { s.consult(watch) })
		}
	}
}

// reset forgets the warm-up.
func (s *Simulation) reset() {
	s.Ledger, s.Notes, s.LeadTimes = Ledger{}, nil, stats.Histogram{Width: util.Hour}
	s.Wip.Reset(s.Clock.Now)
	for _, team := range s.Teams {
		team.Busy.Reset(s.Clock.Now)
	}
	for _, store := range s.Stores {
		store.reset()
	}
	for _, workshop := range s.Workshops {
		workshop.reset()
	}
	for _, line := range s.Lines {
		line.reset()
	}
	for _, watch := range s.Watches {
		watch.Runs, watch.Actions = 0, 0
	}
}

// PaidTime is that of all members of the team together.
func (s *Simulation) PaidTime(team *Team) int64 {
	return team.Crew.Calendar.OpenTime(s.Plant.Warmup, s.Plant.Warmup+s.Plant.Days*util.Day) * team.Crew.Size
}

// settle books the costs that grow with time.
func (s *Simulation) settle() {
	s.Ledger[Overhead] += s.Plant.Overhead * util.Money(s.Plant.Days)
	for _, team := range s.Teams {
		s.Ledger[Wages] += team.Crew.Wage.Prorated(s.PaidTime(team), util.Hour)
	}
	for _, store := range s.Stores {
		material := store.Material
		pieceDays := util.Round(store.OnHand.Mean(s.Clock.Now) * material.Holding * float64(s.Plant.Days))
		s.Ledger[Materials] += material.Price * util.Money(store.Used)
		s.Ledger[Holding] += material.Price.Prorated(pieceDays, 365)
	}
	for _, workshop := range s.Workshops {
		station := workshop.Station
		kilowattHours := util.Round(station.Power * float64(workshop.TimeIn(Working)) / util.Hour)
		s.Ledger[Energy] += s.Plant.Electricity * util.Money(kilowattHours)
		if station.Failures != nil {
			s.Ledger[Repairs] += station.Failures.Parts * util.Money(workshop.Failures)
		}
	}
}

func (s *Simulation) order(line *Line, pieces int64) {
	for range pieces {
		j := &job{line: line, orderedAt: s.Clock.Now, priority: line.Product.Priority}
		line.Ordered++
		s.isRejected = false
		if s.announce(syntax.Order, j); s.isRejected {
			line.Rejected++
			continue
		}
		s.Wip.Change(s.Clock.Now, 1)
		s.workshopsByStation[j.step().Station].receive(j, func() {})
	}
}

func (s *Simulation) deliver(j *job) {
	line, leadTime := j.line, s.Clock.Now-j.orderedAt
	s.Wip.Change(s.Clock.Now, -1)
	line.LeadTime.Add(float64(leadTime))
	line.SlowLeadTime.Add(float64(leadTime))
	s.LeadTimes.Add(leadTime)
	s.Ledger[Sales] += line.Product.Price
	if delay := s.Clock.Now - j.due(); delay > 0 {
		line.Late++
		s.Ledger[Penalties] += line.Product.Penalty * util.Money((delay+util.Day-1)/util.Day)
	}
	s.announce(syntax.Finish, j)
}

func (s *Simulation) teamOf(crew *model.Crew) *Team           { return s.teamsByCrew[crew] }
func (s *Simulation) storeOf(material *model.Material) *Store { return s.storesByMaterial[material] }
func (s *Simulation) noteFailure()                            { s.announce(syntax.Failure, nil) }

func (s *Simulation) passOn(j *job, onceGone func()) {
	if j.isDone() {
		s.deliver(j)
		onceGone()
	} else {
		s.announce(syntax.Move, j)
		s.workshopsByStation[j.step().Station].receive(j, onceGone)
	}
}

func (s *Simulation) scrap(j *job) {
	j.line.Scrapped++
	s.Wip.Change(s.Clock.Now, -1)
}

func (s *Simulation) announce(trigger syntax.Trigger, j *job) {
	s.subject = j
	for _, watch := range s.Watches {
		if watch.Trigger == trigger {
			s.consult(watch)
		}
	}
}

func (s *Simulation) consult(watch *Watch) {
	if s.Clock.Now < watch.restsUntil {
		return
	}
	watch.Runs++
	if s.Interpreter.Run(watch.Routine, s) {
		watch.Actions++
		watch.restsUntil = s.Clock.Now + watch.Cooldown
	}
}

// Ask answers a function of the rules.
func (s *Simulation) Ask(builtin rules.Builtin, first, second float64) float64 {
	switch index := int(first); builtin {
	case rules.Now:
		return float64(s.Clock.Now)
	case rules.Hour:
		return float64(s.Clock.Now % util.Day / util.Hour)
	case rules.Weekday:
		return float64(s.Clock.Now % util.Week / util.Day)
	case rules.Wip:
		return float64(s.Wip.Value)
	case rules.Queue:
		return float64(s.Workshops[index].Waiting.Value)
	case rules.Machines:
		return float64(int64(len(s.Workshops[index].machines)) - s.Workshops[index].count(Closed))
	case rules.Down:
		return float64(s.Workshops[index].count(Down))
	case rules.Stock:
		return float64(s.Stores[index].OnHand.Value)
	case rules.Ordered:
		return float64(s.Stores[index].onOrder)
	case rules.Working:
		return rules.Truth(s.Teams[index].isOnShift)
	case rules.Free:
		return float64(s.Teams[index].free())
	case rules.Min:
		return min(first, second)
	case rules.Max:
		return max(first, second)
	case rules.Slack:
		return float64(s.subject.due() - s.Clock.Now)
	case rules.Remaining:
		return s.subject.workLeft()
	case rules.Priority:
		return float64(s.subject.priority)
	}
	return float64(s.subject.line.index)
}

// Act takes an action of the rules, and tells whether it changed anything.
func (s *Simulation) Act(builtin rules.Builtin, first, second float64) bool {
	switch index := int(first); builtin {
	case rules.Open:
		return s.Workshops[index].open()
	case rules.Close:
		return s.Workshops[index].close()
	case rules.Prioritise:
		s.subject.priority = util.Round(first)
	case rules.Reject:
		s.isRejected = true
	case rules.Buy:
		s.Stores[index].buy(max(util.Round(second), 1))
	default:
		s.Notes = append(s.Notes, Note{s.Clock.Now, s.Program.Texts[index], second})
	}
	return true
}

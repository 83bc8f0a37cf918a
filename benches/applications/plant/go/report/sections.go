package report

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"plant/model"
	"plant/rules"
	"plant/sim"
	"plant/stats"
	"plant/util"
)

func products(run *sim.Simulation) *Table {
	t := NewTable("Products", "<product", "ordered", "rejected", "scrapped", "delivered", "late", "lead time", "95% within", "worst")
	for _, line := range run.Lines {
		t.Add(
			line.Product.Name,
			util.ShowCount(line.Ordered),
			util.ShowCount(line.Rejected),
			util.ShowCount(line.Scrapped),
			util.ShowCount(line.LeadTime.Count),
			util.ShowShare(line.Late, line.LeadTime.Count),
			util.ShowDuration(line.LeadTime.Mean),
			util.ShowDuration(line.SlowLeadTime.Value()),
			util.ShowDuration(line.LeadTime.Greatest),
		)
	}
	return t
}

func stations(run *sim.Simulation) *Table {
	shown := []sim.State{sim.Working, sim.Setup, sim.Blocked, sim.Down, sim.Idle}
	headings := append([]string{"<station"}, util.Map(shown, sim.State.String)...)
	t := NewTable("Stations", append(headings, "queue", "peak", "wait", "failures", "reworks")...)
	for _, workshop := range run.Workshops {
		open := util.Sum(shown, workshop.TimeIn)
		cells := []string{workshop.Station.Name}
		for _, state := range shown {
			cells = append(cells, util.ShowShare(workshop.TimeIn(state), open))
		}
		t.Add(append(
			cells,
			util.Fixed(workshop.Waiting.Mean(run.Clock.Now), 1),
			util.ShowCount(workshop.Waiting.Peak),
			util.ShowDuration(workshop.Waits.Mean),
			util.ShowCount(workshop.Failures),
			util.ShowCount(workshop.Reworks),
		)...)
	}
	if len(run.Workshops) > 0 {
		slowest := slices.MaxFunc(run.Workshops, func(a, b *sim.Workshop) int { return cmp.Compare(a.Waits.Mean, b.Waits.Mean) })
		t.Remark("Jobs wait longest at %s.", slowest.Station.Name)
	}
	return t
}

func crews(run *sim.Simulation) *Table {
	t := NewTable("Crews", "<crew", "size", "paid hours", "worked hours", "busy")
	for _, team := range run.Teams {
		paid, worked := run.PaidTime(team), team.Busy.Integral(run.Clock.Now)
		t.Add(
			team.Crew.Name,
			util.ShowCount(team.Crew.Size),
			util.ShowCount(paid/util.Hour),
			util.ShowCount(worked/util.Hour),
			util.ShowShare(worked, paid),
		)
	}
	return t
}

func materials(run *sim.Simulation) *Table {
	t := NewTable("Materials", "<material", "used", "orders", "mean stock", "peak", "sold out", "turns a year")
	for _, store := range run.Stores {
		mean, turns := store.OnHand.Mean(run.Clock.Now), "-"
		if mean != 0 {
			turns = util.Fixed(float64(store.Used*365)/float64(run.Plant.Days)/mean, 1)
		}
		t.Add(
			store.Material.Name,
			util.ShowCount(store.Used),
			util.ShowCount(store.Orders),
			util.Fixed(mean, 1),
			util.ShowCount(store.OnHand.Peak),
			util.ShowShare(store.Empty.Mean(run.Clock.Now), 1),
			turns,
		)
	}
	return t
}

func money(run *sim.Simulation) *Table {
	t := NewTable("Money", "<account", "amount", "a day", "of sales")
	row := func(label string, amount util.Money) {
		share := util.ShowShare(amount.Float(), run.Ledger[sim.Sales].Float())
		t.Add(label, amount.String(), amount.Prorated(1, run.Plant.Days).String(), share)
	}
	for account, amount := range run.Ledger {
		row(sim.Account(account).String(), amount)
	}
	row("profit", run.Ledger.Profit())
	return t
}

func flow(run *sim.Simulation) *Table {
	t := NewTable("Lead times", "below", "jobs", "<share")
	counts := run.LeadTimes.Counts[:]
	for len(counts) > 0 && counts[len(counts)-1] == 0 {
		counts = counts[:len(counts)-1]
	}
	for i, count := range counts {
		limit := float64(int64(i+1) * run.LeadTimes.Width)
		t.Add(util.ShowDuration(limit), util.ShowCount(count), bar(count, slices.Max(counts), 30))
	}
	t.Remark("Jobs in the plant: %s", sparkline(run.DailyWip, 60))
	t.Remark(
		"They are %s on average and %d at most, and change by %s a day.",
		util.Fixed(run.Wip.Mean(run.Clock.Now), 1), run.Wip.Peak, util.Fixed(stats.Trend(run.DailyWip), 2),
	)
	return t
}

func ruleActivity(run *sim.Simulation) *Table {
	t := NewTable("Rules", "<rule", "<on", "runs", "actions")
	for _, watch := range run.Watches {
		t.Add(watch.Name, watch.Trigger.String(), util.ShowCount(watch.Runs), util.ShowCount(watch.Actions))
	}
	for i := range run.Program.VariableCount {
		t.Remark("%s = %s", run.Program.Slots[i].Name, util.Fixed(run.Interpreter.Slots[i], 2))
	}
	return t
}

func journal(run *sim.Simulation) *Table {
	const shown = 12
	t := NewTable("Log", "<when", "<message", "value")
	rest := map[string]int{}
	for i, note := range run.Notes {
		if i < shown {
			t.Add(util.ShowMoment(note.Time), note.Text, util.Fixed(note.Value, 0))
		} else {
			rest[note.Text]++
		}
	}
	for _, text := range slices.Sorted(maps.Keys(rest)) {
		t.Remark("%d more of: %s", rest[text], text)
	}
	return t
}

// Sections are the parts of the report on one run.
var Sections = util.Named[func(*sim.Simulation) *Table]{
	Names:  []string{"products", "stations", "crews", "materials", "money", "flow", "rules", "log"},
	Values: []func(*sim.Simulation) *Table{products, stations, crews, materials, money, flow, ruleActivity, journal},
}

// Capacity is what can be said without a run.
func Capacity(plant *model.Plant) *Table {
	t := NewTable("Capacity of "+plant.Name, "<station", "<dispatch", "needed a week", "available", "load")
	for _, station := range plant.Stations.Values {
		load, available := plant.WeeklyLoad(station), station.WeeklyCapacity()
		t.Add(
			station.Name,
			model.PolicyNames[station.Policy],
			util.ShowDuration(load),
			util.ShowDuration(available),
			util.ShowShare(load, available),
		)
		if load > available {
			t.Remark("%s cannot keep up with the orders.", station.Name)
		}
	}
	return t
}

// Listings shows the code of each rule.
func Listings(program *rules.Program) []*Table {
	return util.Map(program.Routines, func(routine *rules.Routine) *Table {
		t := NewTable(routine.Name, "at", "<instruction")
		for i, instruction := range routine.Code {
			t.Add(strconv.Itoa(i), program.Describe(instruction))
		}
		return t
	})
}

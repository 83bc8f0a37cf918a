package main

import (
	"fmt"
	"slices"

	"plant/config"
	"plant/model"
	"plant/report"
	"plant/rules"
	"plant/sim"
	"plant/stats"
	"plant/syntax"
	"plant/util"
)

func delivered(run *sim.Simulation) float64 {
	return float64(util.Sum(run.Lines, func(line *sim.Line) int64 { return line.LeadTime.Count }))
}

var indicators = []struct {
	name    string
	measure func(*sim.Simulation) float64
}{
	{"delivered a day", func(run *sim.Simulation) float64 { return delivered(run) / float64(run.Plant.Days) }},
	{"late, %", func(run *sim.Simulation) float64 {
		late := util.Sum(run.Lines, func(line *sim.Line) int64 { return line.Late })
		return float64(100*late) / max(delivered(run), 1)
	}},
	{"lead time, h", func(run *sim.Simulation) float64 {
		total := util.Sum(run.Lines, func(line *sim.Line) float64 { return line.LeadTime.Mean * float64(line.LeadTime.Count) })
		return total / max(delivered(run), 1) / util.Hour
	}},
	{"jobs in the plant", func(run *sim.Simulation) float64 { return run.Wip.Mean(run.Clock.Now) }},
	{"profit a day", func(run *sim.Simulation) float64 { return run.Ledger.Profit().Float() / float64(run.Plant.Days) }},
}

func prepare(document syntax.Document) (*model.Plant, *rules.Program, error) {
	plant, err := config.Load(document)
	if err != nil {
		return nil, nil, err
	}
	program, err := rules.Compile(document, plant)
	return plant, program, err
}

func simulate(document syntax.Document, count int) ([]*sim.Simulation, error) {
	plant, program, err := prepare(document)
	if err != nil {
		return nil, err
	}
	runs := make([]*sim.Simulation, count)
	for i := range runs {
		runs[i] = sim.Run(plant, program, i)
	}
	return runs, nil
}

func tallyOf(values []float64) *stats.Tally {
	tally := &stats.Tally{}
	for _, value := range values {
		tally.Add(value)
	}
	return tally
}

func show(value float64) string { return util.Fixed(value, 2) }

func spread(runs []*sim.Simulation) *report.Table {
	t := report.NewTable(fmt.Sprintf("Over %d runs", len(runs)), "<indicator", "mean", "±95%", "least", "greatest")
	for _, indicator := range indicators {
		values := util.Map(runs, indicator.measure)
		tally := tallyOf(values)
		t.Add(indicator.name, show(tally.Mean), show(tally.Margin()), show(slices.Min(values)), show(slices.Max(values)))
	}
	events := util.Sum(runs, func(run *sim.Simulation) int64 { return run.Clock.EventCount })
	t.Remark("%s events were simulated.", util.ShowCount(events))
	return t
}

// comparison takes the differences in pairs, since runs with the same number see the same orders.
func comparison(document syntax.Document, scenario *syntax.Section, baseline []*sim.Simulation) (*report.Table, error) {
	changed, err := document.With(scenario.Settings)
	if err != nil {
		return nil, err
	}
	runs, err := simulate(changed, len(baseline))
	if err != nil {
		return nil, err
	}
	t := report.NewTable("Scenario: "+scenario.Name, "<indicator", "mean", "change", "±95%", "<verdict")
	for _, indicator := range indicators {
		values := util.Map(runs, indicator.measure)
		var change stats.Tally
		for i, value := range values {
			change.Add(value - indicator.measure(baseline[i]))
		}
		verdict := "unclear"
		if len(runs) > 1 && change.Mean > change.Margin() {
			verdict = "higher"
		} else if len(runs) > 1 && -change.Mean > change.Margin() {
			verdict = "lower"
		}
		t.Add(indicator.name, show(tallyOf(values).Mean), show(change.Mean), show(change.Margin()), verdict)
	}
	return t, nil
}

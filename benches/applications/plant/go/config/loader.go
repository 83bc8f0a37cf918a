package config

import (
	"slices"
	"strings"

	"plant/model"
	"plant/syntax"
	"plant/util"
)

var (
	dayNumbers   = util.Named[int64]{Names: util.Weekdays, Values: []int64{0, 1, 2, 3, 4, 5, 6}}
	sectionKinds = []string{"plant", "calendar", "crew", "material", "station", "product", "scenario"}
	policies     = util.Named[model.Policy]{
		Names:  model.PolicyNames,
		Values: []model.Policy{model.Fifo, model.Shortest, model.DueDate, model.CriticalRatio, model.SameSetup},
	}
	one model.Distribution = model.Fixed(1)
)

type loader struct {
	plant     model.Plant
	calendars util.Named[model.Calendar]
}

func (l *loader) load(file *reader) {
	if len(children(file, "plant", l.general)) != 1 {
		file.complain("the file needs one `plant` section")
	}
	l.calendars = named(file, "calendar", calendar)
	l.plant.Crews = named(file, "crew", l.crew)
	l.plant.Materials = named(file, "material", material)
	l.plant.Stations = named(file, "station", l.station)
	l.plant.Products = named(file, "product", l.product)
}

func (l *loader) general(r *reader) bool {
	l.plant.Name = r.Name
	l.plant.Seed = optional(r, "seed", asCount, 1)
	l.plant.Warmup = optional(r, "warmup", asDuration, 0)
	l.plant.Days = required(r, "days", asCount, 1)
	l.plant.Electricity = optional(r, "electricity", asMoney, 0)
	l.plant.Overhead = optional(r, "overhead", asMoney, 0)
	if l.plant.Days == 0 {
		r.complain("the plant must run for a day at least")
	}
	return true
}

func shift(r *reader) []model.Window {
	asDays := func(value syntax.Value) []int64 { return util.Map(asList(value), oneOf("day", dayNumbers)) }
	days := required(r, "days", asDays, nil)
	from, to := required(r, "from", asDuration, 0), required(r, "to", asDuration, 0)
	if to <= from {
		to += util.Day
	}
	return util.Map(days, func(day int64) model.Window {
		return model.Window{Start: day*util.Day + from, End: day*util.Day + to}
	})
}

func calendar(r *reader) model.Calendar {
	windows := slices.Concat(children(r, "shift", shift)...)
	if len(windows) == 0 {
		r.complain("%s has no shifts", r.Section)
	}
	return model.NewCalendar(windows)
}

func (l *loader) crew(r *reader) *model.Crew {
	return &model.Crew{
		Name:     r.Name,
		Size:     required(r, "size", asCount, 1),
		Calendar: optional(r, "calendar", oneOf("calendar", l.calendars), model.Always),
		Wage:     optional(r, "wage", asMoney, 0),
	}
}

func (l *loader) crewOf(r *reader) *model.Crew {
	return optional(r, "crew", oneOf("crew", l.plant.Crews), nil)
}

func material(r *reader) *model.Material {
	material := &model.Material{
		Name:         r.Name,
		LeadTime:     required(r, "lead", asTimes, one),
		Stock:        optional(r, "stock", asCount, 0),
		ReorderPoint: required(r, "reorder", asCount, 0),
		Quantity:     required(r, "quantity", asCount, 1),
		Price:        required(r, "price", asMoney, 0),
		Holding:      optional(r, "holding", asShare, 0.2),
	}
	if material.Quantity == 0 {
		r.complain("an order needs a quantity above 0")
	}
	return material
}

func (l *loader) failures(r *reader) *model.Failures {
	return &model.Failures{
		After:  required(r, "after", asTimes, one),
		Repair: required(r, "repair", asTimes, one),
		Crew:   l.crewOf(r),
		Parts:  optional(r, "parts", asMoney, 0),
	}
}

func (l *loader) station(r *reader) *model.Station {
	station := &model.Station{
		Name:     r.Name,
		Place:    r.Place,
		Machines: optional(r, "machines", asCount, 1),
		Spare:    optional(r, "spare", asCount, 0),
		Buffer:   optional(r, "buffer", asCount, model.Unlimited),
		Crew:     l.crewOf(r),
		Policy:   optional(r, "dispatch", oneOf("policy", policies), model.Fifo),
		Setup:    optional(r, "setup", asDuration, 0),
		Power:    optional(r, "power", asNumber, 0),
	}
	if all := children(r, "failures", l.failures); len(all) > 0 {
		station.Failures = all[0]
	}
	if station.Machines == 0 || station.Buffer == 0 {
		r.complain("%s has no room for a job", r.Section)
	}
	return station
}

func (l *loader) uses(value syntax.Value) (uses []model.Use) {
	for pair := range slices.Chunk(asList(value), 2) {
		if len(pair) < 2 {
			panic(util.ErrorAt(pair[0].Place, "expected a quantity after this material"))
		}
		uses = append(uses, model.Use{Material: oneOf("material", l.plant.Materials)(pair[0]), Quantity: asCount(pair[1])})
	}
	return uses
}

func (l *loader) step(r *reader) *model.Step {
	step := &model.Step{
		Time:   required(r, "time", asTimes, one),
		Uses:   optional(r, "uses", l.uses, nil),
		Scrap:  optional(r, "scrap", asShare, 0),
		Rework: optional(r, "rework", asShare, 0),
	}
	if step.Station, _ = l.plant.Stations.Get(r.Name); step.Station == nil {
		r.complain("there is no station `%s`", r.Name)
	}
	return step
}

func (l *loader) product(r *reader) *model.Product {
	product := &model.Product{
		Name:      r.Name,
		Orders:    required(r, "orders", asTimes, one),
		Lot:       optional(r, "lot", asCounts, one),
		Price:     required(r, "price", asMoney, 0),
		Penalty:   optional(r, "penalty", asMoney, 0),
		Allowance: required(r, "due", asDuration, 0),
		Priority:  optional(r, "priority", asCount, 0),
		Steps:     children(r, "step", l.step),
	}
	if len(product.Steps) == 0 {
		r.complain("%s has no steps", r.Section)
	}
	product.Steps = slices.DeleteFunc(product.Steps, func(step *model.Step) bool { return step.Station == nil })
	if product.Orders.Mean() <= 0 {
		r.complain("orders need some time between them")
	}
	return product
}

// findCircle finds stations with limited buffers that wait for each other, and so can lock up for good.
func findCircle(plant *model.Plant) []*model.Station {
	next := map[*model.Station][]*model.Station{}
	for _, product := range plant.Products.Values {
		for i := 1; i < len(product.Steps); i++ {
			if from, to := product.Steps[i-1].Station, product.Steps[i].Station; to.Buffer != model.Unlimited {
				next[from] = append(next[from], to)
			}
		}
	}
	cleared := map[*model.Station]bool{}
	var visit func(stations, path []*model.Station) []*model.Station
	visit = func(stations, path []*model.Station) []*model.Station {
		for _, station := range stations {
			if i := slices.Index(path, station); i >= 0 {
				return append(path[i:], station)
			}
			if !cleared[station] {
				cleared[station] = true
				if circle := visit(next[station], append(path, station)); circle != nil {
					return circle
				}
			}
		}
		return nil
	}
	return visit(plant.Stations.Values, nil)
}

// Load checks the document, and gives its plant.
func Load(document syntax.Document) (*model.Plant, error) {
	var problems util.Problems
	l := &loader{}
	l.load(&reader{Section: document.Root, problems: &problems})
	for _, section := range document.Root.Children {
		if !slices.Contains(sectionKinds, section.Kind) {
			problems.Add(util.ErrorAt(section.Place, "unknown section `%s`", section.Kind).Suggest(section.Kind, sectionKinds))
		}
	}
	if circle := findCircle(&l.plant); circle != nil {
		names := util.Map(circle, func(station *model.Station) string { return station.Name })
		problem := util.ErrorAt(circle[0].Place, "these can block each other: %s", strings.Join(names, " -> "))
		problem.Hint = "remove one of the buffers"
		problems.Add(problem)
	}
	return &l.plant, problems.Err()
}

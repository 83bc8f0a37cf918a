// Package rules checks rules, translates them to bytecode, and runs that.
package rules

// At run time all types are floats: a truth is 0 or 1, and a name or a text is an index.
type valueType int

const (
	number valueType = iota
	duration
	truth
	text
	station
	material
	crew
	action
)

func (t valueType) String() string {
	return [...]string{"a number", "a duration", "a condition", "a text", "a station", "a material", "a crew"}[t]
}

// Builtin is a function or an action.
type Builtin int

// The builtins.
const (
	Now Builtin = iota
	Hour
	Weekday
	Wip
	Queue
	Machines
	Down
	Stock
	Ordered
	Working
	Free
	Min
	Max
	Slack
	Remaining
	Priority
	Product
	Prioritise
	Reject
	Open
	Close
	Buy
	Log
)

func (b Builtin) needsJob() bool { return Slack <= b && b <= Reject }

type signature struct {
	name       string
	result     valueType
	parameters []valueType
}

var signatures = []signature{
	Now:        {"now", duration, nil},
	Hour:       {"hour", number, nil},
	Weekday:    {"weekday", number, nil},
	Wip:        {"wip", number, nil},
	Queue:      {"queue", number, []valueType{station}},
	Machines:   {"machines", number, []valueType{station}},
	Down:       {"down", number, []valueType{station}},
	Stock:      {"stock", number, []valueType{material}},
	Ordered:    {"ordered", number, []valueType{material}},
	Working:    {"working", truth, []valueType{crew}},
	Free:       {"free", number, []valueType{crew}},
	Min:        {"min", number, []valueType{number, number}},
	Max:        {"max", number, []valueType{number, number}},
	Slack:      {"slack", duration, nil},
	Remaining:  {"remaining", duration, nil},
	Priority:   {"priority", number, nil},
	Product:    {"product", text, nil},
	Prioritise: {"prioritise", action, []valueType{number}},
	Reject:     {"reject", action, nil},
	Open:       {"open", action, []valueType{station}},
	Close:      {"close", action, []valueType{station}},
	Buy:        {"buy", action, []valueType{material, number}},
	Log:        {"log", action, []valueType{text, number}},
}

// Host is what a rule runs in. Arguments that a builtin does not have are 0.
type Host interface {
	Ask(builtin Builtin, first, second float64) float64
	// Act tells whether the action changed anything.
	Act(builtin Builtin, first, second float64) bool
}

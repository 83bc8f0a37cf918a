// Package config builds the model of a plant from its document.
package config

import (
	"math"
	"slices"
	"strconv"

	"plant/model"
	"plant/syntax"
	"plant/util"
)

func single(value syntax.Value, kind syntax.Kind, what string) syntax.Token {
	if value.Kind != kind || value.Items != nil {
		panic(util.ErrorAt(value.Place, "expected %s", what))
	}
	return value.Token
}

func asNumber(value syntax.Value) float64 {
	return single(value, syntax.Number, "a number").Amount
}

func asCount(value syntax.Value) int64 {
	amount := asNumber(value)
	if amount != math.Trunc(amount) {
		panic(util.ErrorAt(value.Place, "expected a whole number"))
	}
	return int64(amount)
}

func asShare(value syntax.Value) float64 {
	share := asNumber(value)
	if share >= 1 {
		panic(util.ErrorAt(value.Place, "expected less than 100%%"))
	}
	return share
}

func asDuration(value syntax.Value) int64 {
	return util.Round(single(value, syntax.Duration, "a duration such as 90m").Amount)
}

func asMoney(value syntax.Value) util.Money {
	amount, _ := strconv.ParseFloat(single(value, syntax.Money, "an amount such as $12.50").Text, 64)
	return util.Money(util.Round(amount * 100))
}

func asList(value syntax.Value) []syntax.Value {
	if !value.IsList() {
		panic(util.ErrorAt(value.Place, "expected a list"))
	}
	return value.Items
}

// oneOf reads the thing that a word names.
func oneOf[T any](what string, known util.Named[T]) func(syntax.Value) T {
	return func(value syntax.Value) T {
		name := single(value, syntax.Word, "the name of a "+what).Text
		found, ok := known.Get(name)
		if !ok {
			panic(util.ErrorAt(value.Place, "there is no %s `%s`", what, name).Suggest(name, known.Names))
		}
		return found
	}
}

// 0 stands for any number of arguments.
var argumentCounts = util.Named[int]{
	Names:  []string{"uniform", "triangular", "exponential", "erlang", "normal", "lognormal", "weibull", "choice"},
	Values: []int{2, 3, 1, 2, 2, 2, 2, 0},
}

func asDistribution(value syntax.Value, quantity func(syntax.Value) float64) model.Distribution {
	name, items := value.Text, value.Items
	if items == nil || value.IsList() {
		return model.Fixed(quantity(value))
	}
	wanted, ok := argumentCounts.Get(name)
	switch {
	case !ok:
		panic(util.ErrorAt(value.Place, "there is no distribution `%s`", name).Suggest(name, argumentCounts.Names))
	case len(items) == 0 || wanted > 0 && len(items) != wanted:
		panic(util.ErrorAt(value.Place, "`%s` cannot take %d arguments", name, len(items)))
	case name == "erlang":
		return model.Erlang{Phases: max(asCount(items[0]), 1), Average: quantity(items[1])}
	case name == "weibull":
		return model.Weibull{Scale: quantity(items[0]), Shape: asNumber(items[1])}
	}
	arguments := util.Map(items, quantity)
	if (name == "uniform" || name == "triangular") && !slices.IsSorted(arguments) {
		panic(util.ErrorAt(value.Place, "the arguments of `%s` must ascend", name))
	}
	switch name {
	case "uniform":
		return model.Uniform{Low: arguments[0], High: arguments[1]}
	case "triangular":
		return model.Triangular{Low: arguments[0], Mode: arguments[1], High: arguments[2]}
	case "exponential":
		return model.Erlang{Phases: 1, Average: arguments[0]}
	case "normal":
		return model.Normal{Average: arguments[0], Deviation: arguments[1]}
	case "lognormal":
		return model.NewLogNormal(arguments[0], arguments[1])
	}
	return model.Choice(arguments)
}

func asTimes(value syntax.Value) model.Distribution {
	return asDistribution(value, func(each syntax.Value) float64 { return float64(asDuration(each)) })
}

func asCounts(value syntax.Value) model.Distribution {
	return asDistribution(value, asNumber)
}

// reader gives the settings of a section their types, and notices those that nobody asked for.
type reader struct {
	*syntax.Section
	problems *util.Problems
	asked    []string
}

// optional gives the setting, or the fallback if it is missing or wrong.
func optional[T any](r *reader, key string, convert func(syntax.Value) T, fallback T) T {
	r.asked = append(r.asked, key)
	if setting, ok := r.Settings.Get(key); ok {
		r.problems.Attempt(func() { fallback = convert(setting.Value) })
	}
	return fallback
}

// required has a fallback only to let reading go on, and find more problems.
func required[T any](r *reader, key string, convert func(syntax.Value) T, fallback T) T {
	if !slices.Contains(r.Settings.Names, key) {
		r.complain("%s needs `%s`", r.Section, key)
	}
	return optional(r, key, convert, fallback)
}

func children[T any](r *reader, kind string, read func(*reader) T) []T {
	r.asked = append(r.asked, kind)
	return util.Map(r.All(kind), func(child *syntax.Section) T {
		inner := &reader{Section: child, problems: r.problems}
		defer inner.finish()
		return read(inner)
	})
}

func named[T any](r *reader, kind string, read func(*reader) T) (found util.Named[T]) {
	children(r, kind, func(inner *reader) bool {
		isNew := found.Put(inner.Name, read(inner))
		if !isNew {
			inner.complain("there are two of %s", inner.Section)
		}
		return isNew
	})
	return found
}

func (r *reader) complain(format string, arguments ...any) {
	r.problems.Add(util.ErrorAt(r.Place, format, arguments...))
}

func (r *reader) finish() {
	check := func(key string, place util.Place) {
		if !slices.Contains(r.asked, key) {
			r.problems.Add(util.ErrorAt(place, "%s has no `%s`", r.Section, key).Suggest(key, r.asked))
		}
	}
	for i, key := range r.Settings.Names {
		check(key, r.Settings.Values[i].Place)
	}
	for _, child := range r.Children {
		check(child.Kind, child.Place)
	}
}

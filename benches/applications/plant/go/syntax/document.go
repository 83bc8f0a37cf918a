package syntax

import (
	"fmt"
	"slices"
	"strings"

	"plant/util"
)

// Value is a single token, whose Items are nil, a list [a, b], or a call name(a, b).
type Value struct {
	Token
	Items []Value
}

// IsList tells a list from a call.
func (v Value) IsList() bool { return v.Kind == Symbol }

// Setting is a value with the place of its key.
type Setting struct {
	Place util.Place
	Value Value
}

// Section has settings and further sections.
type Section struct {
	Kind, Name string
	Place      util.Place
	Settings   util.Named[Setting]
	Children   []*Section
}

// All gives the children of a kind.
func (s *Section) All(kind string) []*Section {
	return slices.DeleteFunc(slices.Clone(s.Children), func(child *Section) bool { return child.Kind != kind })
}

func (s *Section) String() string {
	if s.Name == "" {
		return s.Kind
	}
	return fmt.Sprintf("%s `%s`", s.Kind, s.Name)
}

func (s *Section) clone() *Section {
	settings := util.Named[Setting]{Names: slices.Clone(s.Settings.Names), Values: slices.Clone(s.Settings.Values)}
	return &Section{s.Kind, s.Name, s.Place, settings, util.Map(s.Children, (*Section).clone)}
}

// Variable is shared by the rules.
type Variable struct {
	Name  Token
	Start float64
}

// Document is a whole file.
type Document struct {
	Root      *Section
	Rules     []*Rule
	Variables []Variable
}

// With gives a copy with other values for some settings, whose keys are paths such as station.weld.machines.
func (d Document) With(changes util.Named[Setting]) (Document, error) {
	d.Root = d.Root.clone()
	for i, path := range changes.Names {
		section, parts := d.Root, strings.Split(path, ".")
		for len(parts) > 1 {
			candidates, used := section.All(parts[0]), 1
			if len(parts) > 2 && parts[0] != "plant" {
				candidates = slices.DeleteFunc(candidates, func(child *Section) bool { return child.Name != parts[1] })
				used++
			}
			if len(candidates) == 0 {
				return d, util.Problems{util.ErrorAt(changes.Values[i].Place, "`%s` names no section", path)}
			}
			section, parts = candidates[0], parts[used:]
		}
		section.Settings.Put(parts[0], changes.Values[i])
	}
	return d, nil
}

func (p *parser) value() Value {
	if p.sees("[", 0) {
		return Value{p.advance(), listUntil(p, "]", p.value)}
	}
	if kind := p.current().Kind; kind == Symbol || kind == End {
		panic(p.unexpected("a value"))
	}
	token := p.advance()
	if token.Kind == Word && p.accept("(") {
		return Value{token, listUntil(p, ")", p.value)}
	}
	return Value{Token: token}
}

func (p *parser) setting(settings *util.Named[Setting]) {
	first := p.take(Word, "a name")
	key := first.Text
	for p.accept(".") {
		key += "." + p.take(Word, "a name").Text
	}
	if slices.Contains(settings.Names, key) {
		panic(util.ErrorAt(first.Place, "`%s` is set twice", key))
	}
	p.expect("=")
	settings.Put(key, Setting{first.Place, p.value()})
	p.expect(";")
}

func (p *parser) section() *Section {
	first := p.take(Word, "a section or a setting")
	section := &Section{Kind: first.Text, Place: first.Place}
	if kind := p.current().Kind; kind == Word || kind == Text {
		section.Name = p.advance().Text
	}
	p.expect("{")
	for !p.accept("}") {
		if p.sees("=", 1) || p.sees(".", 1) {
			p.setting(&section.Settings)
		} else {
			section.Children = append(section.Children, p.section())
		}
	}
	return section
}

// Parse reads a plant file.
func Parse(source string) (Document, error) {
	document := Document{Root: &Section{Kind: "file", Place: util.Place{Line: 1, Column: 1}}}
	var problems util.Problems
	problems.Attempt(func() {
		for p := newParser(source); p.current().Kind != End; {
			switch {
			case p.accept("rule"):
				document.Rules = append(document.Rules, p.rule())
			case p.accept("variable"):
				name := p.take(Word, "a name")
				p.expect("=")
				document.Variables = append(document.Variables, Variable{name, p.take(Number, "a number").Amount})
				p.expect(";")
			default:
				document.Root.Children = append(document.Root.Children, p.section())
			}
		}
	})
	return document, problems.Err()
}

// ParseChanges reads settings from the command line, such as station.weld.machines=4.
func ParseChanges(texts []string) (changes util.Named[Setting], err error) {
	var problems util.Problems
	for _, text := range texts {
		if problems.Attempt(func() { newParser(text + ";").setting(&changes) }); problems != nil {
			return changes, util.UsageError(fmt.Sprintf("--set %s: %s", text, problems))
		}
	}
	return changes, nil
}

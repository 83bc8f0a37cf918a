// Plant is a discrete-event simulation of a factory, which a file describes.
package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"plant/report"
	"plant/syntax"
	"plant/util"
)

func reportOn(source string, o options) ([]*report.Table, error) {
	document, err := syntax.Parse(source)
	if err != nil {
		return nil, err
	}
	changes, err := syntax.ParseChanges(o.changes)
	if err != nil {
		return nil, err
	}
	if document, err = document.With(changes); err != nil {
		return nil, err
	}
	if o.onlyChecks {
		plant, program, err := prepare(document)
		if err != nil {
			return nil, err
		}
		return append([]*report.Table{report.Capacity(plant)}, report.Listings(program)...), nil
	}
	runs, err := simulate(document, o.runs)
	if err != nil {
		return nil, err
	}
	tables := util.Map(o.sections, func(name string) *report.Table {
		section, _ := report.Sections.Get(name)
		return section(runs[0])
	})
	if len(runs) > 1 {
		tables = append(tables, spread(runs))
	}
	if o.compares {
		for _, scenario := range document.Root.All("scenario") {
			table, err := comparison(document, scenario, runs)
			if err != nil {
				return nil, err
			}
			tables = append(tables, table)
		}
	}
	return tables, nil
}

func run() error {
	o, err := parseOptions(os.Args[1:])
	if err != nil {
		return err
	}
	source, err := os.ReadFile(o.path)
	if err != nil {
		return err
	}
	tables, err := reportOn(string(source), o)
	if problems, ok := errors.AsType[util.Problems](err); ok {
		fmt.Fprintln(os.Stderr, problems.Render(o.path, string(source)))
		os.Exit(1)
	} else if err != nil {
		return err
	}
	format, _ := report.Formats.Get(o.format)
	_, err = fmt.Println(strings.Join(slices.Concat(util.Map(tables, format)...), "\n"))
	return err
}

func main() {
	err := run()
	if wrong, ok := errors.AsType[util.UsageError](err); ok {
		fmt.Fprintf(os.Stderr, "plant: %s\n\n%s\n", wrong, usage)
		os.Exit(2)
	} else if err != nil {
		fmt.Fprintln(os.Stderr, "plant:", err)
		os.Exit(1)
	}
}

package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"plant/report"
	"plant/util"
)

const usage = `usage: plant [OPTIONS] FILE

  --runs COUNT       repeat the simulation with other random numbers
  --set PATH=VALUE   change a setting, as in station.weld.machines=4
  --only NAMES       show these parts of the report, with commas between them
  --format FORMAT    text (the default), markdown, csv or json
  --compare          also run each scenario, and show what it changes
  --check            only check the file, and show the capacity and the compiled rules`

type options struct {
	path, format         string
	runs                 int
	changes, sections    []string
	compares, onlyChecks bool
}

func requireOneOf(name, what string, known []string) error {
	if slices.Contains(known, name) {
		return nil
	}
	return util.UsageError(fmt.Sprintf("there is no %s `%s`; %s", what, name, util.HintFor(name, known)))
}

func (o *options) set(option, value string) (err error) {
	switch option {
	case "--set":
		o.changes = append(o.changes, value)
	case "--format":
		o.format, err = value, requireOneOf(value, "format", report.Formats.Names)
	case "--only":
		o.sections = strings.Split(value, ",")
		for _, name := range o.sections {
			err = cmp.Or(err, requireOneOf(name, "part", report.Sections.Names))
		}
	case "--runs":
		if o.runs, err = strconv.Atoi(value); err != nil || o.runs < 1 {
			return util.UsageError("--runs needs a count from 1 up")
		}
	}
	return err
}

func parseOptions(arguments []string) (options, error) {
	o := options{format: "text", runs: 1, sections: report.Sections.Names}
	for i := 0; i < len(arguments); i++ {
		switch argument := arguments[i]; argument {
		case "--compare":
			o.compares = true
		case "--check":
			o.onlyChecks = true
		case "--set", "--format", "--only", "--runs":
			if i++; i == len(arguments) {
				return o, util.UsageError(argument + " needs a value")
			}
			if err := o.set(argument, arguments[i]); err != nil {
				return o, err
			}
		default:
			if strings.HasPrefix(argument, "-") || o.path != "" {
				return o, util.UsageError("unexpected argument " + argument)
			}
			o.path = argument
		}
	}
	if o.path == "" {
		return o, util.UsageError("name a plant file")
	}
	return o, nil
}

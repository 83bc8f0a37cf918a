package main

import (
	"path/filepath"
	"strconv"
	"strings"

	"query/core"
)

const usage = `usage: query [OPTIONS] SQL
       query --demo ROWS

  -t, --table [NAME=]PATH   make a .csv, .tsv, .json or .jsonl file a table
  -f, --format FORMAT       table (the default), csv or json
      --file PATH           read the SQL from a file
      --explain             show the plan instead of running it
      --timer               report the time of each query on standard error
      --demo ROWS           run five queries over generated rows
      --write-demo FOLDER   with --demo, write the rows as CSV instead
  -h, --help                show this text`

type tableFile struct{ name, path string }

type options struct {
	tables               []tableFile
	render               renderer
	sql                  *string
	sqlFile              string
	demoRows             *int
	demoFolder           string
	explain, timer, help bool
}

func parseOptions(rest []string) (o options, err error) {
	defer core.Recover(&err)
	o.render = renderTable
	for len(rest) > 0 {
		argument, attached, isAttached := rest[0], "", false
		rest = rest[1:]
		if strings.HasPrefix(argument, "--") {
			argument, attached, isAttached = strings.Cut(argument, "=")
		}
		value := func() string {
			if !isAttached {
				if len(rest) == 0 {
					core.Fail(core.UsageError(argument + " needs a value"))
				}
				attached, rest = rest[0], rest[1:]
			}
			return attached
		}
		switch argument {
		case "-h", "--help":
			o.help = true
		case "--explain":
			o.explain = true
		case "--timer":
			o.timer = true
		case "--file":
			o.sqlFile = value()
		case "--write-demo":
			o.demoFolder = value()
		case "-t", "--table":
			name, path, isNamed := strings.Cut(value(), "=")
			if !isNamed {
				name, path = strings.TrimSuffix(filepath.Base(name), filepath.Ext(name)), name
			}
			o.tables = append(o.tables, tableFile{name, path})
		case "-f", "--format":
			name := value()
			if o.render = renderers[name]; o.render == nil {
				return o, core.UsageError("unknown format `" + name + "`")
			}
		case "--demo":
			rows, err := strconv.Atoi(value())
			if err != nil || rows < 0 {
				return o, core.UsageError("--demo needs a count of rows")
			}
			o.demoRows = &rows
		default:
			if strings.HasPrefix(argument, "-") {
				return o, core.UsageError("unknown option " + argument)
			}
			if o.sql != nil {
				return o, core.UsageError("give the SQL as one argument")
			}
			o.sql = &argument
		}
	}
	return o, nil
}

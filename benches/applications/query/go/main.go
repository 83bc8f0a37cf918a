// Query runs SQL over CSV and JSON files.
package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"query/core"
	"query/data"
	"query/exec"
	"query/plan"
	"query/sql"
)

func runScript(out io.Writer, catalog *data.Catalog, script string, o options) error {
	queries, err := sql.ParseScript(script)
	if err != nil {
		return err
	}
	for _, query := range queries {
		start := time.Now()
		relation, err := plan.Query(catalog, query)
		if err != nil {
			return err
		}
		planned := time.Now()
		if o.explain {
			fmt.Fprintln(out, exec.Explain(relation.Plan))
		} else {
			columns := core.Map(relation.Fields, func(f plan.Field) data.Column {
				return data.Column{Name: f.Name, Type: f.Type}
			})
			o.render(out, columns, relation.Plan.Rows())
		}
		if o.timer {
			planning, running := planned.Sub(start).Seconds(), time.Since(planned).Seconds()
			fmt.Fprintf(os.Stderr, "load and plan %.3f s, run %.3f s\n", planning, running)
		}
	}
	return nil
}

func writeDemo(rows int, folder string) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	for name, table := range demoTables(rows) {
		var text bytes.Buffer
		renderCSV(&text, table.Columns, slices.Values(table.Rows))
		if err := os.WriteFile(filepath.Join(folder, name+".csv"), text.Bytes(), 0o666); err != nil {
			return err
		}
	}
	return nil
}

func runDemo(out io.Writer, o options) error {
	catalog := &data.Catalog{}
	for name, table := range demoTables(*o.demoRows) {
		catalog.Add(name, table)
	}
	for i, query := range demoQueries {
		fmt.Fprintf(out, "%d. %s\n", i+1, query.title)
		if err := runScript(out, catalog, query.sql, o); err != nil {
			return err
		}
	}
	return nil
}

func readScript(o options) ([]byte, error) {
	switch {
	case o.sql != nil:
		return []byte(*o.sql), nil
	case o.sqlFile != "":
		return os.ReadFile(o.sqlFile)
	}
	return io.ReadAll(os.Stdin)
}

// run also gives the script, for an error to quote.
func run(out io.Writer) (string, error) {
	o, err := parseOptions(os.Args[1:])
	switch {
	case err != nil:
		return "", err
	case o.help:
		_, err = fmt.Fprintln(out, usage)
		return "", err
	case o.demoRows != nil && o.demoFolder != "":
		return "", writeDemo(*o.demoRows, o.demoFolder)
	case o.demoRows != nil:
		return "", runDemo(out, o)
	}
	script, err := readScript(o)
	if err != nil {
		return "", err
	}
	catalog := &data.Catalog{}
	for _, table := range o.tables {
		catalog.AddFile(table.name, table.path)
	}
	return string(script), runScript(out, catalog, string(script), o)
}

func main() {
	out := bufio.NewWriter(os.Stdout)
	script, err := run(out)
	if err = errors.Join(err, out.Flush()); err == nil {
		return
	}
	if wrong, ok := errors.AsType[core.UsageError](err); ok {
		fmt.Fprintf(os.Stderr, "query: %s\n\n%s\n", wrong, usage)
		os.Exit(2)
	}
	if fault, ok := errors.AsType[*core.QueryError](err); ok {
		fmt.Fprintln(os.Stderr, fault.Render(script))
	} else {
		fmt.Fprintln(os.Stderr, "query:", err)
	}
	os.Exit(1)
}

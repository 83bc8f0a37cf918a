package main

import (
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"strings"
	"unicode/utf8"

	"query/core"
	"query/data"
	"query/exec"
)

type renderer func(out io.Writer, columns []data.Column, rows iter.Seq[core.Row])

var renderers = map[string]renderer{"table": renderTable, "csv": renderCSV, "json": renderJSON}

func renderTable(out io.Writer, columns []data.Column, rows iter.Seq[core.Row]) {
	header := core.Map(columns, func(column data.Column) string { return column.Name })
	widths := core.Map(header, utf8.RuneCountInString)
	var cells [][]string
	for row := range rows {
		texts := core.Map(row, core.Display)
		for i, text := range texts {
			widths[i] = max(widths[i], utf8.RuneCountInString(text))
		}
		cells = append(cells, texts)
	}
	rule := func(left, middle, right string) {
		parts := core.Map(widths, func(width int) string { return strings.Repeat("─", width+2) })
		fmt.Fprintln(out, left+strings.Join(parts, middle)+right)
	}
	cellsOf := func(row []string) {
		for i, text := range row {
			width := -widths[i]
			if columns[i].Type.IsNumeric() {
				width = widths[i]
			}
			fmt.Fprintf(out, "│ %*s ", width, text)
		}
		fmt.Fprintln(out, "│")
	}

	rule("┌", "┬", "┐")
	cellsOf(header)
	rule("├", "┼", "┤")
	for _, row := range cells {
		cellsOf(row)
	}
	rule("└", "┴", "┘")
	if len(cells) == 1 {
		fmt.Fprintln(out, "1 row")
	} else {
		fmt.Fprintln(out, exec.Thousands(len(cells)), "rows")
	}
}

func renderCSV(out io.Writer, columns []data.Column, rows iter.Seq[core.Row]) {
	fmt.Fprintln(out, data.CSVLine(core.Map(columns, func(column data.Column) core.Value { return column.Name })))
	for row := range rows {
		fmt.Fprintln(out, data.CSVLine(row))
	}
}

func jsonOf(value core.Value) string {
	switch value := value.(type) {
	case nil:
		return "null"
	case core.Decimal:
		return value.Text(1)
	case string, core.Date:
		var text strings.Builder
		encoder := json.NewEncoder(&text)
		encoder.SetEscapeHTML(false)
		_ = encoder.Encode(core.Display(value)) // A string always encodes.
		return strings.TrimSpace(text.String())
	}
	return core.Display(value)
}

func renderJSON(out io.Writer, columns []data.Column, rows iter.Seq[core.Row]) {
	fmt.Fprint(out, "[")
	separator := ""
	for row := range rows {
		members := make([]string, len(row))
		for i, value := range row {
			members[i] = jsonOf(columns[i].Name) + ":" + jsonOf(value)
		}
		fmt.Fprintf(out, "%s\n  {%s}", separator, strings.Join(members, ","))
		separator = ","
	}
	fmt.Fprintln(out, "\n]")
}

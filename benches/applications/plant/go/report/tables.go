// Package report has tables of text, the formats in which they are printed, and the parts of a report.
package report

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"plant/util"
)

// Table has a title, columns, and remarks below them.
type Table struct {
	Title   string     `json:"title"`
	Columns []string   `json:"columns"`
	Rows    [][]string `json:"rows"`
	remarks []string
	isText  []bool
}

// NewTable takes a heading that starts with < as that of a column of text, which is aligned left.
func NewTable(title string, headings ...string) *Table {
	t := &Table{Title: title, Rows: [][]string{}}
	for _, heading := range headings {
		name, isText := strings.CutPrefix(heading, "<")
		t.Columns, t.isText = append(t.Columns, name), append(t.isText, isText)
	}
	return t
}

// Add appends a row.
func (t *Table) Add(cells ...string) {
	if len(cells) != len(t.Columns) {
		panic(fmt.Sprintf("a row of `%s` has %d cells", t.Title, len(cells)))
	}
	t.Rows = append(t.Rows, cells)
}

// Remark appends a line below the rows.
func (t *Table) Remark(format string, arguments ...any) {
	t.remarks = append(t.remarks, fmt.Sprintf(format, arguments...))
}

// aligned gives the names, a rule and the rows, with the cells of each column padded to one width.
func (t *Table) aligned(numberRuleEnd string) [][]string {
	all := util.Map(slices.Concat([][]string{t.Columns, t.Columns}, t.Rows), slices.Clone)
	for i, isText := range t.isText {
		width := slices.Max(util.Map(all, func(row []string) int { return utf8.RuneCountInString(row[i]) }))
		all[1][i] = strings.Repeat("-", width-1) + numberRuleEnd
		if isText {
			all[1][i], width = strings.Repeat("-", width), -width
		}
		for _, row := range all {
			row[i] = fmt.Sprintf("%*s", width, row[i])
		}
	}
	return all
}

func asText(t *Table) []string {
	body := util.Map(t.aligned("-"), func(row []string) string { return strings.TrimRight(strings.Join(row, "  "), " ") })
	return slices.Concat([]string{t.Title, strings.Repeat("=", utf8.RuneCountInString(t.Title))}, body, t.remarks, []string{""})
}

func asMarkdown(t *Table) []string {
	body := util.Map(t.aligned(":"), func(row []string) string { return "| " + strings.Join(row, " | ") + " |" })
	lines := slices.Concat([]string{"## " + t.Title, ""}, body, []string{""})
	for _, remark := range t.remarks {
		lines = append(lines, remark, "")
	}
	return lines
}

func asCSV(t *Table) []string {
	quoted := func(cell string) string {
		if !strings.ContainsAny(cell, `,"`) {
			return cell
		}
		return `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
	}
	return util.Map(append([][]string{t.Columns}, t.Rows...), func(row []string) string {
		return strings.Join(util.Map(append([]string{t.Title}, row...), quoted), ",")
	})
}

// asJSON gives one line for each table.
func asJSON(t *Table) []string {
	text, _ := json.Marshal(t) // Strings always encode.
	return []string{string(text)}
}

// Formats turn a table into lines.
var Formats = util.Named[func(*Table) []string]{
	Names:  []string{"text", "markdown", "csv", "json"},
	Values: []func(*Table) []string{asText, asMarkdown, asCSV, asJSON},
}

// bar has at most so many characters, in eighths of one.
func bar(value, greatest, width int64) string {
	eighths := int(value * width * 8 / max(greatest, 1))
	return strings.Repeat("█", eighths/8) + []string{"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"}[eighths%8]
}

// sparkline gives the values as one line of at most so many characters.
func sparkline(values []float64, width int) string {
	var means []float64
	for part := range slices.Chunk(values, (len(values)+width-1)/width) {
		means = append(means, util.Sum(part, func(value float64) float64 { return value })/float64(len(part)))
	}
	low, high, blocks := slices.Min(means), slices.Max(means), []rune("▁▂▃▄▅▆▇█")
	return string(util.Map(means, func(mean float64) rune {
		if high == low {
			return blocks[0]
		}
		return blocks[util.Round((mean-low)/(high-low)*7)]
	}))
}

package data

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"query/core"
)

// How many records decide the types of the columns.
const sampleSize = 1000

type record struct {
	line   int
	fields []string
}

// csvReader turns lines into records. A quoted field may span lines.
type csvReader struct {
	lines      *bufio.Scanner
	path       string
	separator  byte
	lineNumber int
}

func (r *csvReader) fault(line int, format string, arguments ...any) error {
	return &core.DataError{Path: r.path, Line: line, Message: fmt.Sprintf(format, arguments...)}
}

// next skips empty lines, and gives io.EOF at the end.
func (r *csvReader) next() (record, error) {
	line := ""
	for line == "" {
		if !r.lines.Scan() {
			if err := r.lines.Err(); err != nil {
				return record{}, err
			}
			return record{}, io.EOF
		}
		line = r.lines.Text()
		r.lineNumber++
	}
	first := r.lineNumber
	if !strings.Contains(line, `"`) {
		return record{first, strings.Split(line, string(r.separator))}, nil
	}

	var fields []string
	var field []byte
	quoted := false
	for at := 0; at < len(line) || quoted; {
		if at == len(line) {
			if !r.lines.Scan() {
				return record{}, r.fault(first, "a quote is never closed")
			}
			line, at = r.lines.Text(), 0
			r.lineNumber++
			field = append(field, '\n')
			continue
		}
		c := line[at]
		at++
		switch {
		case quoted && c == '"' && strings.HasPrefix(line[at:], `"`):
			field = append(field, c)
			at++
		case c == '"' && (quoted || len(field) == 0):
			quoted = !quoted
		case c == r.separator && !quoted:
			fields = append(fields, string(field))
			field = field[:0]
		default:
			field = append(field, c)
		}
	}
	return record{first, append(fields, string(field))}, nil
}

func guessColumns(header []string, sample []record) []Column {
	columns := make([]Column, len(header))
	for i, name := range header {
		common := core.Null
		for _, each := range sample {
			if i < len(each.fields) {
				common, _ = core.Unify(common, guessType(each.fields[i]))
			}
		}
		if common == core.Null {
			common = core.Text
		}
		columns[i] = Column{strings.TrimSpace(name), common}
	}
	return columns
}

func (r *csvReader) parse(each record, columns []Column) (core.Row, error) {
	if len(each.fields) != len(columns) {
		return nil, r.fault(each.line, "%d fields, expected %d", len(each.fields), len(columns))
	}
	row := make(core.Row, len(columns))
	for i, field := range each.fields {
		if field == "" {
			continue
		}
		column := columns[i]
		if row[i] = core.ParseAs(field, column.Type); row[i] == nil {
			return nil, r.fault(each.line, "`%s` in column %s is no %s", field, column.Name, column.Type)
		}
	}
	return row, nil
}

func readCSV(lines *bufio.Scanner, path string, separator byte) (*Table, error) {
	reader := &csvReader{lines: lines, path: path, separator: separator}
	header, err := reader.next()
	if err == io.EOF {
		return nil, reader.fault(1, "the file is empty")
	} else if err != nil {
		return nil, err
	}
	table := &Table{}
	for {
		var batch []record
		for len(batch) < sampleSize {
			each, err := reader.next()
			if err == io.EOF {
				break
			} else if err != nil {
				return nil, err
			}
			batch = append(batch, each)
		}
		if table.Columns == nil {
			table.Columns = guessColumns(header.fields, batch)
		}
		for _, each := range batch {
			row, err := reader.parse(each, table.Columns)
			if err != nil {
				return nil, err
			}
			table.Rows = append(table.Rows, row)
		}
		if len(batch) < sampleSize {
			return table, nil
		}
	}
}

func csvField(value core.Value) string {
	if value == nil {
		return ""
	}
	text := core.Display(value)
	if !strings.ContainsAny(text, ",\"\n") {
		return text
	}
	return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
}

// CSVLine is a row as in RFC 4180.
func CSVLine(row core.Row) string {
	return strings.Join(core.Map(row, csvField), ",")
}

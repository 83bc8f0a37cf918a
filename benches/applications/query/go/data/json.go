package data

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"strings"

	"query/core"
)

// tabulator collects objects, and their columns in the order of first occurrence.
type tabulator struct {
	path    string
	columns []Column
	indices map[string]int
	records []map[string]core.Value
}

func (t *tabulator) add(object []byte, line int) error {
	fields := map[string]core.Value{}
	if err := t.flatten(object, "", fields); err != nil {
		return &core.DataError{Path: t.path, Line: line, Message: err.Error()}
	}
	t.records = append(t.records, fields)
	return nil
}

// flatten makes columns such as address_city of nested objects. Arrays stay JSON text.
func (t *tabulator) flatten(object []byte, prefix string, into map[string]core.Value) error {
	decoder := json.NewDecoder(bytes.NewReader(object))
	if opening, err := decoder.Token(); err != nil || opening != json.Delim('{') {
		return errors.New("expected an object")
	}
	for decoder.More() {
		key, err := decoder.Token()
		if err != nil {
			return err
		}
		var raw json.RawMessage
		if err := decoder.Decode(&raw); err != nil {
			return err
		}
		name := prefix + key.(string)
		if raw[0] == '{' {
			err = t.flatten(raw, name+"_", into)
		} else {
			into[name], err = valueOf(raw)
			t.note(name, core.TypeOf(into[name]))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func valueOf(raw json.RawMessage) (core.Value, error) {
	switch raw[0] {
	case 'n':
		return nil, nil
	case 't', 'f':
		return raw[0] == 't', nil
	case '[':
		var text bytes.Buffer
		err := json.Compact(&text, raw)
		return text.String(), err
	case '"':
		var text string
		err := json.Unmarshal(raw, &text)
		if date, ok := core.ParseDate(text); ok {
			return date, nil
		}
		return text, err
	}
	if bytes.ContainsAny(raw, ".eE") {
		return core.ParseAs(string(raw), core.Money), nil
	}
	return core.ParseAs(string(raw), core.Int), nil
}

func (t *tabulator) note(name string, found core.Type) {
	index, ok := t.indices[name]
	if !ok {
		index = len(t.columns)
		t.indices[name] = index
		t.columns = append(t.columns, Column{Name: name})
	}
	t.columns[index].Type, _ = core.Unify(t.columns[index].Type, found)
}

func (t *tabulator) table() *Table {
	rows := core.Map(t.records, func(record map[string]core.Value) core.Row {
		return core.Map(t.columns, func(c Column) core.Value { return core.Convert(record[c.Name], c.Type) })
	})
	return &Table{t.columns, rows}
}

func readJSON(text []byte, path string) (*Table, error) {
	var objects []json.RawMessage
	if err := json.Unmarshal(text, &objects); err != nil {
		return nil, &core.DataError{Path: path, Line: 1, Message: "expected an array of objects"}
	}
	t := &tabulator{path: path, indices: map[string]int{}}
	for _, object := range objects {
		if err := t.add(object, 1); err != nil {
			return nil, err
		}
	}
	return t.table(), nil
}

func readJSONLines(lines *bufio.Scanner, path string) (*Table, error) {
	t := &tabulator{path: path, indices: map[string]int{}}
	for number := 1; lines.Scan(); number++ {
		if strings.TrimSpace(lines.Text()) == "" {
			continue
		}
		if err := t.add(lines.Bytes(), number); err != nil {
			return nil, err
		}
	}
	return t.table(), lines.Err()
}

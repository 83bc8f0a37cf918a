package data

import (
	"bufio"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"query/core"
)

// Catalog has the tables that a query can name. A file is read when it is first used.
type Catalog struct {
	Names   []string
	loaders map[string]func() (*Table, error)
}

func (c *Catalog) register(name string, loader func() (*Table, error)) {
	if c.loaders == nil {
		c.loaders = map[string]func() (*Table, error){}
	}
	name = strings.ToLower(name)
	c.Names = append(c.Names, name)
	c.loaders[name] = sync.OnceValues(loader)
}

// Add names a table.
func (c *Catalog) Add(name string, table *Table) {
	c.register(name, func() (*Table, error) { return table, nil })
}

// AddFile names a file.
func (c *Catalog) AddFile(name, path string) {
	c.register(name, func() (*Table, error) { return load(path) })
}

// Find gives nil if there is no such table.
func (c *Catalog) Find(name string) (*Table, error) {
	loader, ok := c.loaders[strings.ToLower(name)]
	if !ok {
		return nil, nil
	}
	return loader()
}

func load(path string) (*Table, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	switch strings.ToLower(filepath.Ext(path)) {
	case ".csv":
		return readCSV(bufio.NewScanner(file), path, ',')
	case ".tsv":
		return readCSV(bufio.NewScanner(file), path, '\t')
	case ".json":
		text, err := io.ReadAll(file)
		if err != nil {
			return nil, err
		}
		return readJSON(text, path)
	case ".jsonl", ".ndjson":
		return readJSONLines(bufio.NewScanner(file), path)
	}
	return nil, core.UsageError("cannot tell the format of " + path)
}

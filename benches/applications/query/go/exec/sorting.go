package exec

import (
	"container/heap"
	"fmt"
	"iter"
	"slices"
	"strings"

	"query/core"
)

// SortKey is a column of ORDER BY.
type SortKey struct {
	Column     int
	Descending bool
}

// Sort is stable. It uses a heap where only the first rows are wanted.
type Sort struct {
	Input  Operator
	Keys   []SortKey
	Wanted *int
}

type arrival struct {
	row   core.Row
	index int
}

func (s *Sort) compare(a, b arrival) int {
	for _, key := range s.Keys {
		if order := core.Compare(a.row[key.Column], b.row[key.Column]); order != 0 {
			if key.Descending {
				return -order
			}
			return order
		}
	}
	return a.index - b.index
}

// greatestFirst is a heap.
type greatestFirst struct {
	items   []arrival
	compare func(a, b arrival) int
}

func (h *greatestFirst) Len() int           { return len(h.items) }
func (h *greatestFirst) Less(i, j int) bool { return h.compare(h.items[i], h.items[j]) > 0 }
func (h *greatestFirst) Swap(i, j int)      { h.items[i], h.items[j] = h.items[j], h.items[i] }
func (h *greatestFirst) Push(item any)      { h.items = append(h.items, item.(arrival)) }

func (h *greatestFirst) Pop() any {
	last := h.items[len(h.items)-1]
	h.items = h.items[:len(h.items)-1]
	return last
}

func (s *Sort) Rows() iter.Seq[core.Row] {
	return func(yield func(core.Row) bool) {
		kept := &greatestFirst{compare: s.compare}
		index := 0
		for row := range s.Input.Rows() {
			switch item := (arrival{row, index}); {
			case s.Wanted == nil:
				kept.items = append(kept.items, item)
			case kept.Len() < *s.Wanted:
				heap.Push(kept, item)
			case kept.Len() > 0 && s.compare(item, kept.items[0]) < 0:
				kept.items[0] = item
				heap.Fix(kept, 0)
			}
			index++
		}
		slices.SortFunc(kept.items, s.compare)
		for _, item := range kept.items {
			if !yield(item.row) {
				return
			}
		}
	}
}

func (s *Sort) Inputs() []Operator { return []Operator{s.Input} }

func (s *Sort) String() string {
	columns := strings.Join(core.Map(s.Keys, func(key SortKey) string {
		if key.Descending {
			return fmt.Sprintf("#%d desc", key.Column+1)
		}
		return fmt.Sprintf("#%d", key.Column+1)
	}), ", ")
	if s.Wanted == nil {
		return "sort by " + columns
	}
	return fmt.Sprintf("top %d by %s", *s.Wanted, columns)
}

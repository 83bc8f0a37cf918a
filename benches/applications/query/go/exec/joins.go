package exec

import (
	"fmt"
	"iter"
	"slices"

	"query/core"
	"query/expr"
	"query/sql"
)

// HashJoin indexes the right side by its keys and streams the left. Without keys it is a nested loop.
type HashJoin struct {
	Kind                sql.JoinKind
	Left, Right         Operator
	RightWidth          int
	LeftKeys, RightKeys []expr.Typed
	Conditions          []expr.Typed
}

func (j *HashJoin) Inputs() []Operator { return []Operator{j.Left, j.Right} }

func (j *HashJoin) String() string {
	method := "nested loop"
	if len(j.LeftKeys) > 0 {
		method = fmt.Sprintf("hash on %d keys", len(j.LeftKeys))
	}
	return fmt.Sprintf("%s join, %s, %d other conditions", j.Kind, method, len(j.Conditions))
}

func (j *HashJoin) admits(row core.Row) bool {
	return !slices.ContainsFunc(j.Conditions, func(c expr.Typed) bool { return c.Eval(row) != true })
}

func (j *HashJoin) Rows() iter.Seq[core.Row] {
	return func(yield func(core.Row) bool) {
		index := map[string][]core.Row{}
		var key []byte
		for row := range j.Right.Rows() {
			if keys := expr.EvalAll(j.RightKeys, row); !slices.Contains(keys, nil) {
				key = core.AppendKey(key[:0], keys)
				index[string(key)] = append(index[string(key)], row)
			}
		}
		padding := make(core.Row, j.RightWidth)
		for row := range j.Left.Rows() {
			key = core.AppendKey(key[:0], expr.EvalAll(j.LeftKeys, row))
			matched := false
			for _, other := range index[string(key)] {
				if both := slices.Concat(row, other); j.admits(both) {
					if matched = true; !yield(both) {
						return
					}
				}
			}
			if !matched && j.Kind == sql.Left && !yield(slices.Concat(row, padding)) {
				return
			}
		}
	}
}

package text

import (
	"bytes"
	"slices"
	"strings"
)

// This file makes columns of the values inside nested JSON.

const (
	maxNestedColumns = 256
	maxNestedDepth   = 8
)

// nestedColumn is a column for the values at a path below another column.
type nestedColumn struct {
	column, parent int
	path           []string
}

// addNestedColumns adds a column such as "request.url" for each path in the sample's objects.
func (t *Table) addNestedColumns() {
	var visit func(parent int, path []string, value []byte, depth int)
	visit = func(parent int, path []string, value []byte, depth int) {
		if depth > maxNestedDepth {
			return
		}
		for _, element := range elements(value) {
			visit(parent, path, element, depth+1)
		}
		rawMembers(value, func(key, member []byte) {
			inner := append(slices.Clone(path), string(key))
			name := t.Header[parent] + "." + strings.Join(inner, ".")
			if len(t.nested) < maxNestedColumns && !slices.Contains(t.Header, name) {
				t.nested = append(t.nested, nestedColumn{len(t.Header), parent, inner})
				t.Header = append(t.Header, name)
			}
			visit(parent, inner, member, depth+1)
		})
	}
	for _, row := range t.Sample {
		for column, field := range row.Fields {
			if value := []byte(field); isContainer(value) {
				visit(column, nil, value, 0)
			}
		}
	}
	t.Width = len(t.Header)
}

// KeepNested spares the work for all nested columns but the given ones. The others are then empty.
func (t *Table) KeepNested(columns []int) {
	t.nested = slices.DeleteFunc(t.nested, func(n nestedColumn) bool { return !slices.Contains(columns, n.column) })
}

// fillNested sets the nested columns of the current row from their parents.
func (r *Rows) fillNested() {
	checked, valid := -1, false
	for _, n := range r.table.nested {
		parent := r.Fields[n.parent]
		if n.parent != checked {
			checked, valid = n.parent, isContainer(parent)
		}
		if !valid || r.Fields[n.column] != nil {
			continue
		}
		if value := valueAt(parent, n.path, 0); value != nil {
			r.Fields[n.column] = r.normalize(jsonText(value))
		}
	}
}

// valueAt returns the JSON at a path in valid JSON, or nil. A path through an array gives an
// array with a value for each element, so that the columns of one array stay parallel.
func valueAt(value []byte, path []string, depth int) (found []byte) {
	switch {
	case len(path) == 0:
		return value
	case depth > maxNestedDepth:
		return nil
	case value[0] == '[':
		values := elements(value)
		for i, element := range values {
			values[i] = valueAt(element, path, depth+1)
			if values[i] == nil {
				values[i] = []byte("null")
			}
		}
		return slices.Concat([]byte{'['}, bytes.Join(values, []byte{','}), []byte{']'})
	}
	rawMembers(value, func(key, member []byte) {
		if string(key) == path[0] {
			found = valueAt(member, path[1:], depth+1)
		}
	})
	return found
}

package tabular

import (
	"bytes"
	"slices"

	"github.com/parquet-go/parquet-go"
)

// parquetColumn writes the cells of one leaf of a Parquet schema.
type parquetColumn struct {
	write cellWriter // nil if the cells stay empty
	depth int        // the number of lists around a value
}

// withoutListLevels drops the levels that only wrap a list's members, so that links.list.element.url is links.url.
func withoutListLevels(node parquet.Node, path []string) (names []string) {
	inWrapper := false
	for i, name := range path {
		fields := node.Fields()
		node = fields[slices.IndexFunc(fields, func(f parquet.Field) bool { return f.Name() == name })]
		isWrapper := i > 0 && node.Repeated() && len(fields) == 1 && slices.Contains([]string{"list", "bag", "array", "key_value"}, name)
		if !isWrapper && (!inWrapper || len(fields) > 1) {
			names = append(names, name)
		}
		inWrapper = isWrapper
	}
	return names
}

// appendCell appends the values that one row has in the column.
func (c parquetColumn) appendCell(dst []byte, values []parquet.Value) []byte {
	isEmpty := len(values) == 1 && values[0].IsNull()
	switch {
	case c.write == nil || c.depth == 0 && isEmpty:
		return dst
	case c.depth == 0:
		return c.write(dst, values[0])
	case isEmpty:
		return append(dst, "[]"...)
	}
	dst = append(dst, '"')
	for i, v := range values {
		// A value that repeats at an outer level starts a new list at each level within.
		opened := c.depth - v.RepetitionLevel()
		if i > 0 {
			dst = append(append(dst, bytes.Repeat([]byte{']'}, opened)...), ',')
		}
		dst = c.appendMember(append(dst, bytes.Repeat([]byte{'['}, opened)...), v)
	}
	return append(append(dst, bytes.Repeat([]byte{']'}, c.depth)...), '"')
}

// appendMember appends a member of a list. A string gets single quotes, as the cell has the double ones.
func (c parquetColumn) appendMember(dst []byte, v parquet.Value) []byte {
	if v.IsNull() {
		return append(dst, "None"...)
	}
	start := len(dst)
	dst = c.write(dst, v)
	if dst[start] != '"' {
		return dst
	}
	if inner := dst[start+1 : len(dst)-1]; bytes.ContainsAny(inner, `\'`) {
		inner = bytes.ReplaceAll(bytes.ReplaceAll(inner, []byte(`\`), []byte(`\\`)), []byte(`'`), []byte(`\'`))
		dst = append(append(dst[:start+1], inner...), '"')
	}
	dst[start], dst[len(dst)-1] = '\'', '\''
	return dst
}

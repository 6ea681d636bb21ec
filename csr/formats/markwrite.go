package formats

import (
	"fmt"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/rule"
)

// This file writes the text of a file of marks.

// plainCSV returns the rows under the header of a new file.
func (s *markSheet) plainCSV() []byte {
	content := []byte(marksHeader + "\n")
	for _, row := range s.rows {
		name, escaped := rule.Unescape(row.written)
		field := rule.LabelField(name, true)
		if !row.exact && !escaped && !row.target.IsLiteral() { // a rule, which must stay one
			field = `"` + strings.ReplaceAll(row.written, `"`, `""`) + `"`
		}
		content = fmt.Appendf(content, "%s,%s\n", field, row.mark)
	}
	return content
}

// edited returns the file with new marks in all rows of their nodes, and with new rows for the appended
// nodes. When a removable node's mark is taken back, its row is deleted, unless the row holds more
// than the mark or a row in another spelling would then decide.
func (s *markSheet) edited(edits map[uint32]Mark, appended []uint32, removable map[uint32]bool) []byte {
	v := s.reading
	separator := string(rune(v.table.Dialect))
	content := append(make([]byte, 0, len(s.prefix)+len(s.text)), s.prefix...)
	misspelled := map[uint32]bool{}
	for _, row := range s.rows {
		if row.isNode && !row.exact {
			misspelled[row.node] = true
		}
	}
	copied := 0
	for _, row := range s.rows {
		switch mark, changes := edits[row.node]; {
		case !changes || !row.exact:
		case mark == NoMark && row.bare && removable[row.node] && !misspelled[row.node]:
			content, copied = append(content, s.text[copied:row.start]...), row.end
		default:
			content = append(content, s.text[copied:row.labelStart]...)
			content, copied = append(content, strings.Repeat(separator, row.missingSeparators)+string(mark)...), row.labelEnd
		}
	}
	content = append(content, s.text[copied:]...)
	cells := make([]string, max(v.table.Width, v.nodeAt+1, v.valueAt+1))
	for _, u := range appended {
		cells[v.nodeAt], cells[v.valueAt] = rule.LabelField(v.names.Name(u), separator != "\t"), string(edits[u])
		content = append(content, strings.Join(cells, separator)+s.lineEnd...)
	}
	return content
}

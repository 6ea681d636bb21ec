package formats

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/input/rule"
	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// undecided is the value of a mark such as "undecided" or "unknown".
const undecided = 0.5

// Marks is a table of labels that a reviewer fills in. A row with an empty label is a question.
type Marks struct {
	// Value is 1 for spam, 0 for good, 0.5 for undecided, and NaN for a node without an answer.
	Value []float64
	// Entries holds the marks of sites that are not among the names, for package blocklist.
	Entries Entries
	// Warnings are sentences on what was guessed or skipped and may not have been meant.
	Warnings []string

	names *csr.Names
	asked nodeset.Set // the nodes that have a row with an empty label
	// needsMark is true under a named encoding, in which the next reading would take UTF-8 without a byte-order mark.
	needsMark bool
	// text is the file in UTF-8, and the rest is the layout of its rows.
	text          string
	separator     text.Dialect
	width, nodeAt int
}

// ReadMarks reads a file of marks, which need not exist yet. It must be a text file with commas,
// semicolons or tabs, so that rows can be added. Of the ValueOptions it uses Encoding and Threads.
func ReadMarks(ctx context.Context, path string, names *csr.Names, opts ValueOptions) (Marks, error) {
	opts = ValueOptions{Encoding: opts.Encoding, Threads: opts.Threads}
	if err := opts.check(names); err != nil {
		return Marks{}, err
	}
	m := Marks{names: names, asked: nodeset.New(names.Len()), needsMark: opts.Encoding != "", text: "node,label\n", separator: ',', width: 2}
	stored, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return Marks{}, err
	}
	content, source, err := decodeAll(path, stored, opts.Encoding)
	if err != nil {
		return Marks{}, err
	}
	if strings.TrimSpace(strings.TrimPrefix(content, text.ByteOrderMark)) == "" {
		m.Value = par.Filled(opts.Threads, names.Len(), math.NaN())
		return m, nil
	}
	v := &valueReading{ValueOptions: opts, names: names, path: path, asked: m.asked}
	if err := v.read(ctx); err != nil {
		return Marks{}, err
	}
	t := v.table
	isBinary := t.Typed || stream.IsCompressed(content) || strings.Contains(content, "\x00")
	if isBinary || !slices.Contains([]text.Dialect{',', ';', '\t'}, t.Dialect) {
		return Marks{}, fmt.Errorf("rows cannot be added to %s; save it as plain CSV with the columns node and label", path)
	}
	// Ask writes the whole file again, so no column may lose bytes.
	for number, line := range rule.RawLines(content) {
		if err := source.CheckText(int64(number), []byte(strings.TrimSpace(line))); err != nil {
			return Marks{}, err
		}
	}
	m.Value, m.text, m.separator, m.width, m.nodeAt = v.Value, content, t.Dialect, t.Width, v.nodeAt
	v.addOthers(&m.Entries)
	m.Warnings, err = t.Notes.Check(t.Dialect)
	m.Warnings = slices.Concat(v.Warnings, m.Warnings)
	return m, err
}

// Ask returns the file with an empty row added for each of the nodes that has no row yet, and
// the number of those. The rest of the file stays as it is, in UTF-8.
func (m Marks) Ask(nodes []uint32) (content []byte, added int) {
	lineEnd := "\n"
	if strings.Contains(m.text, "\r\n") {
		lineEnd = "\r\n"
	}
	if m.needsMark && !strings.HasPrefix(m.text, text.ByteOrderMark) {
		content = append(content, text.ByteOrderMark...)
	}
	content = append(content, m.text...)
	if !strings.HasSuffix(m.text, "\n") {
		content = append(content, lineEnd...)
	}
	separator := string(rune(m.separator))
	for _, u := range nodes {
		if !m.asked.Has(u) && math.IsNaN(m.Value[u]) {
			field := rule.LabelField(m.names.Name(u), m.separator != '\t')
			content = fmt.Append(content, strings.Repeat(separator, m.nodeAt), field, strings.Repeat(separator, m.width-1-m.nodeAt), lineEnd)
			added++
		}
	}
	return content, added
}

// addMark takes one row of a file of marks.
func (b *valueBlock) addMark(name string, value float64) {
	v := b.file
	switch {
	case !math.IsNaN(value):
	case !isMissing(b.rows.Field(v.valueAt)):
		value = undecided
	default:
		if u, isNode := v.names.Lookup(v.parseEntry(name).Text); isNode {
			v.asked.AddShared(u)
		}
		return
	}
	b.add(name, value, 1)
}

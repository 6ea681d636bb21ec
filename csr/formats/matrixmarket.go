package formats

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats/internal/ids"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// matrix reads a Matrix Market file, whose entry (i, j) is the arc from i to j.
type matrix struct {
	*reading
	array, pattern, symmetric, skew bool
	size, entries                   uint64 // as the header claims

	found        atomic.Uint64 // entries
	above, below atomic.Bool   // whether some lie on that side of the diagonal
	row, column  uint32        // of an array's next entry
}

func (r *reading) readMatrixMarket(ctx context.Context, lines *text.Reader) error {
	m := &matrix{reading: r}
	if err := m.readBanner(lines); err != nil {
		return err
	}
	if err := m.readSize(lines); err != nil {
		return err
	}
	if err := r.declare(ctx, csr.SequentialNames(1, int(m.size))); err != nil {
		return err
	}
	t, threads := &text.Table{Reader: lines, Dialect: text.Blanks}, r.Threads
	if m.array {
		threads, m.row = 1, m.firstRow() // An entry's place follows from those before it.
	}
	if err := t.Scan(ctx, threads, m.parseBlock); err != nil {
		return err
	}
	if found := m.found.Load(); found != m.entries {
		return fmt.Errorf("%s: the header promises %d entries, but the file has %d; it is cut short or was edited", lines.Name, m.entries, found)
	}
	if m.above.Load() && m.below.Load() {
		r.report.warn("%s is symmetric but has entries on both sides of the diagonal; a link that is listed on both counts twice", lines.Name)
	}
	t.Notes.Comments = text.Tally{} // No id can be mistaken for one.
	return r.checkNotes(t.Notes, t.Dialect)
}

// nextLine returns the next line that is not blank and does not start with one of the marks.
func nextLine(lines *text.Reader, marks string) ([]byte, error) {
	for {
		line, err := lines.Line()
		line = bytes.TrimSpace(line)
		if err != nil || len(line) > 0 && strings.IndexByte(marks, line[0]) < 0 {
			return line, err
		}
	}
}

func (m *matrix) readBanner(lines *text.Reader) error {
	line, err := nextLine(lines, "")
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	words := strings.Fields(strings.ToLower(strings.TrimLeft(string(line), "%")))
	if slices.Contains(words, "complex") {
		return lines.Errorf(lines.Lines(), "the matrix is complex, but the weights of arcs are real; save its pattern or its absolute values")
	}
	if len(words) != 5 || words[0] != "matrixmarket" || words[1] != "matrix" ||
		!slices.Contains([]string{"coordinate", "array"}, words[2]) ||
		!slices.Contains([]string{"real", "double", "integer", "unsigned-integer", "pattern"}, words[3]) || words[2] == "array" && words[3] == "pattern" ||
		!slices.Contains([]string{"general", "symmetric", "hermitian", "skew-symmetric"}, words[4]) {
		return lines.Errorf(max(lines.Lines(), 1), `%s is not a banner such as "%%%%MatrixMarket matrix coordinate real general"; `+
			"correct it, or use %v", text.Quote(line), optname.EdgeList)
	}
	m.array, m.pattern = words[2] == "array", words[3] == "pattern"
	// Without complex entries, a Hermitian matrix is a symmetric one.
	m.symmetric, m.skew = words[4] == "symmetric" || words[4] == "hermitian", words[4] == "skew-symmetric"
	m.report.detail("%s", strings.Join(words[2:], " "))
	return nil
}

func (m *matrix) readSize(lines *text.Reader) error {
	line, err := nextLine(lines, "%")
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	counts, want := wholeNumbers(bytes.Fields(line)), []string{"rows", "columns", "entries"}
	if m.array {
		want = want[:2]
	}
	switch {
	case len(counts) != len(want):
		return lines.Errorf(lines.Lines(), "found %s where the numbers of %s belong", text.Quote(line), strings.Join(want, ", "))
	case counts[0] != counts[1]:
		return lines.Errorf(lines.Lines(), "the matrix is %d by %d, but that of a graph is square", counts[0], counts[1])
	}
	m.size = counts[0]
	if err := m.checkNodes(m.size); err != nil {
		return lines.Errorf(lines.Lines(), "%w", err)
	}
	switch {
	case !m.array:
		m.entries = counts[2]
	case m.symmetric:
		m.entries = m.size * (m.size + 1) / 2
	case m.skew:
		m.entries = m.size * (m.size - 1) / 2
	default:
		m.entries = m.size * m.size
	}
	return nil
}

// wholeNumbers parses all fields, or returns nil.
func wholeNumbers(fields [][]byte) (numbers []uint64) {
	for _, field := range fields {
		number, err := strconv.ParseUint(string(field), 10, 64)
		if err != nil {
			return nil
		}
		numbers = append(numbers, number)
	}
	return numbers
}

// nodeAt parses an id of a format that numbers so many nodes from first on.
func nodeAt(rows *text.Rows, field []byte, first, nodes uint64) (uint32, error) {
	id, ok := text.Uint(field)
	if !ok {
		var err error
		id, err = strconv.ParseUint(string(field), 10, 64)
		ok = err == nil
	}
	if !ok || id-first >= nodes {
		return 0, rows.Errorf("%s is not one of the %s that the header numbers from %d; correct the line or the header",
			text.Quote(field), human.Plural(int64(nodes), "node"), first)
	}
	return uint32(id - first), nil
}

func (m *matrix) parseBlock(_ int, rows *text.Rows) error {
	var skip skipped
	arcs, entries := ids.Arcs{Ends: make([][2]uint32, 0, rows.Block.Lines)}, 0
	for ; ; entries++ {
		if m.pattern && !m.skew {
			entries -= len(arcs.Ends)
			arcs.Ends = rows.Pairs(arcs.Ends, 1, m.size)
			entries += len(arcs.Ends)
		}
		if !rows.Next() {
			break
		}
		if err := m.parseEntry(&arcs, rows, &skip); err != nil {
			return err
		}
	}
	m.found.Add(uint64(entries))
	if m.array {
		skip.zero = text.Tally{} // They are the usual way to say "no arc".
	}
	m.tally(&skip)
	if m.symmetric && slices.ContainsFunc(arcs.Ends, func(e [2]uint32) bool { return e[0] < e[1] }) {
		m.above.Store(true)
	}
	if m.symmetric && slices.ContainsFunc(arcs.Ends, func(e [2]uint32) bool { return e[0] > e[1] }) {
		m.below.Store(true)
	}
	return m.deliver(arcs, m.symmetric)
}

func (m *matrix) parseEntry(arcs *ids.Arcs, rows *text.Rows, skip *skipped) error {
	from, to, err := m.place(rows)
	if err != nil {
		return err
	}
	field := []byte("1")
	if !m.pattern {
		field = rows.Fields[len(rows.Fields)-1]
	}
	weight, err := m.weight(rows, field, skip)
	arcs.Add(from, to, weight)
	if m.skew && err == nil {
		value, _ := rows.Number(field)
		weight, err = m.checkWeight(rows, -value, field, skip)
		arcs.Add(to, from, weight)
	}
	return err
}

// place returns the row and column of the current entry.
func (m *matrix) place(rows *text.Rows) (row, column uint32, err error) {
	width := 3
	if m.array {
		width = 1
	} else if m.pattern {
		width = 2
	}
	switch {
	case len(rows.Fields) != width:
		return 0, 0, rows.Errorf("the entry has %s, but the banner calls for %d; correct one of them", human.Plural(len(rows.Fields), "field"), width)
	case !m.array:
		row, err = nodeAt(rows, rows.Fields[0], 1, m.size)
		if err == nil {
			column, err = nodeAt(rows, rows.Fields[1], 1, m.size)
		}
		return row, column, err
	case uint64(m.row) >= m.size || uint64(m.column) >= m.size:
		return 0, 0, rows.Errorf("the array has more than the %d entries that the header promises; correct one of them", m.entries)
	}
	row, column = m.row, m.column
	m.row++
	if uint64(m.row) == m.size {
		m.column++
		m.row = m.firstRow()
	}
	return row, column, nil
}

// firstRow returns the row at which an array's current column starts.
func (m *matrix) firstRow() uint32 {
	switch {
	case m.symmetric:
		return m.column
	case m.skew:
		return m.column + 1
	}
	return 0
}

package formats

import (
	"bytes"
	"context"
	"fmt"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats/internal/ids"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// countLine matches a first line that is only the number of nodes.
var countLine = lazyregexp.New(`\A[ \t]*(\d+)[ \t]*\r?\n`)

// checkSuccessorLists refuses a file that could as well be an edge list below a count.
func checkSuccessorLists(name string, head []byte) error {
	_, body, _ := bytes.Cut(head, []byte{'\n'})
	lines := bytes.Split(bytes.TrimRight(body, " \t\r\n"), []byte{'\n'})
	width := len(bytes.Fields(lines[0]))
	// The last line may be cut short where the head ends.
	for _, line := range lines[:max(len(lines)-1, 1)] {
		if len(bytes.Fields(line)) != width || bytes.IndexByte(line, ':') >= 0 || width == 0 {
			return nil
		}
	}
	return fmt.Errorf("%s:1: the line is a single number; if an edge list follows, remove it, "+
		"and if each further line lists the targets of one node, use %v", name, optname.Webspam)
}

// readWebspam reads the lists of targets of WEBSPAM-UK and of WebGraph's text format.
func (r *reading) readWebspam(ctx context.Context, lines *text.Reader) error {
	head, err := lines.Peek(text.WholeLines)
	if err != nil {
		return err
	}
	t := &text.Table{Reader: lines, Dialect: text.Blanks}
	if count := countLine.FindSubmatch(head); count != nil {
		err = r.readSuccessorLists(ctx, t, count[1])
	} else {
		err = r.readArrowLists(ctx, t)
	}
	if err != nil {
		return err
	}
	return r.checkNotes(t.Notes, t.Dialect)
}

// readSuccessorLists reads a count and then a line for each node, even an empty one.
func (r *reading) readSuccessorLists(ctx context.Context, t *text.Table, count []byte) error {
	counts := wholeNumbers([][]byte{count})
	if counts == nil {
		return t.Errorf(1, "%s is not a number of nodes", text.Quote(count))
	}
	nodes := counts[0]
	if err := r.checkNodes(nodes); err != nil {
		return t.Errorf(1, "%w", err)
	}
	if _, err := t.Line(); err != nil {
		return err
	}
	r.report.detail("a line of targets for each node")
	if err := r.declare(ctx, csr.SequentialNames(0, int(nodes))); err != nil {
		return err
	}
	err := t.Scan(ctx, r.Threads, func(_ int, rows *text.Rows) error {
		var arcs ids.Arcs
		for rows.Next() {
			from := uint64(rows.Line - 2)
			if from >= nodes {
				return rows.Errorf("there are more lines than the %s of line 1; correct the count", human.Plural(int64(nodes), "node"))
			}
			err := r.eachTarget(rows, rows.Fields, func(target []byte, weight float64) error {
				to, err := nodeAt(rows, target, 0, nodes)
				arcs.Add(uint32(from), to, weight)
				return err
			})
			if err != nil {
				return err
			}
		}
		if comments := rows.Notes.Comments; comments.Count > 0 {
			return t.Errorf(comments.Line, "every line stands for a node, so there can be no comment; remove it")
		}
		return r.deliver(arcs, false)
	})
	if found := t.Lines() - 1; err == nil && uint64(found) < nodes {
		return fmt.Errorf("%s: line 1 promises %s, but %s follow; the file is cut short or has lost its empty lines",
			t.Name, human.Plural(int64(nodes), "node"), human.Plural(found, "line"))
	}
	return err
}

// readArrowLists reads lines of "from -> to:count to:count ...".
func (r *reading) readArrowLists(ctx context.Context, t *text.Table) error {
	r.report.detail("lines of a source, an arrow and targets")
	arcs, err := r.newCollector()
	if err != nil {
		return err
	}
	defer arcs.Close()
	encoders := arcs.Encoders(r.Threads)
	err = t.Scan(ctx, r.Threads, func(worker int, rows *text.Rows) error {
		batch := encoders[worker]
		batch.Begin(uint64(rows.Block.Offset))
		for rows.Next() {
			from, err := rows.Name(0)
			if err != nil {
				return err
			}
			if string(rows.Field(1)) != "->" {
				return rows.Errorf(`found %s where "->" belongs; correct the line`, text.Quote(rows.Field(1)))
			}
			batch.AddNamed(from, from, 0)
			err = r.eachTarget(rows, rows.Fields[2:], func(to []byte, weight float64) error {
				if len(to) == 0 || len(to) > text.MaxName {
					return rows.Errorf("the target %s is empty or longer than %d KiB; correct it", text.Quote(to), text.MaxName>>10)
				}
				batch.AddNamed(from, to, weight)
				return rows.CheckText(to)
			})
			if err != nil {
				return err
			}
		}
		return batch.End()
	})
	if err != nil {
		return err
	}
	return r.drain(ctx, arcs, false)
}

// eachTarget visits fields of "target" or "target:count".
func (r *reading) eachTarget(rows *text.Rows, fields [][]byte, visit func(target []byte, weight float64) error) (err error) {
	var skip skipped
	for _, field := range fields {
		target, weight := field, 1.0
		// The colon of a URL is followed by slashes.
		if i := bytes.LastIndexByte(field, ':'); i >= 0 && bytes.IndexByte(field[i:], '/') < 0 {
			target = field[:i]
			weight, err = r.weight(rows, field[i+1:], &skip)
			if err != nil {
				return err
			}
		}
		if err := visit(target, weight); err != nil {
			return err
		}
	}
	if skip != (skipped{}) {
		r.tally(&skip)
	}
	return nil
}

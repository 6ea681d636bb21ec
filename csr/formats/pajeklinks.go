package formats

import (
	"bytes"
	"context"

	"github.com/linkwinnow/linkwinnow/csr/formats/internal/ids"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
)

// unsigned takes off the minus sign that Pajek ignores before the number of a vertex.
func unsigned(number []byte) []byte { return bytes.TrimPrefix(number, []byte{'-'}) }

// parsePajekLinks parses rows of "from to [weight] [attributes]", or lists of "from to to ...".
func (r *reading) parsePajekLinks(rows *text.Rows, nodes uint64, lists bool) (arcs ids.Arcs, err error) {
	var skip skipped
	defer r.tally(&skip)
	for rows.Next() {
		// The number of a relation, as in "2: 5 7", may stand first. All relations count alike.
		if len(rows.Fields) > 1 && bytes.HasSuffix(rows.Fields[0], []byte{':'}) {
			rows.Fields = append(rows.Fields[:0], rows.Fields[1:]...)
		}
		targets, weight := rows.Fields[1:], 1.0
		if !lists {
			targets = [][]byte{rows.Field(1)}
			if hasPajekWeight(rows) {
				weight, err = r.weight(rows, rows.Field(2), &skip)
				if err != nil {
					return arcs, err
				}
			}
		}
		from, err := nodeAt(rows, unsigned(rows.Fields[0]), 1, nodes)
		if err != nil {
			return arcs, err
		}
		for _, target := range targets {
			to, err := nodeAt(rows, unsigned(target), 1, nodes)
			if err != nil {
				return arcs, err
			}
			arcs.Add(from, to, weight)
		}
	}
	return arcs, nil
}

// hasPajekWeight tells a weight from times such as [1-5], and from attributes
// such as "c Blue", which start with a letter and have a value.
func hasPajekWeight(rows *text.Rows) bool {
	field := rows.Field(2)
	return len(field) > 0 && field[0] != '[' && (len(rows.Fields) == 3 || field[0] < 'A' || text.IsNumber(string(field)))
}

// readPajekMatrix reads weights row by row. In a two-mode network the rows are
// the nodes of the first kind, the columns the others, and links have no direction.
func (r *reading) readPajekMatrix(ctx context.Context, t *text.Table, size pajekSize) error {
	height, width, headingLine := size.nodes, size.nodes-size.firstMode, t.Lines()
	if size.firstMode > 0 {
		height = size.firstMode
	}
	entries := uint64(0) // An entry's place follows from those before it, so one goroutine reads them.
	err := t.Scan(ctx, 1, func(_ int, rows *text.Rows) error {
		var arcs ids.Arcs
		var skip skipped
		for rows.Next() {
			for _, field := range rows.Fields {
				if entries == height*width {
					return rows.Errorf("the matrix has more than %d by %d entries; correct it or the number of vertices", height, width)
				}
				weight, err := r.weight(rows, field, &skip)
				if err != nil {
					return err
				}
				if weight > 0 {
					arcs.Add(uint32(entries/width), uint32(size.firstMode+entries%width), weight)
				}
				entries++
			}
		}
		skip.zero = text.Tally{} // They are the usual way to say "no arc".
		r.tally(&skip)
		return r.deliver(arcs, size.firstMode > 0)
	})
	if err == nil && entries < height*width {
		return t.Errorf(headingLine, "the matrix has %d entries in place of %d by %d; it is cut short or was edited", entries, height, width)
	}
	return err
}

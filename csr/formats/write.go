package formats

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// WriteMatrixMarket writes g as a sparse matrix whose entry (u+1, v+1) is the
// arc from u to v. The format has no place for names.
func WriteMatrixMarket(ctx context.Context, w io.Writer, g *csr.Graph, opts csr.Options) error {
	if g == nil {
		return option.ErrNoGraph
	}
	if _, err := w.Write(matrixHeader(g.Weighted(), g.Nodes(), g.Nodes(), g.Arcs(), nil)); err != nil {
		return err
	}
	out := g.Out()
	bounds := par.Rows(out.Offsets)
	buffers := make([][]byte, par.Workers(opts.Threads))
	meter := option.StartMeter(opts.Progress, "writing", g.Arcs())
	return par.Ordered(ctx, opts.Threads, len(bounds)-1, func(worker, task int) error {
		buffers[worker] = appendRows(buffers[worker][:0], out, bounds[task], bounds[task+1])
		return nil
	}, func(worker, task int) error {
		meter.Add(out.Offsets[bounds[task+1]] - out.Offsets[bounds[task]])
		_, err := w.Write(buffers[worker])
		return err
	})
}

// WriteMatrixMarketColumns writes a sparse matrix of so many rows, such as one of
// vectors over a graph's nodes. Each column is the rows of its entries, from 0,
// and their values. The columns are visited twice. Each comment is one line.
func WriteMatrixMarketColumns(ctx context.Context, w io.Writer, rows int, columns iter.Seq2[[]uint32, []float64], comments ...string) error {
	count, entries := 0, int64(0)
	for at, values := range columns {
		count++
		entries += int64(len(at))
		if len(at) != len(values) || len(at) > 0 && int64(slices.Max(at)) >= int64(rows) {
			return fmt.Errorf("column %d needs one value for each of its entries, and rows below %d", count, rows)
		}
	}
	// The buffer keeps its first error for Flush.
	buffer := bufio.NewWriter(w)
	_, _ = buffer.Write(matrixHeader(true, rows, count, entries, comments))
	column := uint32(0)
	for at, values := range columns {
		for i, row := range at {
			_, err := buffer.Write(appendEntry(buffer.AvailableBuffer(), row, column, values[i:i+1]))
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
		}
		column++
	}
	return cmp.Or(ctx.Err(), buffer.Flush())
}

func matrixHeader(weighted bool, rows, columns int, entries int64, comments []string) []byte {
	field := "pattern"
	if weighted {
		field = "real"
	}
	header := fmt.Appendf(nil, "%%%%MatrixMarket matrix coordinate %s general\n", field)
	for _, comment := range comments {
		header = fmt.Appendf(header, "%% %s\n", strings.ReplaceAll(comment, "\n", "\n% "))
	}
	return fmt.Appendf(header, "%d %d %d\n", rows, columns, entries)
}

func appendRows(dst []byte, a csr.Adjacency, lo, hi uint32) []byte {
	for u := lo; u < hi; u++ {
		for i := a.Offsets[u]; i < a.Offsets[u+1]; i++ {
			var value []float64
			if a.Weights != nil {
				value = a.Weights[i : i+1]
			}
			dst = appendEntry(dst, u, a.Neighbors[i], value)
		}
	}
	return dst
}

// appendEntry appends the line of one entry. The value is one number, or none in a pattern.
func appendEntry(dst []byte, row, column uint32, value []float64) []byte {
	dst = strconv.AppendUint(dst, uint64(row)+1, 10)
	dst = strconv.AppendUint(append(dst, ' '), uint64(column)+1, 10)
	for _, x := range value {
		dst = strconv.AppendFloat(append(dst, ' '), x, 'g', -1, 64)
	}
	return append(dst, '\n')
}

package formats

import (
	"context"
	"fmt"
	"io"
	"strconv"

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
	field := "pattern"
	if g.Weighted() {
		field = "real"
	}
	if _, err := fmt.Fprintf(w, "%%%%MatrixMarket matrix coordinate %s general\n%d %[2]d %d\n", field, g.Nodes(), g.Arcs()); err != nil {
		return err
	}
	out := g.Out()
	bounds := par.Rows(out.Offsets)
	buffers := make([][]byte, par.Workers(opts.Threads))
	meter := option.StartMeter(opts.Progress, "writing", g.Arcs())
	return par.Ordered(ctx, opts.Threads, len(bounds)-1, func(worker, task int) error {
		buffers[worker] = appendEntries(buffers[worker][:0], out, bounds[task], bounds[task+1])
		return nil
	}, func(worker, task int) error {
		meter.Add(out.Offsets[bounds[task+1]] - out.Offsets[bounds[task]])
		_, err := w.Write(buffers[worker])
		return err
	})
}

func appendEntries(dst []byte, a csr.Adjacency, lo, hi uint32) []byte {
	var digits [11]byte
	for u := lo; u < hi; u++ {
		row := append(strconv.AppendUint(digits[:0], uint64(u)+1, 10), ' ')
		for i := a.Offsets[u]; i < a.Offsets[u+1]; i++ {
			dst = strconv.AppendUint(append(dst, row...), uint64(a.Neighbors[i])+1, 10)
			if a.Weights != nil {
				dst = strconv.AppendFloat(append(dst, ' '), a.Weights[i], 'g', -1, 64)
			}
			dst = append(dst, '\n')
		}
	}
	return dst
}

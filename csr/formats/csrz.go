package formats

import (
	"context"
	"fmt"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats/internal/ids"
	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// readCSRZ loads the graph as it is stored if the Options leave it so, and otherwise passes its arcs on.
func (r *reading) readCSRZ(ctx context.Context, file *stream.File) error {
	content, err := file.Random()
	if err != nil {
		return err
	}
	named := func(err error) error {
		if err == nil || ctx.Err() != nil {
			return err
		}
		return fmt.Errorf("%s: %w", file.Name, err)
	}
	f, err := csr.Open(content, content.Size())
	if err != nil {
		return named(err)
	}
	if r.wantsGraph && r.vertices == nil && r.Fold == NoFold && !r.Undirected &&
		(!r.Unweighted || !f.Weighted()) && (r.KeepSelfLoops || !f.HasSelfLoops()) {
		g, err := f.Graph(ctx, r.csrOptions())
		if err != nil {
			return named(err)
		}
		r.graph, r.arcs = g, g.Arcs()
		if r.Reverse {
			r.graph = g.Reverse()
		}
		return nil
	}
	names, err := f.Names(ctx, 0, uint32(f.Nodes()), r.csrOptions())
	if err != nil {
		return named(err)
	}
	if err := r.declare(ctx, names); err != nil {
		return err
	}
	return named(r.deliverRows(ctx, f))
}

func (r *reading) deliverRows(ctx context.Context, f *csr.File) error {
	const rangeWork = 1 << 20
	bounds := f.Split(int((f.Arcs()+int64(f.Nodes()))/rangeWork) + 1)
	meter := option.StartMeter(r.Progress, "reading", f.Arcs())
	return par.Try(ctx, r.Threads, len(bounds)-1, func(_, i int) error {
		rows, err := f.Rows(ctx, bounds[i], bounds[i+1], csr.Options{Threads: 1})
		if err != nil {
			return err
		}
		arcs := ids.Arcs{Ends: make([][2]uint32, 0, rows.Arcs()), Weights: rows.Weights}
		for u := range uint32(rows.Nodes()) {
			for _, v := range rows.Row(u) {
				arcs.Ends = append(arcs.Ends, [2]uint32{bounds[i] + u, v})
			}
		}
		meter.Add(rows.Arcs())
		return r.deliver(arcs, false)
	})
}

package csr

import (
	"context"
	"io"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Build returns the graph and leaves the Builder without arcs. The graph does
// not depend on the order of the arcs or on the number of threads.
func (b *Builder) Build(ctx context.Context, opts Options) (*Graph, error) {
	defer b.reset()
	names, err := b.finishAdding(ctx, opts.Threads)
	if err != nil {
		return nil, err
	}
	out, err := b.rows(ctx, 0, uint32(names.Len()), opts)
	if err != nil {
		return nil, err
	}
	return assemble(ctx, out, names, opts)
}

// Write writes the bytes that Build and Graph.Write would, and leaves the
// Builder without arcs. It builds no transpose, and stays within Memory. Without
// Memory, arcs that were added in the order of their sources are not held twice.
func (b *Builder) Write(ctx context.Context, w io.Writer, opts WriteOptions) (nodes int, arcs int64, err error) {
	defer b.reset()
	if b.Memory > 0 {
		opts.Threads = b.affordableThreads(opts)
	}
	names, err := b.finishAdding(ctx, opts.Threads)
	if err != nil {
		return 0, 0, err
	}
	b.held = withoutEmpty(b.held)
	if b.Memory == 0 && sortChunks(b.held) {
		file := NewWriter(w, names, opts)
		arcs, err := file.writeSorted(ctx, b.held, int64(par.Workers(opts.Threads))*batchBlocks*blockWork, b.Unweighted)
		if err != nil {
			return 0, 0, err
		}
		return names.Len(), arcs, file.Finish(ctx)
	}
	var file *Writer
	for lo, hi := uint32(0), uint32(names.Len()); file == nil || int(lo) < names.Len(); lo = hi {
		sorting := Options{Threads: opts.Threads, Progress: opts.Progress}
		if b.spill != nil {
			sorting.Progress = nil // the writer's progress stands for both
			hi = b.spill.batchEnd(lo, uint32(names.Len()), b.batchWork())
			if hi == lo {
				return 0, 0, b.errBatchTooSmall(names.Name(lo))
			}
		}
		rows, err := b.rows(ctx, lo, hi, sorting)
		if err != nil {
			return 0, 0, err
		}
		if file == nil {
			file = NewWriter(w, names, opts)
		}
		size := rows.Arcs()
		if err := file.append(ctx, rows); err != nil {
			return 0, 0, err
		}
		arcs += size
		mem.Dropped(4 * size)
	}
	return names.Len(), arcs, file.Finish(ctx)
}

// errBatchTooSmall says why not even one node fits a batch. Each run may be read up to
// markEvery arcs too far, so very many runs fill a batch by themselves.
func (b *Builder) errBatchTooSmall(node string) error {
	if runs := int64(len(b.spill.runs)); runs*markEvery > b.batchWork() {
		return mem.Shortagef("%v of memory is too little to merge %d sorted runs of arcs; allow twice as much", mem.Size(b.Memory), runs)
	}
	return mem.Shortagef("the arcs of node %q do not fit in %v of memory; allow more", node, mem.Size(b.Memory))
}

// affordableThreads limits the writer's threads so that their buffers take at
// most a quarter of Memory.
func (b *Builder) affordableThreads(opts WriteOptions) int {
	buffers := int64(8 << 20)
	if opts.Compact {
		buffers = 48 << 20
	}
	return int(min(int64(par.Workers(opts.Threads)), max(b.room()/4/buffers, 1)))
}

// finishAdding ends the adding of arcs and returns the names of the nodes. Afterwards
// the arcs are clean, and either all held or all spilled.
func (b *Builder) finishAdding(ctx context.Context, threads int) (*Names, error) {
	b.keep(b.open)
	b.open = chunk{}
	nodes, err := b.clean(ctx, b.held, threads)
	b.fail(err)
	if b.err != nil {
		return nil, b.err
	}
	nodes = max(nodes, int64(b.Nodes))
	if b.Names != nil {
		nodes = max(nodes, int64(b.Names.Len()))
	}
	if b.spill != nil || b.Memory > 0 && nodes+b.heldArcs > b.batchWork() {
		if b.startSpill() {
			b.fail(par.Run(ctx, threads, len(b.held), func(_, _ int) { b.spillRun(true) }))
		}
		if b.err != nil {
			return nil, b.err
		}
		b.spill.finishAdding()
		nodes = max(nodes, b.spill.nodes)
	}
	return namesFor(nodes, b.Names)
}

// clean cleans every chunk, and returns the number of nodes that their arcs need.
func (b *Builder) clean(ctx context.Context, chunks []chunk, threads int) (nodes int64, err error) {
	needs := make([]int64, len(chunks)+1)
	err = par.Try(ctx, threads, len(chunks), func(_, i int) (err error) {
		needs[i], err = chunks[i].clean(b.KeepSelfLoops, b.Unweighted)
		return err
	})
	return slices.Max(needs), err
}

// rows takes the arcs of the nodes in [lo, hi) out of the Builder, after finishAdding. The
// ranges must follow each other, and unless it has spilled there is only one.
func (b *Builder) rows(ctx context.Context, lo, hi uint32, opts Options) (rows Adjacency, err error) {
	chunks := b.held
	if b.spill != nil {
		chunks, err = b.spill.takeBelow(ctx, hi, opts.Threads)
		if err != nil {
			return Adjacency{}, err
		}
	}
	meter := option.StartMeter(opts.Progress, "sorting", countArcs(chunks))
	rows, err = groupBySource(ctx, chunks, lo, int(hi-lo), opts.Threads)
	if err != nil {
		return Adjacency{}, err
	}
	return mergeRepeats(ctx, rows, lo, b.Unweighted, opts.Threads, meter)
}

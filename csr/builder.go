package csr

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/progress"
)

// Builder collects arcs in any order. Repeated arcs add their weights, and the
// graph stores weights only if some arc ends up with another weight than 1.
//
// The zero Builder is ready to use and must not be copied afterwards. Only
// AddAll is safe for concurrent use. At its peak a Builder takes 14 bytes an
// arc, or 30 with weights, and 16 bytes a node.
type Builder struct {
	// Nodes is the least number of nodes; the graph has more if arcs or Names need them.
	Nodes int
	// Names, when set, names the nodes.
	Names *Names
	// KeepSelfLoops keeps the arcs from a node to itself, which are otherwise dropped.
	KeepSelfLoops bool
	// Unweighted gives every distinct arc the weight 1.
	Unweighted bool
	// Memory, when set before the first arc, is the most bytes that adding arcs
	// and Write may take, Names included. Arcs beyond it go to a temporary file
	// as sorted runs: 8 bytes each, or 16 with weights. That file has no name and
	// needs no removing.
	Memory int64
	// TempDir is the folder for that file; empty means the system's.
	TempDir string

	open chunk // what Add is filling

	mu    sync.Mutex
	held  []chunk
	bytes int64  // the size of held
	spill *spill // nil until the first run
	err   error  // the first failure, for Build and Write to return
}

// Add adds an arc of weight 1.
func (b *Builder) Add(from, to uint32) { b.AddWeighted(from, to, 1) }

// AddWeighted adds an arc. A weight of 0 adds its nodes but no arc, and one that
// is negative or not finite makes Build fail.
func (b *Builder) AddWeighted(from, to uint32, weight float64) {
	c := &b.open
	if len(c.ends) == cap(c.ends) {
		b.keep(*c)
		*c = chunk{ends: make([][2]uint32, 0, min(2*cap(c.ends)+64, chunkArcs))}
	}
	if weight != 1 && c.weights == nil {
		c.weights = ones(cap(c.ends))[:len(c.ends)]
	}
	c.ends = append(c.ends, [2]uint32{from, to})
	if c.weights != nil {
		c.weights = append(c.weights, weight)
	}
}

// AddAll adds an arc from ends[i][0] to ends[i][1] for each i, and takes over
// both slices. Nil weights are all 1. An error here also fails Build and Write.
func (b *Builder) AddAll(ends [][2]uint32, weights []float64) error {
	if weights != nil && len(weights) != len(ends) {
		b.fail(fmt.Errorf("there are %d weights for %d arcs", len(weights), len(ends)))
	} else {
		b.keep(chunk{ends, weights}.pieces()...)
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.err
}

// Absorb moves the nodes and arcs of other, which must have no Memory set, into b.
func (b *Builder) Absorb(other *Builder) {
	chunks, spilled, err := other.take()
	if spilled != nil {
		spilled.close()
		err = fmt.Errorf("cannot absorb a builder that has outgrown its %v of memory", mem.Size(other.Memory))
	}
	b.fail(err)
	b.Nodes = max(b.Nodes, other.Nodes)
	b.keep(chunks...)
}

func (b *Builder) fail(err error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.err == nil {
		b.err = err
	}
}

// keep stores chunks, in memory as far as they fit.
func (b *Builder) keep(chunks ...chunk) {
	for _, c := range chunks {
		b.mu.Lock()
		if len(c.ends) > 0 && b.err == nil {
			b.held = append(b.held, c)
			b.bytes += c.bytes()
		}
		b.mu.Unlock()
	}
}

// take empties the Builder.
func (b *Builder) take() ([]chunk, *spill, error) {
	b.keep(b.open)
	chunks, spilled, err := b.held, b.spill, b.err
	b.open, b.held, b.bytes, b.spill, b.err = chunk{}, nil, 0, nil, nil
	return chunks, spilled, err
}

// Build returns the graph and leaves the Builder without arcs. The graph does
// not depend on the order of the arcs or on the number of threads.
func (b *Builder) Build(ctx context.Context, opts Options) (*Graph, error) {
	chunks, _, err := b.take()
	if err != nil {
		return nil, err
	}
	nodes, err := b.clean(ctx, chunks, opts.Threads)
	if err != nil {
		return nil, err
	}
	names, err := b.names(nodes)
	if err != nil {
		return nil, err
	}
	meter := progress.Start(opts.Progress, "sorting", countArcs(chunks))
	out, err := b.rows(ctx, chunks, 0, names.Len(), opts.Threads, meter)
	if err != nil {
		return nil, err
	}
	return assemble(ctx, out, names, opts)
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

// names returns the names for a graph whose arcs need so many nodes.
func (b *Builder) names(nodes int64) (*Names, error) {
	nodes = max(nodes, int64(b.Nodes))
	if b.Names != nil {
		nodes = max(nodes, int64(b.Names.Len()))
	}
	return namesFor(nodes, b.Names)
}

// rows turns clean chunks, which it empties, into the rows of count nodes from first on.
func (b *Builder) rows(ctx context.Context, chunks []chunk, first uint32, count, threads int, meter *progress.Meter) (Adjacency, error) {
	rows, err := groupBySource(ctx, chunks, first, count, threads)
	if err != nil {
		return Adjacency{}, err
	}
	return mergeRepeats(ctx, rows, first, b.Unweighted, threads, meter)
}

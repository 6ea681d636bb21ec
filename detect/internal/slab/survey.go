package slab

import (
	"context"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// A slab consists of whole buckets, which are ranges of nodes whose arcs can be sorted in the cache.
	bucketShift = 15
	bucketNodes = 1 << bucketShift
	// The blocks of the file are cut into at most so many parts. Each is read by one thread, and
	// only for the slabs in which it has arcs.
	maxParts = 256
)

// Graph is a file's graph, or its reverse, with the counts that are needed to read slabs.
type Graph struct {
	In, Out Direction
	// Degrees has the number of arcs out of each node.
	Degrees []uint32
}

// Direction gives the arcs of a file by their sources or by their targets.
type Direction struct {
	file     *file
	byTarget bool
	counts   [][]int64 // the arcs, by part and bucket
	arcs     []int64   // by bucket
}

// file is a .csrz file with a reader for each thread.
type file struct {
	readers              []*csr.BlockReader
	nodes, blocks, parts int
	weighted             bool
}

// Bytes returns the memory that a Graph of so many nodes holds beside its readers.
func Bytes(nodes int64) int64 { return 4*nodes + 2*8*(maxParts+1)*(nodes/bucketNodes+1) }

// Survey counts the arcs that a reader gives, in one pass. With reverse it describes the reversed graph.
func Survey(ctx context.Context, arcs *csr.BlockReader, reverse bool, threads int) (*Graph, error) {
	f := &file{
		readers: make([]*csr.BlockReader, par.Workers(threads)), weighted: arcs.File.Weighted() && !arcs.Unweighted,
		nodes: arcs.File.Nodes(), blocks: arcs.File.Blocks(), parts: min(arcs.File.Blocks(), maxParts),
	}
	for i := range f.readers {
		f.readers[i] = arcs.Clone()
	}
	bySource, byTarget, degrees := f.direction(false), f.direction(true), mem.Make[uint32](f.nodes)
	err := f.each(ctx, func(int) bool { return true }, func(part int, rows *Rows) {
		sources, targets := bySource.counts[part], byTarget.counts[part]
		for u, end := rows.First, rows.End(); u < end; u++ {
			degree := len(rows.Row(u))
			sources[u>>bucketShift] += int64(degree)
			if !reverse {
				degrees[u] = uint32(degree)
			}
		}
		for _, v := range rows.Arcs.Neighbors {
			targets[v>>bucketShift]++
		}
		if reverse {
			for _, v := range rows.Arcs.Neighbors {
				atomic.AddUint32(&degrees[v], 1)
			}
		}
	})
	if err != nil {
		return nil, err
	}
	bySource.addUp()
	byTarget.addUp()
	if reverse {
		return &Graph{In: bySource, Out: byTarget, Degrees: degrees}, nil
	}
	return &Graph{In: byTarget, Out: bySource, Degrees: degrees}, nil
}

// Weighted reports whether the arcs have weights.
func (g *Graph) Weighted() bool { return g.In.file.weighted }

// direction returns a Direction whose counts are all zero.
func (f *file) direction(byTarget bool) Direction {
	d := Direction{file: f, byTarget: byTarget, counts: make([][]int64, f.parts), arcs: make([]int64, bucketsBelow(uint32(f.nodes)))}
	for part := range d.counts {
		d.counts[part] = make([]int64, len(d.arcs))
	}
	return d
}

// bucketsBelow returns the number of buckets that hold the nodes below end.
func bucketsBelow(end uint32) int { return int((int64(end) + bucketNodes - 1) >> bucketShift) }

// addUp sets the arcs of each bucket from the counts of the parts.
func (d *Direction) addUp() {
	for _, counts := range d.counts {
		for bucket, count := range counts {
			d.arcs[bucket] += count
		}
	}
}

// Arcs returns the number of arcs.
func (d *Direction) Arcs() (arcs int64) {
	for _, count := range d.arcs {
		arcs += count
	}
	return arcs
}

// LongArcs returns a lower bound on the number of arcs whose ends are at least so many nodes apart.
func (g *Graph) LongArcs(distance uint32) (arcs int64) {
	margin, bySource, byTarget := bucketsBelow(distance), &g.Out, &g.In
	if bySource.byTarget {
		bySource, byTarget = byTarget, bySource
	}
	for part, sources := range bySource.counts {
		first, last := len(sources), 0 // of the buckets that have sources
		for bucket, count := range sources {
			if count > 0 {
				first, last = min(first, bucket), bucket
			}
		}
		for bucket, count := range byTarget.counts[part] {
			if bucket < first-margin || bucket > last+margin {
				arcs += count
			}
		}
	}
	return arcs
}

// each decodes the wanted parts in parallel, and visits the blocks of each in order.
func (f *file) each(ctx context.Context, wanted func(part int) bool, visit func(part int, rows *Rows)) error {
	return par.Try(ctx, len(f.readers), f.parts, func(worker, part int) error {
		if !wanted(part) {
			return nil
		}
		for block := part * f.blocks / f.parts; block < (part+1)*f.blocks/f.parts && ctx.Err() == nil; block++ {
			first, rows, err := f.readers[worker].Read(block)
			if err != nil {
				return err
			}
			visit(part, &Rows{Arcs: rows, First: first, GraphNodes: uint32(f.nodes)})
		}
		return nil
	})
}

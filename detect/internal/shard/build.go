package shard

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// New returns the shard of the nodes that bounds give this process, from the arcs out of them,
// whose targets have global numbers. It takes over the slices of those arcs. The caller sets Names.
func New(ctx context.Context, g *group.Group, bounds []uint32, out csr.Adjacency, outgoingOnly bool, opts csr.Options) (*Shard, error) {
	s := Outline(g, bounds)
	s.OutgoingOnly, s.threads = outgoingOnly && !s.Alone(), opts.Threads
	weighted, err := g.Any(out.Weights != nil)
	if err != nil {
		return nil, err
	}
	if weighted && out.Weights == nil {
		out.Weights = par.Filled(opts.Threads, len(out.Neighbors), 1.0)
	}
	s.Arcs, err = group.Total(g, out.Arcs())
	if err != nil {
		return nil, err
	}
	var entering arcList
	if !s.OutgoingOnly {
		entering, err = s.exchangeCrossingArcs(ctx, out, weighted, opts.Threads)
		if err != nil {
			return nil, err
		}
	}
	garbage := 8 * int64(s.Own+len(entering.ends))
	if len(entering.ends) > 0 {
		garbage += 4 * out.Arcs() // which are copied to make room for those
	}
	rows := s.localRows(out, entering, opts.Threads)
	mem.Dropped(garbage)
	s.Graph, err = csr.New(ctx, rows, nil, opts)
	if err != nil {
		return nil, err
	}
	s.In, s.Out = firstRows(s.Graph.In(), s.Own), firstRows(s.Graph.Out(), s.Own)
	return s, s.findBorders()
}

// arcList is arcs between global nodes, in the order of their sources and then their targets.
type arcList struct {
	ends    []uint64 // the source in the upper half, and the target in the lower
	weights []float64
}

func (a arcList) source(i int) uint32 { return uint32(a.ends[i] >> 32) }
func (a arcList) target(i int) uint32 { return uint32(a.ends[i]) }

// exchangeCrossingArcs sends each arc that leaves the own nodes to the owner of its
// target, and returns those that enter them.
func (s *Shard) exchangeCrossingArcs(ctx context.Context, out csr.Adjacency, weighted bool, threads int) (entering arcList, err error) {
	tasks := par.Rows(out.Offsets)
	eachCrossing := func(task int, do func(owner int, u uint32, arc int64)) {
		for u := tasks[task]; u < tasks[task+1]; u++ {
			for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
				if v := out.Neighbors[arc]; !s.Owns(v) {
					do(s.Owner(v), u, arc)
				}
			}
		}
	}
	// places[q][task] counts a task's arcs to process q, and then tells where they go.
	processes := s.Group.Size()
	places := make([][]int, processes)
	for q := range places {
		places[q] = make([]int, len(tasks)-1)
	}
	err = par.Run(ctx, threads, len(tasks)-1, func(_, task int) {
		eachCrossing(task, func(owner int, _ uint32, _ int64) { places[owner][task]++ })
	})
	if err != nil {
		return entering, err
	}
	ends, weights := make([][]uint64, processes), make([][]float64, processes)
	for q := range places {
		ends[q] = mem.Make[uint64](par.Prefix(1, places[q]))
		if weighted {
			weights[q] = mem.Make[float64](len(ends[q]))
		}
	}
	err = par.Run(ctx, threads, len(tasks)-1, func(_, task int) {
		eachCrossing(task, func(owner int, u uint32, arc int64) {
			place := &places[owner][task]
			ends[owner][*place] = uint64(s.Global(u))<<32 | uint64(out.Neighbors[arc])
			if weighted {
				weights[owner][*place] = out.Weights[arc]
			}
			*place++
		})
	})
	if err != nil {
		return entering, err
	}
	entering.ends, _, err = group.Post(s.Group, ends)
	if err == nil && weighted {
		entering.weights, _, err = group.Post(s.Group, weights)
	}
	return entering, err
}

// localRows finds the ghosts, and returns the arcs out of them and of the own nodes,
// with local numbers.
func (s *Shard) localRows(out csr.Adjacency, entering arcList, threads int) csr.Adjacency {
	ghosts := nodeset.New(s.Nodes)
	par.Blocks(threads, len(out.Neighbors), func(lo, hi int) {
		for _, v := range out.Neighbors[lo:hi] {
			if !s.Owns(v) {
				ghosts.AddShared(v)
			}
		}
	})
	par.Blocks(threads, len(entering.ends), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			ghosts.AddShared(entering.source(i))
		}
	})
	numbers := ghosts.Numbering(threads)
	s.Ghosts = numbers.List()
	below, _ := slices.BinarySearch(s.Ghosts, s.first)
	s.firstAbove = uint32(s.Own + below)

	own := len(out.Neighbors)
	rows := csr.Adjacency{Offsets: mem.Make[int64](s.Len() + 1), Neighbors: out.Neighbors, Weights: out.Weights}
	if len(entering.ends) > 0 {
		rows.Neighbors = mem.Make[uint32](own + len(entering.ends))
		par.Copy(threads, rows.Neighbors[:own], out.Neighbors)
		if out.Weights != nil {
			rows.Weights = slices.Concat(out.Weights, entering.weights)
		}
	}
	par.Blocks(threads, s.Own, func(lo, hi int) {
		for u := lo; u < hi; u++ {
			rows.Offsets[u] = out.Offsets[u]
			s.renumberRow(rows, out.Offsets[u], out.Offsets[u+1], numbers)
		}
	})
	par.Blocks(threads, len(s.Ghosts), func(lo, hi int) {
		i, _ := slices.BinarySearch(entering.ends, uint64(s.Ghosts[lo])<<32)
		for ghost := lo; ghost < hi; ghost++ {
			rows.Offsets[s.Own+ghost] = int64(own + i)
			for ; i < len(entering.ends) && entering.source(i) == s.Ghosts[ghost]; i++ {
				rows.Neighbors[own+i] = entering.target(i) - s.First()
			}
		}
	})
	rows.Offsets[s.Len()] = int64(len(rows.Neighbors))
	return rows
}

// renumberRow gives local numbers to the targets of the arcs in [start, end), which are one own
// node's. To keep them in ascending order, those to own nodes move in front of those to the
// ghosts below.
func (s *Shard) renumberRow(rows csr.Adjacency, start, end int64, ghosts nodeset.Numbering) {
	first, owned := s.first, uint32(s.Own)
	row, below, own := rows.Neighbors[start:end], 0, 0
	for i, v := range row {
		if v-first < owned {
			row[i] = v - first
			own++
			continue
		}
		row[i] = owned + ghosts.Of(v)
		if v < first {
			below++
		}
	}
	if below > 0 && own > 0 {
		rotate(row[:below+own], below)
		if rows.Weights != nil {
			rotate(rows.Weights[start:][:below+own], below)
		}
	}
}

// rotate moves the first so many values to the end.
func rotate[T uint32 | float64](values []T, count int) {
	slices.Reverse(values[:count])
	slices.Reverse(values[count:])
	slices.Reverse(values)
}

func firstRows(rows csr.Adjacency, count int) csr.Adjacency {
	first := csr.Adjacency{Offsets: rows.Offsets[:count+1], Neighbors: rows.Neighbors[:rows.Offsets[count]]}
	if rows.Weights != nil {
		first.Weights = rows.Weights[:rows.Offsets[count]]
	}
	return first
}

// findBorders tells each process which of its nodes are ghosts to this one.
func (s *Shard) findBorders() error {
	s.borders = s.postNodes(s.byOwner(s.Ghosts))
	return s.Group.Err()
}

// WithGhosts returns a shard without arcs that has only some of the ghosts, given by their ascending
// local numbers. Its exchanges leave out the others.
func WithGhosts(s *Shard, local []uint32) (*Shard, error) {
	fewer := s.WithoutArcs()
	fewer.Ghosts = make([]uint32, len(local))
	for i, u := range local {
		fewer.Ghosts[i] = s.Global(u)
	}
	return fewer, fewer.findBorders()
}

// Rewrite replaces, in place, the target of each arc, or drops the arc.
func Rewrite(rows csr.Adjacency, target func(u, v uint32) (replacement uint32, keep bool)) csr.Adjacency {
	var arc, kept int64
	for u := range uint32(rows.Nodes()) {
		for ; arc < rows.Offsets[u+1]; arc++ {
			v, keep := target(u, rows.Neighbors[arc])
			if !keep {
				continue
			}
			rows.Neighbors[kept] = v
			if rows.Weights != nil {
				rows.Weights[kept] = rows.Weights[arc]
			}
			kept++
		}
		rows.Offsets[u+1] = kept
	}
	rows.Neighbors = rows.Neighbors[:kept]
	if rows.Weights != nil {
		rows.Weights = rows.Weights[:kept]
	}
	return rows
}

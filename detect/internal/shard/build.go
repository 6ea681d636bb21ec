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

// New returns the shard of the nodes that bounds give this process, from their names
// and the arcs out of them, whose targets have global numbers.
func New(ctx context.Context, g *group.Group, bounds []uint32, out csr.Adjacency, names *csr.Names, opts csr.Options) (*Shard, error) {
	s := Outline(g, bounds)
	s.Names = names
	var weighted byte
	if out.Weights != nil {
		weighted = 1
	}
	weightings, err := group.AllGather(g, weighted)
	if err != nil {
		return nil, err
	}
	if slices.Max(weightings) == 1 && out.Weights == nil {
		out.Weights = par.Filled(opts.Threads, len(out.Neighbors), 1.0)
	}
	s.Arcs, err = group.Total(g, out.Arcs())
	if err != nil {
		return nil, err
	}
	entering, err := s.exchangeCrossingArcs(ctx, out, slices.Max(weightings) == 1, opts.Threads)
	if err != nil {
		return nil, err
	}
	rows := s.localRows(out, entering, opts.Threads)
	mem.Dropped(4*out.Arcs() + 8*int64(len(entering.ends)))
	s.Graph, err = csr.New(ctx, rows, nil, opts)
	if err != nil {
		return nil, err
	}
	s.In, s.Out = firstRows(s.Graph.In(), s.Own), firstRows(s.Graph.Out(), s.Own)
	return s, s.findBorders()
}

// Split returns this process's shard of a graph that each process has whole, for tests.
// The processes own about equal numbers of nodes.
func Split(g *group.Group, whole *csr.Graph) (*Shard, error) {
	bounds := make([]uint32, g.Size()+1)
	for q := range bounds {
		bounds[q] = uint32(q * whole.Nodes() / g.Size())
	}
	lo, hi := bounds[g.Index()], bounds[g.Index()+1]
	all := whole.Out()
	start, end := all.Offsets[lo], all.Offsets[hi]
	out := csr.Adjacency{Neighbors: all.Neighbors[start:end]}
	if all.Weights != nil {
		out.Weights = all.Weights[start:end]
	}
	for _, offset := range all.Offsets[lo : hi+1] {
		out.Offsets = append(out.Offsets, offset-start)
	}
	var names []string
	for u := lo; u < hi; u++ {
		names = append(names, whole.Names().Name(u))
	}
	return New(context.Background(), g, bounds, out, csr.TextNames(names), csr.Options{})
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

	own := len(out.Neighbors)
	rows := csr.Adjacency{Offsets: mem.Make[int64](s.Len() + 1), Neighbors: mem.Make[uint32](own + len(entering.ends))}
	if out.Weights != nil {
		rows.Weights = slices.Concat(out.Weights, entering.weights)
	}
	par.Blocks(threads, s.Own, func(lo, hi int) {
		for u := lo; u < hi; u++ {
			rows.Offsets[u] = out.Offsets[u]
			s.renumberRow(rows, out, uint32(u), numbers)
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

// renumberRow copies an own node's arcs with local numbers. To keep them in ascending
// order, those to own nodes move in front of those to the ghosts below.
func (s *Shard) renumberRow(local, global csr.Adjacency, u uint32, ghosts nodeset.Numbering) {
	start, row := global.Offsets[u], global.Row(u)
	below, _ := slices.BinarySearch(row, s.First())
	above, _ := slices.BinarySearch(row, s.First()+uint32(s.Own))
	for i, v := range row {
		place, number := i, v-s.First()
		switch {
		case i < below:
			place += above - below
		case i < above:
			place -= below
		}
		if !s.Owns(v) {
			number = uint32(s.Own) + ghosts.Of(v)
		}
		local.Neighbors[start+int64(place)] = number
		if global.Weights != nil {
			local.Weights[start+int64(place)] = global.Weights[start+int64(i)]
		}
	}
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
	wanted := make([][]uint32, s.Group.Size())
	for q := range wanted {
		lo, hi := s.ghostsOf(q)
		wanted[q] = s.Ghosts[lo-s.Own : hi-s.Own]
	}
	all, borders, err := group.Post(s.Group, wanted)
	for i := range all {
		all[i] -= s.First()
	}
	s.borders = borders
	return err
}

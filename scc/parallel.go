package scc

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/reach"
)

// parallel follows the plan of Hong, Rodia and Olukotun ("On fast parallel
// detection of strongly connected components in small-world graphs"). A real
// graph has one giant component, which two searches find, and many single nodes,
// which a look at their arcs finds. Without those it falls into small pieces.
func (s *solver) parallel() error {
	if err := s.trim(); err != nil {
		return err
	}
	if err := s.removeGiant(); err != nil {
		return err
	}
	if par.Workers(s.threads) == 1 {
		return s.serial()
	}
	return s.searchPieces()
}

// each calls do for every node of a set, in parallel.
func (s *solver) each(set reach.Set, do func(u uint32)) error {
	return par.Run(s.ctx, s.threads, set.Tasks(), func(_, task int) {
		for u := range set.Part(task) {
			do(u)
		}
	})
}

// retire takes nodes that have been placed out of the open set.
func (s *solver) retire(nodes reach.Set) {
	s.open.Remove(nodes)
	s.meter.Add(int64(nodes.Count()))
}

// trim places the nodes without arcs in or without arcs out, each alone.
func (s *solver) trim() error {
	out, in := s.graph.Out(), s.graph.In()
	alone := reach.NewSet(s.graph.Nodes())
	err := s.each(s.open, func(u uint32) {
		if out.Degree(u) == 0 || in.Degree(u) == 0 {
			alone.Add(u)
			s.place(u, u)
		}
	})
	s.retire(alone)
	return err
}

// pivot returns an open node with the largest product of degrees, which is
// likely to lie in the giant component. There must be an open node.
func (s *solver) pivot() uint32 {
	type candidate struct {
		node  uint32
		paths float64
	}
	out, in := s.graph.Out(), s.graph.In()
	best := make([]candidate, s.open.Tasks())
	par.Each(s.threads, len(best), func(_, task int) {
		var top candidate
		for u := range s.open.Part(task) {
			if paths := float64(out.Degree(u)) * float64(in.Degree(u)); paths > top.paths {
				top = candidate{u, paths}
			}
		}
		best[task] = top
	})
	return slices.MaxFunc(best, func(a, b candidate) int { return cmp.Compare(a.paths, b.paths) }).node
}

// removeGiant places the component of the pivot. The backward search goes first
// because a crawler reaches nearly all its pages from anywhere, while far fewer
// lead back.
func (s *solver) removeGiant() error {
	if s.open.Count() == 0 {
		return nil
	}
	seed := reach.NewSet(s.graph.Nodes())
	seed.Add(s.pivot())
	ancestors, err := reach.From(s.ctx, s.graph.Reverse(), seed, s.open, s.threads)
	if err != nil {
		return err
	}
	giant, err := reach.From(s.ctx, s.graph, seed, ancestors, s.threads)
	if err != nil {
		return err
	}
	s.retire(giant)
	leader := giant.First()
	return s.each(giant, func(u uint32) { s.place(u, leader) })
}

// searchPieces runs Tarjan's algorithm on the weak components of the open nodes,
// side by side.
func (s *solver) searchPieces() error {
	out := s.graph.Out()
	pieces := forest(mem.Make[uint32](s.graph.Nodes()))
	err := s.each(s.open, func(u uint32) {
		root := u
		for _, v := range out.Row(u) {
			if s.open.Has(v) {
				root = pieces.join(root, v)
			}
		}
	})
	if err != nil {
		return err
	}
	// A search from any node of a piece must have the piece to itself, so each
	// piece becomes a list that hangs from its root. The links borrow the entries
	// of leader, which hold nothing until their nodes are placed.
	next := s.leader
	err = s.each(s.open, func(u uint32) {
		if root := pieces.root(u); root != u {
			atomic.StoreUint32(&next[u], atomic.SwapUint32(&next[root], u))
		}
	})
	if err != nil {
		return err
	}
	searches := make([]*search, par.Workers(s.threads))
	members := make([][]uint32, len(searches))
	return par.Try(s.ctx, s.threads, s.open.Tasks(), func(worker, task int) error {
		if searches[worker] == nil {
			searches[worker] = &search{solver: s}
		}
		list := members[worker][:0]
		for root := range s.open.Part(task) {
			if pieces[root] == 0 {
				list = append(list, root)
				for u := next[root]; u != 0; u = next[u] { // node 0 can only be a root
					list = append(list, u)
				}
			}
		}
		members[worker] = list
		for _, u := range list {
			if err := searches[worker].from(u); err != nil {
				return err
			}
		}
		return searches[worker].poll()
	})
}

// forest is a lock-free union-find structure. Entry u is how far the parent of u
// lies below u, so the zero forest has every node alone, and the root of a tree
// is its smallest node.
type forest []uint32

func (f forest) root(u uint32) uint32 {
	for {
		step := atomic.LoadUint32(&f[u])
		if step == 0 {
			return u
		}
		further := atomic.LoadUint32(&f[u-step])
		if further == 0 {
			return u - step
		}
		atomic.StoreUint32(&f[u], step+further) // halve the path
		u -= step + further
	}
}

// join unites the trees of u and v and returns a node at or near their root.
func (f forest) join(u, v uint32) uint32 {
	for {
		u, v = f.root(u), f.root(v)
		low, high := min(u, v), max(u, v)
		if low == high || atomic.CompareAndSwapUint32(&f[high], 0, high-low) {
			return low
		}
	}
}

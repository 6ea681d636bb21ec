package scc

import (
	"cmp"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// parallel starts as Hong, Rodia and Olukotun do ("On fast parallel detection of
// strongly connected components in small-world graphs"). A real graph has many
// single nodes, which can be told by their degrees, and one giant component, which two
// searches find. What is left is mostly small components.
//
// Those are found by depth-first searches in parallel; when two meet, one is
// abandoned. The nodes left over are tried again while each round assigns half of
// them, and then by one search alone, so no thread does more than linear work.
func (s *solver) parallel() error {
	s.trim()
	if err := s.removeGiant(); err != nil {
		return err
	}
	for threads, left := s.threads, s.open.Count(); left > 0; {
		if err := s.searchOpen(threads); err != nil {
			return err
		}
		par.Each(s.threads, s.open.Tasks(), func(_, task int) {
			for u := range s.open.Part(task) {
				if s.index[u] == assigned {
					s.open.Delete(u)
				}
			}
		})
		before := left
		left = s.open.Count()
		if left > before/2 || left < pollNodes {
			threads = 1
		}
	}
	return s.ctx.Err()
}

// retire takes nodes whose leaders are set out of the open set.
func (s *solver) retire(nodes nodeset.Set) {
	before := s.open.Count()
	s.open.Remove(nodes)
	s.meter.Add(int64(before - s.open.Count()))
}

// trim retires the nodes without arcs in or without arcs out: each is alone.
func (s *solver) trim() {
	out, in := s.graph.Out().Offsets, s.graph.In().Offsets
	alone := nodeset.New(s.graph.Nodes())
	par.Each(s.threads, s.open.Tasks(), func(_, task int) {
		for u := range s.open.Part(task) {
			// Without a branch: if either degree is 0 { alone.Add(u) }.
			degree := min(out[u+1]-out[u], in[u+1]-in[u])
			alone[u/64] |= uint64(degree-1) >> 63 << (u % 64)
		}
	})
	s.retire(alone)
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

// removeGiant assigns the component of the pivot. The backward search goes first
// because a crawler reaches nearly all its pages from anywhere, while far fewer
// lead back.
func (s *solver) removeGiant() error {
	if s.open.Count() == 0 {
		return nil
	}
	seed := nodeset.New(s.graph.Nodes())
	seed.Add(s.pivot())
	ancestors, err := nodeset.Reachable(s.ctx, nodeset.Rows(s.graph.In()), nodeset.Rows(s.graph.Out()), seed, s.open, s.threads)
	if err != nil {
		return err
	}
	giant, err := nodeset.Reachable(s.ctx, nodeset.Rows(s.graph.Out()), nodeset.Rows(s.graph.In()), seed, ancestors, s.threads)
	if err != nil {
		return err
	}
	s.retire(giant)
	leader := giant.First()
	return par.Run(s.ctx, s.threads, giant.Tasks(), func(_, task int) {
		for u := range giant.Part(task) {
			s.toLeader[u] = u - leader
		}
	})
}

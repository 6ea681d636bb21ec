package farm

import (
	"context"
	"fmt"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/gaussseidel"
	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/krylov"
)

const (
	// quickIterations limits the iterations without a preconditioner.
	quickIterations = 200
	// factoredAttempts limits the solves with the factors. A solve may shrink the
	// iterate, and with it the residual, so a second one may be needed.
	factoredAttempts = 3
	// sortedDegrees is the number of in-degrees within a farm that its members are sorted by.
	sortedDegrees = 128
)

// iterate solves (I − P) y = 0 within a large farm by IDR(s), as system (5.1) of the
// paper. The power method would not converge, because farms are often periodic.
func (s *stationary) iterate(ctx context.Context, f *Farm, threads int) error {
	g, n := s.graph, len(f.Nodes)
	arcs := int64(0)
	for _, u := range f.Nodes {
		arcs += int64(g.Out().Degree(u))
	}
	work := fmt.Sprintf("the stationary distribution of a farm of %d nodes", n)
	need := 152*int64(n) + 4*arcs
	if g.Weighted() {
		need += 8 * arcs
	}
	if err := mem.Check(work, need); err != nil {
		return err
	}
	s.numberMembers(f.Nodes, threads)
	if err := s.extract(ctx, &s.local, g.In(), threads); err != nil {
		return err
	}
	strength := func(i uint32) float64 { return s.strengths[i] }
	chain := markov.New(s.local, strength, threads)
	balance := chain.Balance(1)

	// The weight into each member is a good first guess, and is exact if all links are mutual.
	x := make([]float64, n)
	for i := range x {
		x[i] = s.local.Strength(uint32(i))
	}
	vec.MakeDistribution(threads, x)
	moved := f.Stationary // scratch space until the end
	// improve runs IDR(s) from x, and sets x and f.Residual to the outcome.
	improve := func(a, preconditioner krylov.Operator, iterations int, tolerance float64) error {
		res, err := krylov.Solve(ctx,
			krylov.Problem{A: a, Preconditioner: preconditioner, Start: x, InverseNorm: 1},
			krylov.Options{Tolerance: tolerance, MaxIterations: iterations, Shadow: 2, Threads: threads})
		if err != nil {
			return err
		}
		vec.MakeDistribution(threads, res.X)
		if vec.AbsSum(res.X) > 0 {
			x = res.X
		}
		err = balance(ctx, moved, x)
		f.Residual = vec.Mass(threads, moved)
		return err
	}

	// These operators all have the null space of I − P.
	quick := chain.Sweep
	switch {
	case n >= parallelNodes:
		quick = balance // the sweeps run on one thread
	case n <= gaussseidel.ClosedNodes:
		s.closed.Reset(s.local, strength)
		quick = s.closed.Sweep
	}
	if err := improve(quick, nil, quickIterations, stationaryTolerance/4); err != nil {
		return err
	}
	if f.Residual > stationaryTolerance {
		out := csr.Adjacency{Offsets: mem.Make[int64](n + 1)}
		for i, u := range s.members {
			out.Offsets[i] = int64(g.Out().Degree(u))
		}
		if err := s.extract(ctx, &out, g.Out(), threads); err != nil {
			return err
		}
		if err := mem.Check(work, markov.FactorBytes(out)); err != nil {
			return err
		}
		factors, err := markov.Factor(ctx, out)
		for attempt := 0; err == nil && attempt < factoredAttempts && f.Residual > stationaryTolerance; attempt++ {
			// This walk mixes slowly, so a residual hides a larger error than usual.
			err = improve(balance, factors.Solve, 0, stationaryTolerance/64)
		}
		if err != nil {
			return err
		}
	}
	for i, u := range f.Nodes {
		f.Stationary[i] = x[s.index[u]]
	}
	return nil
}

// numberMembers lists and numbers the members of a farm by their arcs from other members, so
// that the processor can predict where each row ends. It leaves those counts in s.local.Offsets.
func (s *stationary) numberMembers(nodes []uint32, threads int) {
	in, out, index := s.graph.In(), s.graph.Out(), s.index
	for _, u := range nodes {
		index[u] = 0
	}
	s.degrees = resize(s.degrees, len(nodes))
	par.Blocks(threads, len(nodes), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			degree := uint32(0)
			for _, v := range in.Row(nodes[i]) {
				if index[v] != outside {
					degree++
				}
			}
			s.degrees[i] = degree
		}
	})
	var next [sortedDegrees + 1]uint32
	for _, degree := range s.degrees {
		next[min(degree, sortedDegrees)]++
	}
	par.Prefix(1, next[:])
	s.members, s.strengths = resize(s.members, len(nodes)), resize(s.strengths, len(nodes))
	s.local.Offsets = resize(s.local.Offsets, len(nodes)+1)
	s.local.Offsets[len(nodes)] = 0
	for i, u := range nodes {
		at := &next[min(s.degrees[i], sortedDegrees)]
		index[u], s.members[*at] = *at, u
		s.strengths[*at], s.local.Offsets[*at] = out.Strength(u), int64(s.degrees[i])
		*at++
	}
}

// extract sets local to the arcs among the members, in their numbering. Its offsets must
// hold the length of each row, and then a 0. Its rows are not sorted.
func (s *stationary) extract(ctx context.Context, local *csr.Adjacency, arcs csr.Adjacency, threads int) error {
	local.Neighbors = resize(local.Neighbors, int(par.Prefix(threads, local.Offsets)))
	if arcs.Weights != nil {
		local.Weights = resize(local.Weights, len(local.Neighbors))
	}
	return eachRange(ctx, *local, threads, func(lo, hi uint32) {
		at, sources, weights, index := local.Offsets[lo], local.Neighbors, local.Weights, s.index
		for _, u := range s.members[lo:hi] {
			for j, v := range arcs.Row(u) {
				if index[v] != outside {
					sources[at] = index[v]
					if weights != nil {
						weights[at] = arcs.Weights[arcs.Offsets[u]+int64(j)]
					}
					at++
				}
			}
		}
	})
}

// resize returns n entries of any value, in the given buffer if it is large enough.
func resize[T uint32 | int64 | float64](buffer []T, n int) []T {
	if n > cap(buffer) {
		return mem.Make[T](n)
	}
	return buffer[:n]
}

package farm

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/markov"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/vec"
	"github.com/linkwinnow/linkwinnow/krylov"
	"github.com/linkwinnow/linkwinnow/scc"
)

func solveStationary(ctx context.Context, g *csr.Graph, components scc.Result, farms []Farm, opts Options) (krylov.Status, error) {
	local := mem.Make[uint32](g.Nodes())
	err := par.Try(ctx, opts.Threads, len(farms), func(_, i int) error {
		f := &farms[i]
		for j, u := range f.Nodes {
			local[u] = uint32(j)
		}
		in := csr.Adjacency{Offsets: []int64{0}}
		for _, v := range f.Nodes {
			for arc := g.In().Offsets[v]; arc < g.In().Offsets[v+1]; arc++ {
				if u := g.In().Neighbors[arc]; components.Component[u] == components.Component[v] {
					in.Neighbors = append(in.Neighbors, local[u])
					if g.Weighted() {
						in.Weights = append(in.Weights, g.In().Weights[arc])
					}
				}
			}
			in.Offsets = append(in.Offsets, in.Arcs())
		}
		chain := markov.New(in, func(j uint32) float64 { return g.Out().Strength(f.Nodes[j]) }, 1)
		start := slices.Repeat([]float64{1 / float64(len(f.Nodes))}, len(f.Nodes))
		res, err := krylov.Solve(ctx, krylov.Problem{A: chain.Balance(1), Preconditioner: chain.GaussSeidel(), Start: start, InverseNorm: 1}, krylov.Options{Tolerance: 1e-13, Threads: 1})
		f.Stationary, f.Residual = res.X, res.Residual/vec.Normalize(1, res.X)
		return err
	})
	if slices.ContainsFunc(farms, func(f Farm) bool { return !(f.Residual <= 1e-12) }) {
		return krylov.Stalled, err
	}
	return krylov.Converged, err
}

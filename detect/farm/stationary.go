package farm

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/gaussseidel"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/krylov"
)

const (
	// stationaryTolerance is the largest Farm.Residual that counts as converged.
	stationaryTolerance = 1e-12
	// denseNodes is the size up to which a farm is solved by dense elimination.
	denseNodes = 64
	// parallelNodes is the size from which a farm is solved on all threads.
	parallelNodes = 1 << 20
)

// stationary solves the farms of one graph, one at a time. Each worker has its own.
type stationary struct {
	graph *csr.Graph
	// index is each member's place in its farm, and outside for other nodes. Farms
	// are closed, so no arc joins two of them and the workers can share it.
	index []uint32

	// The other fields are scratch space.
	rates     [denseNodes][denseNodes]float64 // the transition probabilities, for eliminate
	arriving  []vec.Total                     // for residual
	degrees   []uint32                        // for numberMembers
	members   []uint32                        // in the order of index, for iterate
	strengths []float64                       // the weight out of each of those
	local     csr.Adjacency                   // the arcs into the members, by index
	closed    gaussseidel.Closed
}

// outside is the index of a node that is in no farm.
const outside = math.MaxUint32

// solveStationary sets the stationary distribution and residual of every farm. It
// overwrites index, which has an entry a node.
func solveStationary(ctx context.Context, g *csr.Graph, farms []Farm, index []uint32, opts Options) (krylov.Status, error) {
	if len(farms) == 0 {
		return krylov.Converged, nil
	}
	members := 0
	queue := make([]*Farm, len(farms))
	for i := range farms {
		queue[i] = &farms[i]
		members += len(farms[i].Nodes)
	}
	values := make([]float64, members)
	for _, f := range queue {
		f.Stationary, values = values[:len(f.Nodes):len(f.Nodes)], values[len(f.Nodes):]
	}
	slices.SortFunc(queue, func(a, b *Farm) int { return cmp.Compare(len(b.Nodes), len(a.Nodes)) })

	meter := option.StartMeter(opts.Progress, "solving farms", int64(members))
	par.Blocks(opts.Threads, len(index), func(lo, hi int) {
		part := index[lo:hi]
		for i := range part {
			part[i] = outside
		}
	})
	workers := slices.Repeat([]stationary{{graph: g, index: index}}, par.Workers(opts.Threads))
	for ; len(queue) > 0 && len(queue[0].Nodes) >= parallelNodes; queue = queue[1:] {
		if err := workers[0].solve(ctx, queue[0], opts.Threads); err != nil {
			return 0, err
		}
		meter.Add(int64(len(queue[0].Nodes)))
	}
	err := par.Try(ctx, opts.Threads, len(queue), func(worker, i int) error {
		defer meter.Add(int64(len(queue[i].Nodes)))
		return workers[worker].solve(ctx, queue[i], 1)
	})
	if slices.ContainsFunc(farms, func(f Farm) bool { return !(f.Residual <= stationaryTolerance) }) {
		return krylov.Stalled, err
	}
	return krylov.Converged, err
}

func (s *stationary) solve(ctx context.Context, f *Farm, threads int) error {
	if len(f.Nodes) > denseNodes {
		return s.iterate(ctx, f, threads)
	}
	for i, u := range f.Nodes {
		s.index[u] = uint32(i)
	}
	s.eliminate(f)
	var err error
	f.Residual, s.arriving, err = residual(ctx, s.graph, *f, s.index, s.arriving)
	return err
}

// eliminate solves a small farm by the Gaussian elimination of Grassmann, Taksar and
// Heyman. With r(i, j) the probability of a step from i to j, and sums over j < k:
//
//	for k = n−1 down to 1:  r(i, j) += r(i, k)·r(k, j) / Σ r(k, j)  for all i, j < k
//	for k = 1 up to n−1:    x(k) = Σ x(j)·r(j, k) / Σ r(k, j),      from x(0) = 1
//
// It never subtracts, so even the smallest probabilities come out to full precision.
func (s *stationary) eliminate(f *Farm) {
	const huge = 1e100 // keeps ratios of probabilities from overflowing
	n, out, x := len(f.Nodes), s.graph.Out(), f.Stationary
	for i, u := range f.Nodes {
		clear(s.rates[i][:n])
		strength := out.Strength(u)
		for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
			s.rates[i][s.index[out.Neighbors[arc]]] = out.Weight(arc) / strength
		}
	}
	var leaving [denseNodes]float64
	for k := n - 1; k > 0; k-- {
		exits := s.rates[k][:k]
		leaving[k] = max(vec.AbsSum(exits), 1/huge/huge)
		for i := range k {
			if rate := s.rates[i][k]; rate != 0 {
				vec.AddScaled(s.rates[i][:k], rate/leaving[k], exits)
			}
		}
	}
	x[0] = 1
	for k := 1; k < n; k++ {
		for i := range k {
			x[k] += x[i] * s.rates[i][k]
		}
		x[k] /= leaving[k]
		if x[k] > huge {
			vec.Scale(x[:k+1], 1/x[k], x)
		}
	}
	vec.Scale(x, 1/vec.AbsSum(x), x)
}

// residual returns the L1 distance that one step of the walk moves a farm's
// distribution. It reuses and returns its scratch space.
func residual(ctx context.Context, g *csr.Graph, f Farm, index []uint32, arriving []vec.Total) (float64, []vec.Total, error) {
	out := g.Out()
	arriving = append(arriving[:0], make([]vec.Total, len(f.Nodes))...)
	for i, u := range f.Nodes {
		if i%par.Block == par.Block-1 && ctx.Err() != nil {
			return 0, nil, ctx.Err()
		}
		share := f.Stationary[i] / out.Strength(u)
		for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
			arriving[index[out.Neighbors[arc]]].Add(share * out.Weight(arc))
		}
	}
	distance := 0.0
	for i, x := range f.Stationary {
		distance += math.Abs(arriving[i].Value() - x)
	}
	return distance, arriving, nil
}

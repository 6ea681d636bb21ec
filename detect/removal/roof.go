package removal

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/pseudoflow"
)

// tieBreak is the share of its size by which a node's term moves to break ties:
// far more than rounding, and far less than optimalGap.
const tieBreak = 0x1p-39

// fixByRoofDual fixes the nodes to which the roof dual gives the value 0 or 1
// (Hammer, Hansen and Simeone, "Roof Duality, Complementation and Persistency in
// Quadratic 0-1 Optimization"). Whatever the other nodes do, those values are at
// least as good as any, and for the others the relaxation is least at ½ each.
//
// The gap allows for both claims, when the cut is a little off the minimum and the
// terms are moved by rounding and by noise times their size.
func (m *model) fixByRoofDual(ctx context.Context, states []state, price, noise float64) (gap float64, err error) {
	nodes := m.openNodes(states)
	if len(nodes) == 0 {
		return 0, nil
	}
	network, size, err := m.doubledNetwork(ctx, states, nodes, price, noise)
	if err != nil {
		return 0, err
	}
	opts := pseudoflow.Options{Only: pseudoflow.Smallest, Tolerance: tieBreak * size, Threads: m.threads, Progress: m.progress}
	cut, err := pseudoflow.Solve(ctx, network, opts)
	if err != nil {
		return 0, err
	}
	par.Blocks(m.threads, len(nodes), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			if keep, drop := cut.Smallest[2*i], cut.Smallest[2*i+1]; keep && !drop {
				states[nodes[i]] = kept
			} else if drop && !keep {
				states[nodes[i]] = removed
			}
		}
	})
	return 2*(cut.Value-cut.LowerBound) + 2*(noise+rounding)*size, nil
}

// doubledNetwork returns the network whose minimum cut is the roof dual, and the size of
// all its terms. Node 2i is on the source side if nodes[i] is kept, and its twin
// 2i+1 if it is removed. Every term appears once for each of them, so a cut that
// separates all twins costs twice the loss plus a constant.
//
// A positive coupling J·kᵤkᵥ is an arc from "u kept" to "v removed", and its twin.
// A negative one is written as J·kᵤ + |J|·kᵤ(1−kᵥ), an arc from "u kept" to
// "v kept", or the other way round, or partly each.
func (m *model) doubledNetwork(ctx context.Context, states []state, nodes []uint32, price, noise float64) (p pseudoflow.Problem, size float64, err error) {
	if int64(len(nodes)) > csr.MaxNodes/2 {
		return p, 0, fmt.Errorf("%d nodes are left for the minimum cut, and its limit is %d", len(nodes), csr.MaxNodes/2)
	}
	first := mem.Make[uint32](m.nodes) // by open node: the first of its two in the network
	par.Blocks(m.threads, len(nodes), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			first[nodes[i]] = uint32(2 * i)
		}
	})
	rows := csr.Adjacency{Offsets: mem.Make[int64](2*len(nodes) + 1)}
	err = m.eachOpen(ctx, states, price, func(_ int, u uint32, l *local) {
		for _, c := range l.couplings {
			fromKeep, fromDrop := c.capacities()
			if fromKeep > 0 {
				rows.Offsets[first[u]]++
			}
			if fromDrop > 0 {
				rows.Offsets[first[u]+1]++
			}
		}
	})
	if err != nil {
		return p, 0, err
	}
	arcs := par.Prefix(m.threads, rows.Offsets)
	if err := mem.Check("the network of the roof dual", 26*arcs+32*int64(len(nodes))); err != nil {
		return p, 0, err
	}
	rows.Neighbors = mem.Make[uint32](int(arcs))
	rows.Weights = mem.Make[float64](int(arcs))
	p.Supply = mem.Make[float64](2 * len(nodes))
	sizes := make([]float64, m.tasks())
	err = m.eachOpen(ctx, states, price, func(task int, u uint32, l *local) {
		keep := rows.Offsets[first[u]]
		drop := rows.Offsets[first[u]+1]
		var cost vec.Total // of keeping u
		cost.Add(l.linear + noise*l.size*jitter(u))
		for _, c := range l.couplings {
			fromKeep, fromDrop := c.capacities()
			target := first[c.node]
			if c.value() > 0 {
				target++
			} else {
				cost.Add(-fromKeep)
			}
			if fromKeep > 0 {
				rows.Neighbors[keep], rows.Weights[keep] = target, fromKeep
				keep++
			}
			if fromDrop > 0 {
				rows.Neighbors[drop] = target + 1
				rows.Weights[drop] = fromDrop
				drop++
			}
		}
		p.Supply[first[u]] = -cost.Value()
		p.Supply[first[u]+1] = cost.Value()
		sizes[task] += l.size
	})
	if err != nil {
		return p, 0, err
	}
	p.Graph, err = csr.New(ctx, rows, nil, csr.Options{Threads: m.threads})
	return p, total(sizes), err
}

// capacities returns the coupling's arcs out of "u kept" and out of "u removed".
// A negative coupling gives u the share that the arc into u brought: that cancels
// the paper's linear term at u itself, and so saves the flow that would carry it.
func (c coupling) capacities() (fromKeep, fromDrop float64) {
	switch value := c.value(); {
	case value > 0:
		return value, 0
	case c.in >= 0:
		return 0, -value
	case c.out >= 0:
		return -value, 0
	}
	return -c.in, -c.out
}

// jitter returns a fixed pseudorandom number between −1 and 1 for a node.
func jitter(u uint32) float64 {
	var source rand.PCG
	source.Seed(uint64(u), uint64(u))
	return float64(int64(source.Uint64())) / math.MaxInt64
}

package cut

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/cut/fixed"
	"github.com/linkwinnow/linkwinnow/internal/cut/network"
	"github.com/linkwinnow/linkwinnow/internal/cut/peers"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// The duality gap of levels x is the objective less the dual value of the flow. It is summed
// from a term for each arc and each node. No term is negative, so none cancels another. The
// terms come from the capacities as given and from the outward end of each arc, and from none
// of the solver's excesses.

// costs are sums for the smallest and the largest solution.
type costs struct {
	gap  [2]float64
	arcs [2]float64 // the part of the objective that comes from the arcs
}

// gapSum is the state of that sum.
type gapSum struct {
	*solver
	x [2][]float64
	// Reading x at random is most of the work. So the nodes of the plateau, to which most
	// arcs lead, are all read at one of them.
	plateau        nodeset.Set
	representative uint32
	outflow        []int64 // by node: what leaves less what enters
}

// duality returns the greater gap of two solutions, and their greater sum over arcs. It
// takes over the storage of the excesses.
func (s *solver) duality(ctx context.Context, x [2][]float64) (gap, arcCost float64, err error) {
	g := gapSum{solver: s, x: x, outflow: s.Excess}
	s.Excess = nil
	par.Blocks(s.Threads, s.Nodes, func(lo, hi int) { clear(g.outflow[lo:hi]) })
	g.plateau = nodeset.Where(s.Threads, x[0], s.plateau(x[0]))
	g.plateau.Keep(nodeset.Where(s.Threads, x[1], s.plateau(x[1])))
	if g.plateau.Count() > 0 {
		g.representative = g.plateau.First()
	}
	parts := make([]costs, s.Blocks())
	s.EachBlock(ctx, func(block int) {
		parts[block] = g.emptyArcs(block)
		g.addArcsWithFlow(block, &parts[block])
	})
	s.EachBlock(ctx, func(block int) {
		if s.Peers != nil {
			g.addInflowFromGhosts(block)
		}
		g.addNodes(block, &parts[block])
	})
	for i := range x {
		var gaps, arcs fixed.Double
		for _, c := range parts {
			gaps.Add(c.gap[i])
			arcs.Add(c.arcs[i])
		}
		gap, arcCost = max(gap, peers.Total(ctx, s.Peers, gaps.Value())), max(arcCost, peers.Total(ctx, s.Peers, arcs.Value()))
	}
	return gap, arcCost, ctx.Err()
}

// standIn returns a node with the same levels as v. Without a branch, it does
//
//	if g.plateau.Has(v) { v = g.representative }
func (g *gapSum) standIn(v uint32) uint32 {
	return v ^ (v^g.representative)&-uint32(g.plateau[v/64]>>(v%64)&1)
}

// emptyArcs sums capacity*max(fall, 0), which is the term of an empty arc in both sums.
func (g *gapSum) emptyArcs(block int) costs {
	out, first, second := &g.Rows[network.Outward], g.x[0], g.x[1]
	var twiceFirst, twiceSecond float64
	for u, last := g.NodeRange(block); u < last; {
		// A run of nodes on the plateau is taken as one row.
		next, onPlateau := u+1, g.plateau.Has(u)
		for onPlateau && next < last && g.plateau.Has(next) {
			next++
		}
		for at, end := out.Offsets[u], out.Offsets[next]; at < end; at = network.NextWord(at) {
			m := out.Selected(network.WithoutFlow, block, at, end)
			if onPlateau {
				m &= g.offPlateau(out.Neighbors[at:min(end, network.NextWord(at))])
			}
			for ; m != 0; m = m.Rest() {
				v, weight := g.standIn(out.Neighbors[at+m.First()]), out.Weight(at+m.First())
				a, b := first[u]-first[v], second[u]-second[v]
				twiceFirst += weight * (a + math.Abs(a))
				twiceSecond += weight * (b + math.Abs(b))
			}
		}
		u = next
	}
	sums := [2]float64{twiceFirst / 2, twiceSecond / 2}
	return costs{gap: sums, arcs: sums}
}

// offPlateau selects those of up to 32 arcs whose ends are not on the plateau.
func (g *gapSum) offPlateau(ends []uint32) (m network.ArcMask) {
	plateau := g.plateau
	for i := len(ends) - 1; i >= 0; i-- {
		v := ends[i]
		m = m<<2 | network.ArcMask(^plateau[v/64]>>(v%64)&1)
	}
	return m
}

// addArcsWithFlow also adds up the outflows. It takes the arcs in batches, as an atomic
// operation waits for all cache misses before it.
func (g *gapSum) addArcsWithFlow(block int, c *costs) {
	const batchArcs = 128
	type carried struct {
		from, to     uint32
		weight, real float64
		flow         int64
	}
	batch := make([]carried, 0, batchArcs)
	flush := func() {
		for i, x := range g.x {
			for _, a := range batch {
				fall := x[a.from] - x[g.standIn(a.to)]
				twiceDown, twiceUp := math.Abs(fall)+fall, math.Abs(fall)-fall
				c.gap[i] += (twiceDown*(a.weight-a.real) + twiceUp*a.real) / 2
				c.arcs[i] += twiceDown * a.weight / 2
			}
		}
		for _, a := range batch {
			atomic.AddInt64(&g.outflow[a.from], a.flow)
			if !g.IsGhost(a.to) {
				atomic.AddInt64(&g.outflow[a.to], -a.flow)
			}
		}
		batch = batch[:0]
	}
	// The rows of a block are consecutive, so one loop covers them.
	out := &g.Rows[network.Outward]
	u, last := g.NodeRange(block)
	for at, end := out.Offsets[u], out.Offsets[last]; at < end; at = network.NextWord(at) {
		for m := out.Selected(network.WithFlow, block, at, end); m != 0; m = m.Rest() {
			arc := at + m.First()
			for out.Offsets[u+1] <= arc {
				u++
			}
			weight, flow := out.Weight(arc), g.Flow(network.Outward, block, arc)
			batch = append(batch, carried{u, out.Neighbors[arc], weight, min(g.Scale.Real(flow), weight), flow})
			if len(batch) == batchArcs {
				flush()
			}
		}
	}
	flush()
}

// addInflowFromGhosts completes the outflows of a block's nodes.
func (g *gapSum) addInflowFromGhosts(block int) {
	in := &g.Rows[network.Inward]
	for u, end := g.NodeRange(block); u < end; u++ {
		for arc := g.FirstGhost(network.Inward, u); arc < in.Offsets[u+1]; arc++ {
			g.outflow[u] -= g.Flow(network.Inward, block, arc)
		}
	}
}

func (g *gapSum) addNodes(block int, c *costs) {
	for u, end := g.NodeRange(block); u < end; u++ {
		constant, slope := g.Supply(u)
		left := constant - g.Scale.Real(g.outflow[u])
		if left == 0 && slope == 0 {
			continue
		}
		for i, x := range g.x {
			c.gap[i] += g.problem.NodeGap(left, slope, x[u])
		}
	}
}

// NodeGap returns how far slope*x*x/2 - supply*x is above its least value in the range.
func (p *Problem) NodeGap(supply, slope, x float64) float64 {
	best := p.From
	if slope > 0 {
		best = min(max(supply/slope, p.From), p.To)
	} else if supply > 0 {
		best = p.To
	}
	return math.Abs((x - best) * (slope*(x+best)/2 - supply))
}

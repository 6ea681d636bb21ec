package markov

import (
	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// sendWithin sends a share along the inner arcs of a row, which is that of node u, into the flow.
func (a *arranged) sendWithin(flow []vec.Total, row, u int, share float64) {
	lo, hi := a.innerAt[row], a.innerAt[row+1]
	if !a.weighted {
		for _, distance := range a.inner[lo:hi] {
			flow[u+int(distance)].Add(share)
		}
		return
	}
	for arc := lo; arc < hi; arc++ {
		flow[u+int(a.inner[arc])].Add(share * a.innerWeights[arc])
	}
}

// batchArcs is the number of outer arcs that are followed at a time.
const batchArcs = 1024

// batch holds what some outer arcs bring to their targets. Nearly every target is a cache
// miss, and listing them first allows them to be prefetched.
type batch struct {
	count   int
	targets [batchArcs]uint32
	amounts [batchArcs]float64
}

// send adds to the batch what the shares of some rows send along their outer arcs into one zone.
// It flushes the batch whenever that is full.
func (b *batch) send(flow []vec.Total, a *arranged, zone int, shares []float64) {
	for _, r := range a.routes[zone] {
		share := shares[r.row]
		for arc := r.lo; share != 0 && arc < r.hi; {
			count := min(int(r.hi-arc), batchArcs-b.count)
			targets, amounts := b.targets[b.count:][:count], b.amounts[b.count:][:count]
			for i, v := range a.outer[arc:][:count] {
				targets[i], amounts[i] = v, share
			}
			if a.weighted {
				floats.Mul(amounts, a.outerWeights[arc:][:count])
			}
			arc += uint32(count)
			b.count += count
			if b.count == batchArcs {
				b.flush(flow)
			}
		}
	}
}

// flush adds the batch to the flow, and empties it. The sums are compensated, or rounding at a
// node with millions of arcs would exceed any useful tolerance.
func (b *batch) flush(flow []vec.Total) {
	amounts := b.amounts[:]
	for part := range mem.Parts(flow, b.targets[:b.count:b.count]) {
		for i, amount := range amounts[:len(part)] {
			flow[part[i]].Add(amount)
		}
		amounts = amounts[len(part):]
	}
	b.count = 0
}

// inflow adds up the shares of all the neighbours in a row, which is that of node u.
func (a *arranged) inflow(shares []float64, row, u int) float64 {
	sum := a.innerInflow(shares, u, a.innerAt[row], a.innerAt[row+1])
	if lo, hi := a.outerAt[row], a.outerAt[row+1]; lo < hi {
		outer := Chain{in: csr.Adjacency{Neighbors: a.outer, Weights: a.outerWeights}, shares: shares}
		sum += outer.inflow(int64(lo), int64(hi))
	}
	return sum
}

// innerInflow is [Chain.inflow] on the inner arcs [lo, hi) of the node whose share is shares[u].
func (a *arranged) innerInflow(shares []float64, u int, lo, hi uint32) (sum float64) {
	switch {
	case hi-lo > runLength:
		mid := lo + (hi-lo)/2
		return a.innerInflow(shares, u, lo, mid) + a.innerInflow(shares, u, mid, hi)
	case a.weighted:
		for arc := lo; arc < hi; arc++ {
			sum += a.innerWeights[arc] * shares[u+int(a.inner[arc])]
		}
	default:
		for _, distance := range a.inner[lo:hi] {
			sum += shares[u+int(distance)]
		}
	}
	return sum
}

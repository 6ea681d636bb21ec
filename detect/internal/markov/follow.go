package markov

import (
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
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

// sendInto sends the share of each row along its outer arcs into one zone of the flow. The
// sums are compensated, or rounding at a node with millions of arcs would exceed any useful
// tolerance.
func (a *arranged) sendInto(flow []vec.Total, zone int, shares []float64) {
	for _, r := range a.routes[zone] {
		share := shares[r.row]
		switch {
		case share == 0:
		case a.weighted:
			for arc := r.lo; arc < r.hi; arc++ {
				flow[a.outer[arc]].Add(share * a.outerWeights[arc])
			}
		default:
			for _, v := range a.outer[r.lo:r.hi] {
				flow[v].Add(share)
			}
		}
	}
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

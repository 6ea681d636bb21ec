package markov

import (
	"context"
	"math/bits"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

const (
	// dropTolerance is the rate, relative to an average arc of the node, below which a
	// rate is dropped.
	dropTolerance = 1e-3
	// For each of its arcs, and for spareArcs more, a node may keep fillPerArc
	// rates to later nodes and do workPerArc units of work to find them. A rate
	// that is passed on costs one unit, and an earlier node pivotWork more.
	spareArcs  = 32
	fillPerArc = 2
	workPerArc = 64
	pivotWork  = 16
	// leak is a loss added at every node. It bounds the inverse of the factors,
	// which would overflow on a long chain that drifts away from its last node.
	leak = 1e-8
	// minPivot limits how much the factors inflate a closed group at its last
	// node, and with it the rounding in the residual.
	minPivot = 1e-3
	// pollNodes is the number of nodes between checks of the context.
	pollNodes = 1 << 10
)

// Factors is an incomplete LU factorisation of I − P.
//
// A rate is the probability of a step. Nodes are eliminated one by one, those with few
// arcs first, and the walks through them become direct rates:
//
//	for each node u
//		for each earlier node k with a rate from u, in order
//			rate(u, v) += rate(u, k) · rate(k, v) / pivot(k), for each v after k
//		drop the small rates from u to later nodes, and add them to loss(u)
//		pivot(u) = loss(u) + Σ rate(u, v), over the later nodes v
//
// A pivot is the sum of the rates at which
// a walker leaves, so nothing is subtracted (Grassmann, Taksar and Heyman,
// "Regenerative analysis and steady state distributions for Markov chains"). Long
// chains of pages and other sparse, slowly draining groups, which stall a Krylov
// method on a crawl, are eliminated almost exactly.
//
// A dropped rate counts as lost. The factors therefore exceed I − P by a matrix
// without negative entries, and are always invertible.
type Factors struct {
	position []uint32  // of each node in the order of elimination; all else is in that order
	pivots   []float64 // the total rate of leaving a node, to later nodes or as a loss
	losses   []float64 // the part of that which is lost
	exits    columns   // the lower factor: the rates to later nodes
	visits   columns   // the upper factor: the expected visits to earlier nodes on the way
	scratch  []float64
}

// FactorBytes estimates the memory that Factor needs for a crawl.
func FactorBytes(out csr.Adjacency) int64 { return 64*int64(out.Nodes()) + 48*out.Arcs() }

// Factor factors the walk with the given outgoing arcs, on one thread and in time
// nearly linear in their number.
func Factor(ctx context.Context, out csr.Adjacency) (*Factors, error) {
	n := out.Nodes()
	f := &Factors{
		position: mem.Make[uint32](n), pivots: make([]float64, n), losses: make([]float64, n), scratch: mem.Make[float64](n),
	}
	order := eliminationOrder(out)
	for i, u := range order {
		f.position[u] = uint32(i)
	}
	f.exits.end()
	f.visits.end()
	r := elimination{Factors: f, rates: f.scratch}
	for i, u := range order {
		if i%pollNodes == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		r.eliminate(out, u)
	}
	return f, nil
}

// eliminationOrder sorts the nodes by the binary magnitude of the product of their
// degrees, which bounds the rates that eliminating them first would create. Ties keep
// their order, as a chain of pages is best eliminated from one end.
func eliminationOrder(out csr.Adjacency) []uint32 {
	keys := make([]uint32, out.Nodes())
	for _, v := range out.Neighbors {
		keys[v]++
	}
	var next [66]int
	for u, in := range keys {
		keys[u] = uint32(bits.Len64(uint64(in) * uint64(out.Degree(uint32(u)))))
		next[keys[u]+1]++
	}
	for key := 1; key < len(next); key++ {
		next[key] += next[key-1]
	}
	order := make([]uint32, len(keys))
	for u, key := range keys {
		order[next[key]] = uint32(u)
		next[key]++
	}
	return order
}

// elimination is the work on one node. Between nodes every rate is zero.
type elimination struct {
	*Factors
	at      uint32    // the node's position
	rates   []float64 // from it to every position
	earlier minHeap   // the positions before it that have a rate
	later   []uint32  // and the others
	sorted  []float64 // scratch space of keepLater
}

func (r *elimination) add(to uint32, rate float64) {
	switch {
	case r.rates[to] != 0 || rate == 0:
	case to < r.at:
		r.earlier.push(to)
	default:
		r.later = append(r.later, to)
	}
	r.rates[to] += rate
}

func (r *elimination) eliminate(out csr.Adjacency, u uint32) {
	r.at, r.later = r.position[u], r.later[:0]
	strength, degree := out.Strength(u), out.Degree(u)
	for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
		r.add(r.position[out.Neighbors[arc]], out.Weight(arc)/strength)
	}
	lost := leak + r.passEarlier(degree)
	r.rates[r.at] = 0 // a walk back to the node itself is not an exit
	kept, dropped := r.keepLater(degree, lost)
	lost += dropped
	switch {
	case degree == 0:
		lost = 1
	case kept == 0:
		lost = max(lost, minPivot)
	}
	r.pivots[r.at], r.losses[r.at] = kept+lost, lost
}

// passEarlier passes the rates to earlier nodes on through their exits, in order,
// and returns what is lost on the way.
func (r *elimination) passEarlier(degree int) (lost float64) {
	average, work := 1/float64(degree), workPerArc*(degree+spareArcs)
	for len(r.earlier) > 0 {
		k := r.earlier.pop()
		rate := r.rates[k]
		r.rates[k] = 0
		visits := rate / r.pivots[k]
		exits, rates := r.exits.column(int(k))
		if cost := pivotWork + len(exits); rate < dropTolerance*average || cost > work {
			lost += rate
			if rate >= average/2 { // keep a large entry, as Gauss-Seidel would
				r.visits.add(k, visits)
			}
			continue
		}
		work -= pivotWork + len(exits)
		r.visits.add(k, visits)
		lost += visits * r.losses[k]
		for i, to := range exits {
			r.add(to, visits*rates[i])
		}
	}
	r.visits.end()
	return lost
}

// keepLater stores the largest rates to later nodes as the node's exits.
func (r *elimination) keepLater(degree int, lost float64) (kept, dropped float64) {
	leaving := lost
	r.sorted = r.sorted[:0]
	for _, to := range r.later {
		leaving += r.rates[to]
		r.sorted = append(r.sorted, r.rates[to])
	}
	limit := fillPerArc * (degree + spareArcs)
	least := dropTolerance * leaving / float64(max(degree, 1))
	if len(r.sorted) > limit {
		slices.Sort(r.sorted)
		least = max(least, r.sorted[len(r.sorted)-limit-1])
	}
	for _, to := range r.later {
		if rate := r.rates[to]; rate > least {
			r.exits.add(to, rate)
			kept += rate
		} else {
			dropped += rate
		}
		r.rates[to] = 0
	}
	r.exits.end()
	return kept, dropped
}

// Solve applies the inverse of the factors. It is not safe for concurrent use.
func (f *Factors) Solve(ctx context.Context, dst, x []float64) error {
	y := f.scratch
	for u, i := range f.position {
		y[i] = x[u]
	}
	for i := 0; i < len(y) && (i%pollNodes != 0 || ctx.Err() == nil); i++ {
		y[i] /= f.pivots[i]
		f.exits.addTo(y, y[i], i)
	}
	for i := len(y) - 1; i >= 0 && (i%pollNodes != 0 || ctx.Err() == nil); i-- {
		f.visits.addTo(y, y[i], i)
	}
	for u, i := range f.position {
		dst[u] = y[i]
	}
	return ctx.Err()
}

package markov

import (
	"math/bits"

	"github.com/linkwinnow/linkwinnow/internal/par"
)

// bins is the most ranges of nodes by which an outbox is sorted. Each is delivered by
// one thread.
const bins = 256

// outbox is what a block has for the rest of the graph, until its wave ends.
type outbox struct {
	// Along the arcs: an amount for the target of each arc that leaves the block. Those
	// of bin b are in [ends[b-1], ends[b]), and those of bin 0 come first.
	targets []uint32
	amounts []float64
	ends    [bins]int

	// Against the arcs: the new shares of the busy nodes, or if those are nil, of the
	// nodes from first on.
	busy   []uint32
	first  uint32
	shares []float64

	block    int     // whose outbox it is
	released int64   // the bytes of the busy rows that it had before
	change   float64 // the L1 distance by which a sweep moved the scores of the block
}

// post fills the outbox with what the shares of a block send along the arcs that leave
// it, in a graph of so many nodes. It is a counting sort by bin.
func (o *outbox) post(w *blockWorker, nodes int) {
	shift := uint(bits.Len(uint((nodes-1)/bins))) % 32 // the remainder only spares the compiler a test
	offsets, neighbors, weights := w.rows.Offsets, w.rows.Neighbors, w.rows.Weights

	// List the arcs that leave, with their rows. In a crawl most rows have none.
	w.outer = w.outer[:0]
	for u, inner := range w.inner {
		if w.shares[u] == 0 {
			continue
		}
		if lo := offsets[u]; lo < inner.lo {
			w.outer = append(w.outer, sending{span{lo, inner.lo}, w.shares[u]})
		}
		if hi := offsets[u+1]; inner.hi < hi {
			w.outer = append(w.outer, sending{span{inner.hi, hi}, w.shares[u]})
		}
	}
	next := &o.ends // each moves from the start of its bin to the end
	clear(next[:])
	for _, arcs := range w.outer {
		for _, v := range neighbors[arcs.lo:arcs.hi] {
			next[v>>shift%bins]++
		}
	}
	count := par.Prefix(1, next[:])
	o.targets, o.amounts = sized(o.targets, count), sized(o.amounts, count)
	targets, amounts := o.targets, o.amounts
	for _, arcs := range w.outer {
		for arc := arcs.lo; arc < arcs.hi; arc++ {
			v := neighbors[arc]
			at := &next[v>>shift%bins]
			targets[*at], amounts[*at] = v, arcs.share
			if weights != nil {
				amounts[*at] *= weights[arc]
			}
			*at++
		}
	}
}

// sending is some arcs out of one node, and what it sends along an arc of weight 1.
type sending struct {
	span
	share float64
}

// deliver adds the amounts in the outboxes of a wave to the flow. The sums are
// compensated, or rounding at a node with millions of arcs would exceed any useful
// tolerance.
func (c *Streamed) deliver(wave []outbox) {
	par.Each(c.threads, bins, func(_, bin int) {
		flow := c.flow
		for i := range wave {
			o, start := &wave[i], 0
			if bin > 0 {
				start = o.ends[bin-1]
			}
			amounts := o.amounts[start:o.ends[bin]]
			for j, v := range o.targets[start:o.ends[bin]] {
				flow[v].Add(amounts[j])
			}
		}
	})
}

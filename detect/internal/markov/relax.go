package markov

import (
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// sweeps is how often a block is swept each time that it is decoded.
	sweeps = 3
	// negligible is the share of a block's mean residual, for each arc, that is not worth pushing.
	negligible = 0.1
)

// Jumps is the right side b of a walk's equation.
type Jumps struct {
	Restart     []float64
	Scale, Each float64
}

// at returns entry u of b.
func (b Jumps) at(u uint32) float64 { return b.Scale*b.Restart[u] + b.Each }

// Relax moves x towards the solution of (I − damping·P) x = b by one pass of block
// Gauss-Seidel, and returns the L1 distance that the pass moved it. The vector must be
// that of the last product or of the last call.
//
// Decoding a block costs more than using it, so each is swept several times over the
// arcs within it, and its busy rows are kept for more sweeps after the pass. The blocks
// come in a new pseudo-random order each time, the same in every run: under a fixed
// order, mass that circles against it moves one block a pass.
func (c *Streamed) Relax(ctx context.Context, damping float64, x []float64, b Jumps) (change float64, err error) {
	c.shuffle()
	relax, commit := c.relaxByPushing, c.deliver
	if c.backward {
		relax, commit = c.relaxByPulling, c.publish
	}
	err = c.pass(ctx, func(w *blockWorker, out *outbox) {
		for row := range w.residual {
			w.residual[row] = b.at(w.first + uint32(row))
		}
		clear(w.step)
		w.findInner()
		relax(w, out, damping, own(w, x))
		out.change = vec.AbsSum(w.step)
		out.block, out.released = w.block, c.busy[w.block].bytes
		c.busy[w.block].choose(w, c.busyClass)
	}, func(wave []outbox) {
		commit(wave)
		for i := range wave {
			change += wave[i].change
			c.admit(&wave[i])
		}
	})
	if err != nil {
		return 0, err
	}
	c.busyClass = c.nextBusyClass()
	return change, c.relaxBusy(ctx, damping, x, b, commit)
}

func (c *Streamed) shuffle() {
	c.shuffler.Shuffle(len(c.order), func(i, j int) { c.order[i], c.order[j] = c.order[j], c.order[i] })
}

// relaxByPushing relaxes a block along the arcs, given its scores, and its part of b as
// the residual. A node adds its residual to its score, and passes it on to those of its
// neighbours.
func (c *Streamed) relaxByPushing(w *blockWorker, out *outbox, damping float64, x []float64) {
	flow, residual, step := own(w, c.flow), w.residual, w.step
	w.invertStrengths()
	for u, score := range x {
		residual[u] += damping*flow[u].Value() - score
	}
	copy(w.shares, residual)
	before := w.shares

	// After the first sweep, most of the residual is on few nodes.
	least := negligible * vec.AbsSum(residual) / float64(len(x)+len(w.rows.Neighbors))
	for range sweeps {
		w.pushResidual(damping, least)
	}
	for u := range x {
		// The residual fell by the step, and rose by damping times the new flow.
		flow[u].Add((residual[u] - before[u] + step[u]) / damping)
		x[u] += step[u]
		w.shares[u] = step[u] * w.inverse[u]
	}
	out.post(w, len(c.flow))
}

// pushResidual is one sweep of relaxByPushing. It skips the nodes whose residual is at
// most least for each arc that it would take.
func (w *blockWorker) pushResidual(damping, least float64) {
	first, neighbors, weights := w.first, w.rows.Neighbors, w.rows.Weights
	residual := w.residual
	step, inverse := w.step[:len(residual)], w.inverse[:len(residual)]
	for u, arcs := range w.inner[:len(residual)] {
		r := residual[u]
		if math.Abs(r) <= least*float64(arcs.hi-arcs.lo) {
			continue
		}
		residual[u] = 0
		step[u] += r
		share := damping * r * inverse[u]
		if weights == nil {
			for _, v := range neighbors[arcs.lo:arcs.hi] {
				residual[v-first] += share
			}
			continue
		}
		for arc := arcs.lo; arc < arcs.hi; arc++ {
			residual[neighbors[arc]-first] += share * weights[arc]
		}
	}
}

// relaxByPulling is relaxByPushing against the arcs. A node's step is its residual, and
// what the steps of its neighbours in the block send it.
func (c *Streamed) relaxByPulling(w *blockWorker, out *outbox, damping float64, x []float64) {
	inverse, product := own(w, c.pulled.inverse), w.inverse
	c.pull(w, product, x, damping)
	vec.AddScaled(w.residual, -1, product)
	clear(w.shares)
	for range sweeps {
		for u, arcs := range w.inner {
			sum := 0.0
			for arc := arcs.lo; arc < arcs.hi; arc++ {
				sum += w.shares[w.rows.Neighbors[arc]-w.first] * w.rows.Weight(arc)
			}
			w.step[u] = w.residual[u] + damping*sum
			w.shares[u] = w.step[u] * inverse[u]
		}
	}
	out.busy, out.first, out.shares = nil, w.first, sized(out.shares, len(x))
	for u := range x {
		x[u] += w.step[u]
		out.shares[u] = x[u] * inverse[u]
	}
}

// publish makes the new shares in the outboxes of a wave known to the other blocks.
func (c *Streamed) publish(wave []outbox) {
	par.Each(c.threads, len(wave), func(_, i int) {
		o := &wave[i]
		if o.busy == nil {
			copy(c.pulled.shares[o.first:], o.shares)
		}
		for row, u := range o.busy {
			c.pulled.shares[u] = o.shares[row]
		}
	})
}

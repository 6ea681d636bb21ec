package markov

import (
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
)

const (
	// sweeps is how often a block is swept in each pass.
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
		w.residual, w.step = sized(w.residual, len(out.shares)), sized(w.step, len(out.shares))
		for row := range w.residual {
			w.residual[row] = b.at(out.rows.first + uint32(row))
		}
		clear(w.step)
		relax(w, out, damping, own(out.rows, x))
		out.change = vec.AbsSum(w.step)
		out.released = c.busy[out.block].bytes
		c.busy[out.block].choose(w, out.rows, c.busyClass)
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
	rows := out.rows
	flow, residual, step := own(rows, c.flow), w.residual, w.step
	for u, score := range x {
		residual[u] += damping*flow[u].Value() - score
	}
	copy(out.shares, residual)
	before := out.shares

	// After the first sweep, most of the residual is on few nodes.
	least := negligible * vec.AbsSum(residual) / float64(len(x)+len(rows.inner)+len(rows.outer))
	for range sweeps {
		w.pushResidual(rows, damping, least)
	}
	for u := range x {
		// The residual fell by the step, and rose by damping times the new flow.
		flow[u].Add((residual[u] - before[u] + step[u]) / damping)
		x[u] += step[u]
		out.shares[u] = step[u] * rows.inverse[u]
	}
}

// pushResidual is one sweep of relaxByPushing. It skips the nodes whose residual is at
// most least for each arc that it would take.
func (w *blockWorker) pushResidual(rows *arranged, damping, least float64) {
	residual, inner := w.residual, rows.inner
	step, inverse, ends := w.step[:len(residual)], rows.inverse[:len(residual)], rows.innerAt[1:][:len(residual)]
	var lo, hi uint32
	for u := range residual {
		lo, hi = hi, ends[u]
		r := residual[u]
		if math.Abs(r) <= least*float64(hi-lo) {
			continue
		}
		residual[u] = 0
		step[u] += r
		share := damping * r * inverse[u]
		if !rows.weighted {
			for _, distance := range inner[lo:hi] {
				residual[u+int(distance)] += share
			}
			continue
		}
		for arc := lo; arc < hi; arc++ {
			residual[u+int(inner[arc])] += share * rows.innerWeights[arc]
		}
	}
}

// relaxByPulling is relaxByPushing against the arcs. A node's step is its residual, and
// what the steps of its neighbours send it over the inner arcs.
func (c *Streamed) relaxByPulling(w *blockWorker, out *outbox, damping float64, x []float64) {
	rows, shares := out.rows, out.shares
	inverse, product := own(rows, c.pulled.inverse), shares
	c.pull(rows, product, x, damping)
	vec.AddScaled(w.residual, -1, product)
	clear(shares)
	for range sweeps {
		for u := range shares {
			w.step[u] = w.residual[u] + damping*rows.innerInflow(shares, u, rows.innerAt[u], rows.innerAt[u+1])
			shares[u] = w.step[u] * inverse[u]
		}
	}
	for u := range x {
		x[u] += w.step[u]
		shares[u] = x[u] * inverse[u]
	}
}

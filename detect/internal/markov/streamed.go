package markov

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// waveBlocks is the number of blocks in a wave for each thread.
const waveBlocks = 4

// Streamed is a Chain whose arcs stay in a .csrz file, and are decoded anew in each
// pass. It holds as many vectors as a Chain, and Relax adds BusyBytes a node. It is not
// safe for concurrent use.
//
// A pass takes the blocks in waves. The blocks of a wave are worked on in parallel, and
// what they have for the rest of the graph is held back until all are done. So no result
// depends on timing.
//
// The file has the arcs by source. A walk along them pushes each node's score to its
// neighbours, and one against them pulls from the neighbours as a Chain does.
type Streamed struct {
	nodes    int
	backward bool
	threads  int
	workers  []blockWorker
	outboxes []outbox // one for each block of a wave
	order    []int    // of the blocks in a pass
	shuffler *rand.Rand

	busy      []busyRows // one for each block
	busyClass int        // the least class of a row that the next pass keeps
	busyHeld  int64      // the bytes of all busy rows

	// The vector of the last product or sweep, as the next sweep needs it.
	flow   []vec.Total // along the arcs: P times it
	pulled Chain       // against them: its shares, and no arcs
}

// blockWorker is the block that one thread has decoded, and that thread's scratch space.
type blockWorker struct {
	reader     *csr.BlockReader
	block      int
	first, end uint32        // the range of the block's nodes
	rows       csr.Adjacency // of all those nodes, or of the busy ones

	inner    []span    // for each row, its arcs to nodes of the block
	outer    []sending // the other arcs
	chosen   []uint32  // the busy rows
	census   census    // of the blocks that it has relaxed in this pass
	inverse  []float64 // one over the weight out of each node, in the direction of the walk
	residual []float64
	step     []float64 // what a sweep adds to the scores
	shares   []float64 // what each node sends along an arc of weight 1
}

// span is a range of the arcs of a block.
type span struct{ lo, hi int64 }

// NewStreamed returns the chain on the arcs that a reader gives, and the total
// weight out of each node in the direction of the walk. That takes one pass.
func NewStreamed(ctx context.Context, arcs *csr.BlockReader, backward bool, threads int) (*Streamed, []float64, error) {
	n, workers := arcs.File.Nodes(), par.Workers(threads)
	c := &Streamed{
		nodes: n, backward: backward, busyClass: classes, threads: threads,
		workers: make([]blockWorker, workers), outboxes: make([]outbox, waveBlocks*workers),
		order: make([]int, arcs.File.Blocks()), shuffler: rand.New(rand.NewPCG(1, 1)),
		busy: make([]busyRows, arcs.File.Blocks()), flow: mem.Make[vec.Total](n),
	}
	for i := range c.workers {
		c.workers[i].reader = arcs.Clone()
	}
	for i := range c.order {
		c.order[i] = i
	}
	strengths := mem.Make[float64](n)
	if backward {
		return c, strengths, c.prepareToPull(ctx, strengths)
	}
	return c, strengths, c.pass(ctx, func(w *blockWorker, _ *outbox) {
		for u := range uint32(w.rows.Nodes()) {
			strengths[w.first+u] = w.rows.Strength(u)
		}
	}, func([]outbox) {})
}

// prepareToPull sets the weight into each node, which is its flow if every node has a
// share of 1. It then trades the flow for the vectors of a Chain.
func (c *Streamed) prepareToPull(ctx context.Context, strengths []float64) error {
	err := c.push(ctx, func(w *blockWorker) {
		for u := range w.shares {
			w.shares[u] = 1
		}
	})
	if err != nil {
		return err
	}
	par.Blocks(c.threads, len(strengths), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			strengths[u] = c.flow[u].Value()
		}
	})
	c.flow = nil
	mem.Dropped(16 * int64(len(strengths)))
	c.pulled = newWithoutArcs(len(strengths), func(u uint32) float64 { return strengths[u] }, c.threads)
	return nil
}

// pass calls work on every block, and after each wave calls commit with its outboxes.
func (c *Streamed) pass(ctx context.Context, work func(*blockWorker, *outbox), commit func(wave []outbox)) error {
	return c.inWaves(ctx, (*blockWorker).read, work, commit)
}

// inWaves is pass, given the function that fetches the rows of a block.
func (c *Streamed) inWaves(ctx context.Context, fetch func(*blockWorker, int) error, work func(*blockWorker, *outbox), commit func(wave []outbox)) error {
	for left := c.order; len(left) > 0; {
		wave := c.outboxes[:min(len(c.outboxes), len(left))]
		err := par.Try(ctx, c.threads, len(wave), func(worker, i int) error {
			w := &c.workers[worker]
			if err := fetch(w, left[i]); err != nil {
				return err
			}
			work(w, &wave[i])
			return nil
		})
		if err != nil {
			return err
		}
		commit(wave)
		left = left[len(wave):]
	}
	return nil
}

// read decodes a block.
func (w *blockWorker) read(block int) error {
	first, rows, err := w.reader.Read(block)
	if err == nil {
		w.hold(block, first, first+uint32(rows.Nodes()), rows)
	}
	return err
}

// hold takes up some rows of a block, and sizes the scratch space for them.
func (w *blockWorker) hold(block int, first, end uint32, rows csr.Adjacency) {
	w.block, w.first, w.end, w.rows = block, first, end, rows
	n := rows.Nodes()
	w.inner, w.inverse = sized(w.inner, n), sized(w.inverse, n)
	w.residual, w.step, w.shares = sized(w.residual, n), sized(w.step, n), sized(w.shares, n)
}

// own returns the part of a vector that belongs to the nodes of the block.
func own[T float64 | vec.Total](w *blockWorker, x []T) []T { return x[w.first:w.end] }

// Balance is [Chain.Balance]. A product takes one pass.
func (c *Streamed) Balance(damping float64) func(ctx context.Context, dst, x []float64) error {
	if c.backward {
		return func(ctx context.Context, dst, x []float64) error {
			c.pulled.share(x)
			return c.pass(ctx, func(w *blockWorker, _ *outbox) { c.pull(w, own(w, dst), own(w, x), damping) }, func([]outbox) {})
		}
	}
	return func(ctx context.Context, dst, x []float64) error {
		par.Blocks(c.threads, len(x), func(lo, hi int) { clear(c.flow[lo:hi]) })
		err := c.push(ctx, func(w *blockWorker) {
			w.invertStrengths()
			for u, score := range own(w, x) {
				w.shares[u] = score * w.inverse[u]
			}
		})
		par.Blocks(c.threads, len(x), func(lo, hi int) {
			for u := lo; u < hi; u++ {
				dst[u] = x[u] - damping*c.flow[u].Value()
			}
		})
		return err
	}
}

// pull is [Chain.pull] on a block. The vectors are those of its own nodes.
func (c *Streamed) pull(w *blockWorker, dst, x []float64, damping float64) {
	block := Chain{in: w.rows, bounds: []uint32{0, uint32(len(x))}, shares: c.pulled.shares}
	block.pull(dst, x, damping, 0, false)
}

// push sends the shares of every block, which a function sets, along the arcs into the flow.
func (c *Streamed) push(ctx context.Context, setShares func(*blockWorker)) error {
	return c.pass(ctx, func(w *blockWorker, out *outbox) {
		setShares(w)
		w.findInner()
		for row := range w.inner {
			w.sendWithin(c.flow, row)
		}
		out.post(w, len(c.flow))
	}, c.deliver)
}

// sendWithin sends the share of a row along its arcs within the block, into the flow.
func (w *blockWorker) sendWithin(flow []vec.Total, row int) {
	arcs, share := w.inner[row], w.shares[row]
	targets := w.rows.Neighbors[arcs.lo:arcs.hi]
	if w.rows.Weights == nil {
		for _, v := range targets {
			flow[v].Add(share)
		}
		return
	}
	for i, weight := range w.rows.Weights[arcs.lo:arcs.hi] {
		flow[targets[i]].Add(share * weight)
	}
}

// invertStrengths sets the inverses for a walk along the arcs.
func (w *blockWorker) invertStrengths() {
	for u := range w.inverse {
		strength := float64(w.rows.Offsets[u+1] - w.rows.Offsets[u])
		if w.rows.Weights != nil {
			strength = w.rows.Strength(uint32(u))
		}
		w.inverse[u] = 0
		if strength > 0 {
			w.inverse[u] = 1 / strength
		}
	}
}

// findInner finds the arcs within the block. Rows are sorted, so they are consecutive.
func (w *blockWorker) findInner() {
	offsets, neighbors := w.rows.Offsets, w.rows.Neighbors
	first, end := w.first, w.end
	for u := range w.inner {
		lo, hi := offsets[u], offsets[u+1]
		for lo < hi && neighbors[lo] < first {
			lo++
		}
		for lo < hi && neighbors[hi-1] >= end {
			hi--
		}
		w.inner[u] = span{lo, hi}
	}
}

// sized returns s with n items, in the same storage if that is large enough.
func sized[T uint32 | float64 | span](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

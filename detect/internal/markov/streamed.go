package markov

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// waveBlocks is the number of blocks in a wave for each thread.
const waveBlocks = 4

// Streamed is a Chain whose arcs stay in a .csrz file. It keeps the blocks for which it is
// given room, and decodes the others anew in each pass. No result depends on which those are.
// It holds as many vectors as a Chain, and Relax adds BusyBytes a node. It is not safe for
// concurrent use.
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

	kept []*arranged  // one for each block, or nil
	room atomic.Int64 // the bytes that are left to keep more

	busy      []busyRows // one for each block
	busyClass int        // the least class of a row that the next pass keeps
	busyHeld  int64      // the bytes of all busy rows

	// The vector of the last product or sweep, as the next sweep needs it.
	flow   []vec.Total // along the arcs: P times it
	pulled Chain       // against them: its shares, and no arcs
}

// blockWorker is the scratch space of one thread.
type blockWorker struct {
	reader  *csr.BlockReader
	decoded csr.Adjacency // the last block that it read

	batch batch // of the zone that it is delivering to

	chosen      arranged // the busy rows of a block
	chosenNodes []uint32
	census      census // of the blocks that it has relaxed in this pass
	residual    []float64
	step        []float64 // what a sweep adds to the scores
}

// NewStreamed returns the chain on the arcs that a reader gives, and the total weight out
// of each node in the direction of the walk. That takes one pass, of whose blocks it keeps
// as many as fit in room bytes.
func NewStreamed(ctx context.Context, arcs *csr.BlockReader, backward bool, room int64, threads int) (*Streamed, []float64, error) {
	if size := arcs.File.LargestBlock(); size > math.MaxUint32 {
		return nil, nil, fmt.Errorf("a block of the file has %d nodes and arcs, which is too many to stream; load the graph instead", size)
	}
	n, blocks, workers := arcs.File.Nodes(), arcs.File.Blocks(), par.Workers(threads)
	c := &Streamed{
		nodes: n, backward: backward, busyClass: classes, threads: threads,
		workers: make([]blockWorker, workers), outboxes: make([]outbox, waveBlocks*workers),
		order: make([]int, blocks), shuffler: rand.New(rand.NewPCG(1, 1)),
		kept: make([]*arranged, blocks), busy: make([]busyRows, blocks), flow: mem.Make[vec.Total](n),
	}
	c.room.Store(room)
	for i := range c.workers {
		c.workers[i] = blockWorker{reader: arcs.Clone(), chosen: newArranged(n, workers)}
	}
	for i := range c.outboxes {
		c.outboxes[i].storage = newArranged(n, workers)
	}
	for i := range c.order {
		c.order[i] = i
	}
	strengths := mem.Make[float64](n)
	if backward {
		return c, strengths, c.prepareToPull(ctx, strengths)
	}
	return c, strengths, c.pass(ctx, func(w *blockWorker, out *outbox) {
		for row := range uint32(w.decoded.Nodes()) { // the first pass decodes every block
			strengths[out.rows.first+row] = w.decoded.Strength(row)
		}
	}, func([]outbox) {})
}

// prepareToPull sets the weight into each node, which is its flow if every node has a
// share of 1. It then trades the flow for the vectors of a Chain.
func (c *Streamed) prepareToPull(ctx context.Context, strengths []float64) error {
	err := c.push(ctx, func(out *outbox) {
		for row := range out.shares {
			out.shares[row] = 1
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
	return c.inWaves(ctx, c.fetch, work, commit)
}

// inWaves is pass, given the function that fetches the rows of a block.
func (c *Streamed) inWaves(ctx context.Context, fetch func(*blockWorker, *outbox, int) error, work func(*blockWorker, *outbox), commit func(wave []outbox)) error {
	for left := c.order; len(left) > 0; {
		wave := c.outboxes[:min(len(c.outboxes), len(left))]
		err := par.Try(ctx, c.threads, len(wave), func(worker, i int) error {
			w := &c.workers[worker]
			if err := fetch(w, &wave[i], left[i]); err != nil {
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

// fetch puts all rows of a block in an outbox. It decodes them unless they were kept, and
// then keeps them if there is room.
func (c *Streamed) fetch(w *blockWorker, out *outbox, block int) error {
	rows := c.kept[block]
	if rows == nil {
		first, decoded, err := w.reader.Read(block)
		if err != nil {
			return err
		}
		w.decoded, rows = decoded, &out.storage
		rows.arrange(first, decoded)
		if c.room.Add(-rows.bytes()) >= 0 {
			c.kept[block] = rows.clone()
		} else {
			c.room.Add(rows.bytes())
		}
	}
	out.hold(block, rows, nil)
	return nil
}

// own returns the part of a vector that belongs to the nodes of a block.
func own[T float64 | vec.Total](rows *arranged, x []T) []T { return x[rows.first:rows.end] }

// Balance is [Chain.Balance]. A product takes one pass.
func (c *Streamed) Balance(damping float64) func(ctx context.Context, dst, x []float64) error {
	if c.backward {
		return func(ctx context.Context, dst, x []float64) error {
			c.pulled.share(x)
			return c.pass(ctx, func(_ *blockWorker, out *outbox) {
				c.pull(out.rows, own(out.rows, dst), own(out.rows, x), damping)
			}, func([]outbox) {})
		}
	}
	return func(ctx context.Context, dst, x []float64) error {
		par.Blocks(c.threads, len(x), func(lo, hi int) { clear(c.flow[lo:hi]) })
		err := c.push(ctx, func(out *outbox) {
			for row, score := range own(out.rows, x) {
				out.shares[row] = score * out.rows.inverse[row]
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
func (c *Streamed) pull(rows *arranged, dst, x []float64, damping float64) {
	for row, score := range x {
		dst[row] = score - damping*rows.inflow(c.pulled.shares, row, int(rows.first)+row)
	}
}

// push sends the shares of every block, which a function sets, along the arcs into the flow.
func (c *Streamed) push(ctx context.Context, setShares func(*outbox)) error {
	return c.pass(ctx, func(_ *blockWorker, out *outbox) {
		setShares(out)
		for row, share := range out.shares {
			out.rows.sendWithin(c.flow, row, int(out.rows.first)+row, share)
		}
	}, c.deliver)
}

package markov

import "github.com/linkwinnow/linkwinnow/internal/par"

// outbox holds the updates that one block has for the rest of the graph, until its wave ends.
type outbox struct {
	block   int
	rows    *arranged // all of the block's, or the busy ones
	nodes   []uint32  // of the busy rows, or nil
	storage arranged  // of rows that were decoded for this wave

	// shares has for each row what it sends along an arc of weight 1. Along the arcs that is
	// added to the flow, and against them it replaces the node's share.
	shares []float64

	released int64   // the bytes of the busy rows that the block had before
	change   float64 // the L1 distance by which a sweep moved the scores of the block
}

// hold assigns some rows of a block to the outbox, and sizes its shares for them.
func (o *outbox) hold(block int, rows *arranged, nodes []uint32) {
	o.block, o.rows, o.nodes, o.shares = block, rows, nodes, sized(o.shares, len(rows.inverse))
}

// deliver sends the shares in the outboxes of a wave along the outer arcs, into the flow.
func (c *Streamed) deliver(wave []outbox) {
	par.Each(c.threads, len(c.workers), func(worker, zone int) {
		b := &c.workers[worker].batch
		for i := range wave {
			if o := &wave[i]; len(o.shares) > 0 {
				b.send(c.flow, o.rows, zone, o.shares)
			}
		}
		b.flush(c.flow)
	})
}

// publish makes the new shares in the outboxes of a wave known to the other blocks.
func (c *Streamed) publish(wave []outbox) {
	par.Each(c.threads, len(wave), func(_, i int) {
		o := &wave[i]
		if o.nodes == nil {
			copy(c.pulled.shares[o.rows.first:], o.shares)
		}
		for row, u := range o.nodes {
			c.pulled.shares[u] = o.shares[row]
		}
	})
}

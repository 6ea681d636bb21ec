package markov

import (
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/internal/mem"
)

const (
	// BusyBytes is the most that the busy rows take, for each node of the graph.
	BusyBytes = 14
	// busyRowBytes is what a busy row takes beyond an arranged one.
	busyRowBytes = 8
	// busySweeps is how often the busy rows are swept after a pass.
	busySweeps = 6
	// classes is the number of binary exponents of a float64.
	classes = 1 << 11
)

// busyRows are the rows of a block whose scores moved the most in the last pass, relative to the
// memory that the rows take. In a crawl the error soon gathers on short cycles between
// blocks, which a pass goes round only once. Sweeping those alone needs no decoding.
type busyRows struct {
	nodes []uint32
	rows  arranged  // one for each of those
	moved []float32 // how far the sweeps since the pass have moved each score
	bytes int64
}

// census is the bytes of the rows in each class. A row's class is the binary exponent of
// its step for each byte that it takes.
type census [classes]int64

// choose keeps the rows of a block that has just been relaxed whose class is at least
// the given one. It adds all rows to the worker's census.
func (b *busyRows) choose(w *blockWorker, rows *arranged, least int) {
	// What the sweeps after the last pass did counts too, or they would hide their rows.
	for row, u := range b.nodes {
		w.step[u-rows.first] = math.Abs(w.step[u-rows.first]) + float64(b.moved[row])
	}
	w.chosen.reset(rows.first, rows.end, rows.weighted)
	w.chosenNodes = w.chosenNodes[:0]
	for row, step := range w.step {
		inner, outer := int64(rows.innerAt[row+1]-rows.innerAt[row]), int64(rows.outerAt[row+1]-rows.outerAt[row])
		if inner+outer == 0 || step == 0 {
			continue
		}
		bytes := busyRowBytes + rowBytes + innerBytes*inner + outerBytes*outer + routeBytes*min(outer, int64(len(rows.routes)))
		if rows.weighted {
			bytes += weightBytes * (inner + outer)
		}
		class := int(math.Float64bits(step/float64(bytes)) >> 52 % classes)
		w.census[class] += bytes
		if class >= least {
			w.chosen.add(rows, row)
			w.chosenNodes = append(w.chosenNodes, rows.first+uint32(row))
		}
	}
	// They are allocated anew, as storage that was reused would grow to the most of each kind.
	count := len(w.chosenNodes)
	*b = busyRows{
		nodes: exactCopy(w.chosenNodes), rows: *w.chosen.clone(), moved: make([]float32, count),
		bytes: busyRowBytes*int64(count) + w.chosen.bytes(),
	}
}

// busyRoom returns the bytes that all busy rows may take.
func (c *Streamed) busyRoom() int64 { return BusyBytes * int64(c.nodes) }

// admit counts the busy rows that a block has just chosen, and drops them if there is no room.
func (c *Streamed) admit(o *outbox) {
	busy := &c.busy[o.block]
	c.busyHeld -= o.released
	if c.busyHeld+busy.bytes > c.busyRoom() {
		*busy = busyRows{}
	}
	c.busyHeld += busy.bytes
}

// DropBusyRows frees the room of the busy rows, until the next call of Relax.
func (c *Streamed) DropBusyRows() {
	clear(c.busy)
	mem.Dropped(c.busyHeld)
	c.busyHeld = 0
}

// nextBusyClass returns the least class of the busy rows of the next pass, and clears the
// census of this one. It is one below the least that would have fitted, as steps shrink.
func (c *Streamed) nextBusyClass() int {
	least, room := classes, c.busyRoom()
	for least > 0 && room >= 0 {
		least--
		for i := range c.workers {
			room -= c.workers[i].census[least]
		}
	}
	for i := range c.workers {
		clear(c.workers[i].census[:])
	}
	return least
}

// relaxBusy is Relax on the busy rows alone.
func (c *Streamed) relaxBusy(ctx context.Context, damping float64, x []float64, b Jumps, commit func(wave []outbox)) error {
	fetch := func(_ *blockWorker, out *outbox, block int) error {
		busy := &c.busy[block]
		out.hold(block, &busy.rows, busy.nodes)
		return nil
	}
	sweep := c.pushBusy
	if c.backward {
		sweep = c.pullBusy
	}
	work := func(_ *blockWorker, out *outbox) { sweep(out, damping, x, b) }
	for range busySweeps {
		c.shuffle()
		if err := c.inWaves(ctx, fetch, work, commit); err != nil {
			return err
		}
	}
	return nil
}

// pushBusy sweeps the busy rows of a block along the arcs.
func (c *Streamed) pushBusy(out *outbox, damping float64, x []float64, b Jumps) {
	busy := &c.busy[out.block]
	for row, u := range busy.nodes {
		step := b.at(u) + damping*c.flow[u].Value() - x[u]
		x[u] += step
		busy.moved[row] += float32(math.Abs(step))
		out.shares[row] = step * busy.rows.inverse[row]
		busy.rows.sendWithin(c.flow, row, int(u), out.shares[row])
	}
}

// pullBusy is pushBusy against the arcs.
func (c *Streamed) pullBusy(out *outbox, damping float64, x []float64, b Jumps) {
	busy := &c.busy[out.block]
	for row, u := range busy.nodes {
		score := b.at(u) + damping*busy.rows.inflow(c.pulled.shares, row, int(u))
		busy.moved[row] += float32(math.Abs(score - x[u]))
		x[u] = score
		out.shares[row] = score * c.pulled.inverse[u]
	}
}

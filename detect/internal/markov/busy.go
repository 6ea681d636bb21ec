package markov

import (
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
)

const (
	// BusyBytes is the most that the busy rows take, for each node of the graph.
	BusyBytes = 7
	// busySweeps is how often the busy rows are swept after a pass.
	busySweeps = 6
	// classes is the number of binary exponents of a float64.
	classes = 1 << 11
)

// busyRows are the rows of a block whose scores its last pass moved the most, for the
// memory that they take. In a crawl the error soon gathers on short cycles between
// blocks, which a pass goes round only once. Sweeping those alone needs no decoding.
type busyRows struct {
	first, end uint32 // the range of the block's nodes
	nodes      []uint32
	rows       csr.Adjacency // one for each of those
	moved      []float32     // how far the sweeps since the pass have moved each score
	bytes      int64
}

// census is the bytes of the rows in each class. A row's class is the binary exponent of
// its step for each byte that it takes.
type census [classes]int64

// choose keeps the rows of a block that has just been relaxed whose class is at least
// the given one. It adds all rows to the worker's census.
func (b *busyRows) choose(w *blockWorker, least int) {
	const rowBytes = 16
	offsets, arcBytes := w.rows.Offsets, int64(4)
	if w.rows.Weights != nil {
		arcBytes += 8
	}
	// What the sweeps after the last pass did counts too, or they would hide their rows.
	for row, u := range b.nodes {
		w.step[u-w.first] = math.Abs(w.step[u-w.first]) + float64(b.moved[row])
	}
	w.chosen = w.chosen[:0]
	var chosenArcs int64
	for row, step := range w.step {
		arcs := offsets[row+1] - offsets[row]
		if arcs == 0 || step == 0 {
			continue
		}
		bytes := rowBytes + arcBytes*arcs
		class := int(math.Float64bits(step/float64(bytes)) >> 52 % classes)
		w.census[class] += bytes
		if class >= least {
			w.chosen = append(w.chosen, uint32(row))
			chosenArcs += arcs
		}
	}
	b.copy(w, chosenArcs)
	b.bytes = rowBytes*int64(len(w.chosen)) + arcBytes*chosenArcs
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

// copy sets b to the chosen rows of a block, which have so many arcs. It allocates them
// anew, as storage that was reused would grow to the most of each kind.
func (b *busyRows) copy(w *blockWorker, arcs int64) {
	*b = busyRows{first: w.first, end: w.end, nodes: make([]uint32, len(w.chosen)), moved: make([]float32, len(w.chosen))}
	b.rows = csr.Adjacency{Offsets: make([]int64, len(w.chosen)+1), Neighbors: make([]uint32, 0, arcs)}
	if w.rows.Weights != nil {
		b.rows.Weights = make([]float64, 0, arcs)
	}
	for i, row := range w.chosen {
		lo, hi := w.rows.Offsets[row], w.rows.Offsets[row+1]
		b.nodes[i] = w.first + row
		b.rows.Neighbors = append(b.rows.Neighbors, w.rows.Neighbors[lo:hi]...)
		if w.rows.Weights != nil {
			b.rows.Weights = append(b.rows.Weights, w.rows.Weights[lo:hi]...)
		}
		b.rows.Offsets[i+1] = int64(len(b.rows.Neighbors))
	}
}

// relaxBusy is Relax on the busy rows alone.
func (c *Streamed) relaxBusy(ctx context.Context, damping float64, x []float64, b Jumps, commit func(wave []outbox)) error {
	fetch := func(w *blockWorker, block int) error {
		busy := &c.busy[block]
		w.hold(block, busy.first, busy.end, busy.rows)
		return nil
	}
	sweep := c.pushBusy
	if c.backward {
		sweep = c.pullBusy
	}
	work := func(w *blockWorker, out *outbox) { sweep(w, out, damping, x, b) }
	for range busySweeps {
		c.shuffle()
		if err := c.inWaves(ctx, fetch, work, commit); err != nil {
			return err
		}
	}
	return nil
}

// pushBusy sweeps the busy rows of a block along the arcs.
func (c *Streamed) pushBusy(w *blockWorker, out *outbox, damping float64, x []float64, b Jumps) {
	w.findInner()
	w.invertStrengths()
	busy := &c.busy[w.block]
	for row, u := range busy.nodes {
		step := b.at(u) + damping*c.flow[u].Value() - x[u]
		x[u] += step
		busy.moved[row] += float32(math.Abs(step))
		w.shares[row] = step * w.inverse[row]
		w.sendWithin(c.flow, row)
	}
	out.post(w, len(c.flow))
}

// pullBusy is pushBusy against the arcs.
func (c *Streamed) pullBusy(w *blockWorker, out *outbox, damping float64, x []float64, b Jumps) {
	busy, block := &c.busy[w.block], Chain{in: w.rows, shares: c.pulled.shares}
	out.busy, out.shares = busy.nodes, sized(out.shares, len(busy.nodes))
	for row, u := range busy.nodes {
		score := b.at(u) + damping*block.inflow(w.rows.Offsets[row], w.rows.Offsets[row+1])
		busy.moved[row] += float32(math.Abs(score - x[u]))
		x[u] = score
		out.shares[row] = score * c.pulled.inverse[u]
	}
}

package bv

import (
	"bufio"
	"errors"
	"io"

	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// ErrMalformed is wrapped by the errors about the content of a graph file.
var ErrMalformed = errors.New("the graph does not decode")

// Decoder reads the lists of successors in the order of their nodes.
type Decoder struct {
	params Params
	bits   bitReader
	node   uint64
	arcs   uint64
	recent [][]uint32 // the list of node x is at x modulo the length

	copied, runs, residuals, merged []uint32 // the parts of the current list
	unreserved                      int64    // the bytes allocated since memory was last checked
}

// NewDecoder returns a Decoder of a .graph file, whose nodes must fit in 32 bits.
func NewDecoder(graph io.Reader, params Params) *Decoder {
	return &Decoder{
		params: params,
		bits:   bitReader{src: bufio.NewReader(graph), littleEndian: params.littleEndian},
		recent: make([][]uint32, params.window+1),
	}
}

// Missing returns how many of the arcs that Params promises have not been decoded.
func (d *Decoder) Missing() uint64 { return d.params.Arcs - d.arcs }

// Next returns the successors of the next node, ascending. They last until the next call.
func (d *Decoder) Next() ([]uint32, error) {
	list := &d.recent[d.node%uint64(len(d.recent))]
	*list = (*list)[:0]
	degree := d.bits.read(d.params.degrees)
	if degree > min(d.params.Nodes, d.Missing()) {
		d.bits.fail("it has more arcs than the properties allow")
	}
	d.reserve(int64(degree) - int64(cap(*list)))
	if degree > 0 && d.bits.err == nil {
		d.copyBlocks(degree)
		d.readRuns(degree - uint64(len(d.copied)))
		d.readResiduals(degree - uint64(len(d.copied)+len(d.runs)))
		d.merged = d.merge(d.merged[:0], d.copied, d.runs)
		*list = d.merge(*list, d.merged, d.residuals)
	}
	d.node++
	d.arcs += uint64(len(*list))
	return *list, d.bits.err
}

// reserve asks for the memory by which a list and its parts grow. A few bits
// can stand for a list of all the nodes, and the window holds many lists.
func (d *Decoder) reserve(more int64) {
	const bytesEach, step = 24, 16 << 20
	d.unreserved += bytesEach * max(more, 0)
	if d.unreserved >= step && d.bits.err == nil {
		d.bits.err, d.unreserved = mem.Check("decoding the graph", d.unreserved), 0
	}
}

// near reads a node as a signed distance from the current one. One below 0 wraps to a huge number.
func (d *Decoder) near(c code) uint64 {
	v := d.bits.read(c)
	return d.node + (v>>1 ^ -(v & 1))
}

// copyBlocks takes at most so many successors from an earlier list, by blocks
// that are copied and skipped in turn.
func (d *Decoder) copyBlocks(most uint64) {
	d.copied = d.copied[:0]
	if d.params.window == 0 {
		return
	}
	back := d.bits.read(d.params.references)
	if back > min(d.params.window, d.node) {
		d.bits.fail("a list refers to one outside the window")
	}
	if back == 0 || d.bits.err != nil {
		return
	}
	model := d.recent[(d.node-back)%uint64(len(d.recent))]
	blocks := d.bits.read(d.params.blockCounts)
	for block := range blocks {
		length := d.bits.read(d.params.blocks) + min(block, 1)
		if length > uint64(len(model)) {
			d.bits.fail("a block runs past the list that it copies")
			return
		}
		if block%2 == 0 {
			d.copied = append(d.copied, model[:length]...)
		}
		model = model[length:]
	}
	if blocks%2 == 0 {
		d.copied = append(d.copied, model...)
	}
	if uint64(len(d.copied)) > most {
		d.bits.fail("a list copies more than its length")
		d.copied = d.copied[:0]
	}
}

// readRuns takes at most so many successors from intervals of consecutive nodes.
func (d *Decoder) readRuns(most uint64) {
	d.runs = d.runs[:0]
	if most == 0 || d.params.minInterval == 0 {
		return
	}
	var start, end uint64
	for run := range d.bits.read(d.params.intervals) {
		if run == 0 {
			start = d.near(d.params.intervals)
		} else {
			start = end + 1 + d.bits.read(d.params.intervals)
		}
		length := d.bits.read(d.params.intervals) + d.params.minInterval
		end = start + length
		if start >= d.params.Nodes || end > d.params.Nodes || length > most-uint64(len(d.runs)) {
			d.bits.fail("an interval runs past the nodes or the list")
		}
		if d.bits.err != nil {
			return
		}
		for v := start; v < end; v++ {
			d.runs = append(d.runs, uint32(v))
		}
	}
}

// readResiduals takes the remaining successors from their gaps.
func (d *Decoder) readResiduals(count uint64) {
	d.residuals = d.residuals[:0]
	for v := uint64(0); uint64(len(d.residuals)) < count && d.bits.err == nil; {
		if len(d.residuals) == 0 {
			v = d.near(d.params.residuals)
		} else {
			v += 1 + d.bits.read(d.params.residuals)
		}
		if v >= d.params.Nodes {
			d.bits.fail("a successor is not a node")
		}
		d.residuals = append(d.residuals, uint32(v))
	}
}

// merge appends the union of two ascending lists, which must share no node.
func (d *Decoder) merge(dst, a, b []uint32) []uint32 {
	for len(a) > 0 && len(b) > 0 {
		if a[0] > b[0] {
			a, b = b, a
		} else if a[0] == b[0] {
			d.bits.fail("a successor is listed twice")
		}
		dst, a = append(dst, a[0]), a[1:]
	}
	return append(append(dst, a...), b...)
}

package pseudoflow

import (
	"math"
	"math/bits"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

const (
	// maxNodes leaves a link its top bit.
	maxNodes = 1<<31 - 1
	// none is the missing node.
	none = math.MaxUint32
)

// direction selects the arcs that leave a node or those that enter it.
type direction uint32

const (
	outward direction = iota
	inward
)

func (d direction) opposite() direction { return d ^ 1 }

// link is an arc as one of its ends sees it: the other end, and in the top bit the
// direction. A push along an inward link takes flow off the arc.
type link uint32

const noLink link = none

func newLink(to uint32, d direction) link { return link(to | uint32(d)<<31) }

func (l link) to() uint32 { return uint32(l) &^ (1 << 31) }

func (l link) direction() direction { return direction(l >> 31) }

// back returns the same arc as the other end sees it, given that l starts at from.
func (l link) back(from uint32) link { return newLink(from, l.direction().opposite()) }

// arcState says which bounds the flow on an arc has left or reached. An empty arc has
// neither bit, and an arc without capacity has only noRoom.
type arcState uint64

const (
	hasFlow arcState = 1 << iota
	noRoom

	empty   arcState = 0
	partial          = hasFlow
	full             = hasFlow | noRoom
)

// lowBits selects hasFlow in a word of states.
const lowBits = 0x5555555555555555

func stateOf(flow, capacity int64) (s arcState) {
	if flow > 0 {
		s = hasFlow
	}
	if flow == capacity {
		s |= noRoom
	}
	return s
}

// network is a graph with a flow on it. Both ends of an arc record its flow, so a node
// finds all that it needs in its own two rows. Most arcs are empty or full, which takes
// two bits at each end. The flows of the partial arcs are in one pool for each block.
type network struct {
	rows       [2]rows // by direction
	unit       int64   // the capacity of every arc, if the rows have no capacities
	nodes      int
	blockShift uint
	pools      []pool // by block
}

// rows are the arcs in one direction. An arc is named by its position in Neighbors.
type rows struct {
	csr.Adjacency
	capacity capacities
	// states has an arcState for each arc. Each block starts in a new word, so that
	// the goroutine that has a block can write without atomic operations.
	states []uint64
	chunks []uint32 // beside states: where the word's partial flows start in the pool
	// used has the nodes whose row has had an arc that is not empty. With few anchors those
	// are few, and a search need not read the states of the others.
	used nodeset.Set
}

// capacities gives the capacity of each arc by its position. It is nil if all are equal.
type capacities func(arc int64) int64

// newNetwork returns the empty flow on rows that have no states yet.
func newNetwork(unit int64, out, in rows) *network {
	net := &network{rows: [2]rows{out, in}, unit: unit, nodes: out.Nodes(), blockShift: minBlockShift}
	for net.blocks() > maxBlocks {
		net.blockShift++
	}
	for d := range net.rows {
		r := &net.rows[d]
		words := int(r.Arcs()/32) + 1 + net.blocks()
		r.states, r.chunks = mem.Make[uint64](words), mem.Make[uint32](words)
		r.used = nodeset.New(net.nodes)
	}
	net.pools = make([]pool, net.blocks())
	return net
}

// isGhost tells whether the far end of an arc belongs to another process.
func (net *network) isGhost(v uint32) bool { return int(v) >= net.nodes }

func (net *network) degree(u uint32) int {
	return net.rows[outward].Degree(u) + net.rows[inward].Degree(u)
}

func (net *network) capacity(d direction, arc int64) int64 {
	if capacity := net.rows[d].capacity; capacity != nil {
		return capacity(arc)
	}
	return net.unit
}

// locate returns the word and the bit at which the state of an arc of a block starts.
func (r *rows) locate(block int, arc int64) (word *uint64, shift uint) {
	return &r.states[arc>>5+int64(block)], uint(arc&31) * 2
}

func (r *rows) state(block int, arc int64) arcState {
	word, shift := r.locate(block, arc)
	return arcState(atomic.LoadUint64(word)>>shift) & full
}

// changeState may be called beside other goroutines that change other arcs of the block.
func (r *rows) changeState(block int, arc int64, from, to arcState) {
	word, shift := r.locate(block, arc)
	atomic.AddUint64(word, uint64(to-from)<<shift)
}

// flow returns the flow on an arc of a block. No other goroutine may be changing the
// block's partial flows.
func (net *network) flow(d direction, block int, arc int64) int64 {
	switch net.rows[d].state(block, arc) {
	case full:
		return net.capacity(d, arc)
	case partial:
		return *net.partialFlow(d, block, arc)
	}
	return 0
}

// addFlow changes the flow at u's end of an arc by as much of an amount, of either sign, as
// the bounds allow, and returns that much. It is for the goroutine that has the block.
func (net *network) addFlow(d direction, u uint32, arc, amount int64) int64 {
	block := net.blockOf(u)
	net.rows[d].used.Add(u)
	word, shift := net.rows[d].locate(block, arc)
	before, capacity := arcState(*word>>shift)&full, net.capacity(d, arc)
	var flow int64
	var stored *int64
	switch before {
	case full:
		flow = capacity
	case partial:
		stored = net.partialFlow(d, block, arc)
		flow = *stored
	}
	amount = min(max(amount, -flow), capacity-flow)
	after := stateOf(flow+amount, capacity)
	switch {
	case before == partial && after == partial:
		*stored += amount
	case before == partial:
		net.removePartial(d, block, arc)
	case after == partial:
		net.insertPartial(d, block, arc, flow+amount)
	}
	*word ^= uint64(before^after) << shift
	return amount
}

// arcFilter selects arcs by one bit of their state.
type arcFilter struct {
	shift  uint
	invert uint64
}

var (
	withFlow    = arcFilter{0, 0}
	withoutFlow = arcFilter{0, math.MaxUint64}
	withRoom    = arcFilter{1, math.MaxUint64}

	// By direction, the arcs along which a node can push, and along which it can be pushed to.
	residualFrom = [2]arcFilter{outward: withRoom, inward: withFlow}
	residualTo   = [2]arcFilter{outward: withFlow, inward: withRoom}
)

// arcMask is a set of up to 32 consecutive arcs. The loop over the selected arcs of a row is
//
//	for at := start; at < end; at = nextWord(at) {
//		for m := r.selected(filter, block, at, end); m != 0; m = m.rest() {
//			arc := at + m.first()
type arcMask uint64

// selected returns the arcs that pass a filter, from at to the end of its word or row.
func (r *rows) selected(f arcFilter, block int, at, end int64) arcMask {
	word, shift := r.locate(block, at)
	m := (atomic.LoadUint64(word)>>(f.shift&1) ^ f.invert) & lowBits >> shift
	return arcMask(m & (math.MaxUint64 >> (uint(64-2*min(end-at, 32)) & 63)))
}

// selectsNone tells, without reading the row of u, that a filter passes none of its arcs.
func (r *rows) selectsNone(f arcFilter, u uint32) bool { return f == withFlow && !r.used.Has(u) }

func nextWord(arc int64) int64 { return arc | 31 + 1 }

func (m arcMask) first() int64 { return int64(bits.TrailingZeros64(uint64(m)) >> 1) }

func (m arcMask) rest() arcMask { return m & (m - 1) }

// eachArc is that loop, for passes in which a call for each arc costs little.
func (net *network) eachArc(u uint32, d direction, f arcFilter, do func(arc int64, v uint32)) {
	r, block := &net.rows[d], net.blockOf(u)
	if r.selectsNone(f, u) {
		return
	}
	for at, end := r.Offsets[u], r.Offsets[u+1]; at < end; at = nextWord(at) {
		for m := r.selected(f, block, at, end); m != 0; m = m.rest() {
			do(at+m.first(), r.Neighbors[at+m.first()])
		}
	}
}

// position returns where v stands in the row of u, which must hold it.
func position(a csr.Adjacency, u, v uint32) int64 {
	at, size := a.Offsets[u], a.Offsets[u+1]-a.Offsets[u]
	for size > 1 {
		at, size = narrow(a.Neighbors, v, at, size)
	}
	return at
}

// narrow halves a range of an ascending list that holds v. Without a branch, it does
//
//	if list[at+size/2] <= v { at += size/2 }
func narrow(list []uint32, v uint32, at, size int64) (int64, int64) {
	half := size >> 1
	return at + half&^((int64(v)-int64(list[at+half]))>>63), size - half
}

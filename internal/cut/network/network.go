// Package network holds a flow on the rows of a graph, and runs parallel passes and searches
// over it. Package cut defines the terms.
package network

import (
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/cut/fixed"
	"github.com/linkwinnow/linkwinnow/internal/cut/peers"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// ArcState says which bounds the flow on an arc has left or reached. An empty arc has
// neither bit, and an arc without capacity has only noRoom.
type ArcState uint64

// The two bits, and the states of an arc with a capacity.
const (
	hasFlow ArcState = 1 << iota
	noRoom

	Empty   ArcState = 0
	Partial          = hasFlow
	Full             = hasFlow | noRoom
)

// lowBits selects hasFlow in a word of states.
const lowBits = 0x5555555555555555

func stateOf(flow, capacity int64) (s ArcState) {
	if flow > 0 {
		s = hasFlow
	}
	if flow == capacity {
		s |= noRoom
	}
	return s
}

// Network is a graph with a flow on it. Both ends of an arc record its flow, so a node
// finds all that it needs in its own two rows. Most arcs are empty or full, which takes
// two bits at each end. The flows of the partial arcs are in one pool for each block.
type Network struct {
	Rows       [2]Rows // by direction
	Unit       int64   // the capacity of every arc, if the rows have no capacities
	Nodes      int
	BlockShift uint
	pools      []pool // by block

	// Excess is a node's net inflow plus its supply. The supply of a sloped node
	// counts only while rounds are cutting its group.
	Excess []int64

	Peers   *peers.Peers // nil for a whole network
	Threads int
	team    team
}

// Rows are the arcs in one direction. An arc is named by its position in Neighbors.
type Rows struct {
	nodeset.Rows
	capacityOf func(arc int64) int64 // nil if all arcs have the capacity Unit
	// states has an ArcState for each arc. Each block starts in a new word, so that
	// the goroutine that has a block can write without atomic operations.
	states []uint64
	chunks []uint32 // beside states: where the word's partial flows start in the pool
	// used has the nodes whose row has had an arc that is not empty. With few anchors those
	// are few, and a search need not read the states of the others.
	used nodeset.Set
}

// New returns the empty flow on the rows of the own nodes, whose weights are the capacities.
func New(out, in nodeset.Rows, s fixed.Scale, p *peers.Peers, threads int) *Network {
	net := &Network{Unit: s.Capacity(1), Nodes: out.Nodes(), BlockShift: minBlockShift, Peers: p, Threads: threads}
	for net.Blocks() > maxBlocks {
		net.BlockShift++
	}
	for d, a := range [2]nodeset.Rows{Outward: out, Inward: in} {
		words := int(a.Arcs()/32) + 1 + net.Blocks()
		net.Rows[d] = Rows{Rows: a, states: mem.Make[uint64](words), chunks: mem.Make[uint32](words), used: nodeset.New(net.Nodes)}
		if weights := a.Weights; weights != nil {
			net.Rows[d].capacityOf = func(arc int64) int64 { return s.Capacity(weights[arc]) }
		}
	}
	net.pools, net.Excess = make([]pool, net.Blocks()), mem.Make[int64](net.Nodes)
	net.team.alive = make([]atomic.Bool, max(min(par.Workers(threads), net.Blocks()), 1))
	return net
}

// SetCapacities replaces the capacities of the arcs in one direction, by position.
func (net *Network) SetCapacities(d Direction, capacities []int64) {
	net.Rows[d].capacityOf = func(arc int64) int64 { return capacities[arc] }
}

// Weighted tells whether the arcs have capacities of their own.
func (net *Network) Weighted() bool { return net.Rows[Outward].capacityOf != nil }

// Arcs returns the number of arcs that leave the own nodes.
func (net *Network) Arcs() int64 { return net.Rows[Outward].Arcs() }

// LocalIDs returns the number of nodes and ghosts.
func (net *Network) LocalIDs() int { return net.Nodes + net.Peers.GhostCount() }

// FirstGhost returns the position at which the ghosts start in a row of u.
func (net *Network) FirstGhost(d Direction, u uint32) int64 {
	r := &net.Rows[d]
	at := r.Offsets[u+1]
	for at > r.Offsets[u] && net.IsGhost(r.Neighbors[at-1]) {
		at--
	}
	return at
}

// IsGhost tells whether the far end of an arc belongs to another process.
func (net *Network) IsGhost(v uint32) bool { return int(v) >= net.Nodes }

// Degree returns the number of arcs at u, in both directions.
func (net *Network) Degree(u uint32) int {
	return net.Rows[Outward].Degree(u) + net.Rows[Inward].Degree(u)
}

// Capacity returns the capacity of the arc at a position.
func (net *Network) Capacity(d Direction, arc int64) int64 {
	if capacity := net.Rows[d].capacityOf; capacity != nil {
		return capacity(arc)
	}
	return net.Unit
}

// locate returns the word and the bit at which the state of an arc of a block starts.
func (r *Rows) locate(block int, arc int64) (word *uint64, shift uint) {
	return &r.states[arc>>5+int64(block)], uint(arc&31) * 2
}

func (r *Rows) state(block int, arc int64) ArcState {
	word, shift := r.locate(block, arc)
	return ArcState(atomic.LoadUint64(word)>>shift) & Full
}

// changeState may be called beside other goroutines that change other arcs of the block.
func (r *Rows) changeState(block int, arc int64, from, to ArcState) {
	word, shift := r.locate(block, arc)
	atomic.AddUint64(word, uint64(to-from)<<shift)
}

// Flow returns the flow on an arc of a block. No other goroutine may be changing the
// block's partial flows.
func (net *Network) Flow(d Direction, block int, arc int64) int64 {
	switch net.Rows[d].state(block, arc) {
	case Full:
		return net.Capacity(d, arc)
	case Partial:
		return *net.partialFlow(d, block, arc)
	}
	return 0
}

// AddFlow changes the flow at u's end of an arc by as much of an amount, of either sign, as
// the bounds allow, and returns that much. It is for the goroutine that has the block.
func (net *Network) AddFlow(d Direction, u uint32, arc, amount int64) int64 {
	block := net.BlockOf(u)
	net.Rows[d].used.Add(u)
	word, shift := net.Rows[d].locate(block, arc)
	before, capacity := ArcState(*word>>shift)&Full, net.Capacity(d, arc)
	var flow int64
	var stored *int64
	switch before {
	case Full:
		flow = capacity
	case Partial:
		stored = net.partialFlow(d, block, arc)
		flow = *stored
	}
	amount = min(max(amount, -flow), capacity-flow)
	after := stateOf(flow+amount, capacity)
	switch {
	case before == Partial && after == Partial:
		*stored += amount
	case before == Partial:
		net.removePartial(d, block, arc)
	case after == Partial:
		net.insertPartial(d, block, arc, flow+amount)
	}
	*word ^= uint64(before^after) << shift
	return amount
}

// TakeFlow empties one end of an arc that has flow, and returns the flow. Unlike AddFlow, it
// may run beside other goroutines that take and put the flows of the same block.
func (net *Network) TakeFlow(d Direction, block int, arc, capacity int64) int64 {
	r := &net.Rows[d]
	if r.state(block, arc) == Full {
		r.changeState(block, arc, Full, Empty)
		return capacity
	}
	net.pools[block].mu.Lock()
	defer net.pools[block].mu.Unlock()
	flow := *net.partialFlow(d, block, arc)
	net.removePartial(d, block, arc)
	r.changeState(block, arc, Partial, Empty)
	return flow
}

// PutFlow gives u's end of an empty arc a state and, if that is partial, a flow. It may run
// beside other goroutines as TakeFlow may.
func (net *Network) PutFlow(d Direction, u, v uint32, state ArcState, flow int64) {
	r, block := &net.Rows[d], net.BlockOf(u)
	arc := r.Position(u, v)
	if state == Partial {
		net.pools[block].mu.Lock()
		defer net.pools[block].mu.Unlock()
		net.insertPartial(d, block, arc, flow)
	}
	r.changeState(block, arc, Empty, state)
	r.used.AddShared(u)
}

// Position returns where v stands in the row of u, which must hold it.
func (r *Rows) Position(u, v uint32) int64 {
	at, size := r.Offsets[u], r.Offsets[u+1]-r.Offsets[u]
	for size > 1 {
		half := size >> 1
		// at += half if r.Neighbors[at+half] <= v, without a branch
		at += half &^ ((int64(v) - int64(r.Neighbors[at+half])) >> 63)
		size -= half
	}
	return at
}

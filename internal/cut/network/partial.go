package network

import (
	"math/bits"
	"sync"
	"sync/atomic"
)

// The flows on the partial arcs of one word of states are kept, in the order of the arcs, in
// a chunk of their block's pool. A chunk's length is the least power of two that holds them.

// pool is the storage for the chunks of one block.
type pool struct {
	flows []int64
	// free has, for each power of two, 1 + the start of an unused chunk of that length, or 0.
	// The first entry of that chunk leads to the next in the same way.
	free [6]int64
	// Rounds give each block to one goroutine. Forests do not, and take this lock.
	mu sync.Mutex
}

// sizeClass returns the logarithm of the length of a chunk for count flows.
func sizeClass(count int) int { return bits.Len(uint(count - 1)) }

func (p *pool) allocate(class int) uint32 {
	if start := p.free[class] - 1; start >= 0 {
		p.free[class] = p.flows[start]
		return uint32(start)
	}
	p.flows = append(p.flows, make([]int64, 1<<class)...)
	return uint32(len(p.flows) - 1<<class)
}

func (p *pool) release(start uint32, class int) {
	p.flows[start], p.free[class] = p.free[class], int64(start)+1
}

// resize returns the start of a chunk for another number of flows, with as many of the
// first ones as fit.
func (p *pool) resize(start uint32, from, to int) uint32 {
	if from > 0 && to > 0 && sizeClass(from) == sizeClass(to) {
		return start
	}
	var moved uint32
	if to > 0 {
		moved = p.allocate(sizeClass(to))
	}
	if from > 0 {
		copy(p.flows[moved:][:min(from, to)], p.flows[start:])
		p.release(start, sizeClass(from))
	}
	return moved
}

// chunkOf returns where the start of an arc's chunk is recorded, how many partial arcs of
// its word precede the arc, and how many the word has.
func (r *Rows) chunkOf(block int, arc int64) (start *uint32, before, count int) {
	word, shift := r.locate(block, arc)
	states := atomic.LoadUint64(word)
	partials := states &^ (states >> 1) & lowBits
	return &r.chunks[arc>>5+int64(block)], bits.OnesCount64(partials & (1<<shift - 1)), bits.OnesCount64(partials)
}

// partialFlow returns where the flow on a partial arc is kept.
func (net *Network) partialFlow(d Direction, block int, arc int64) *int64 {
	start, before, _ := net.Rows[d].chunkOf(block, arc)
	return &net.pools[block].flows[int(*start)+before]
}

// insertPartial records the flow on an arc whose state is about to become partial.
func (net *Network) insertPartial(d Direction, block int, arc, flow int64) {
	start, before, count := net.Rows[d].chunkOf(block, arc)
	p := &net.pools[block]
	*start = p.resize(*start, count, count+1)
	chunk := p.flows[*start:][:count+1]
	copy(chunk[before+1:], chunk[before:])
	chunk[before] = flow
}

// removePartial drops the flow on an arc whose state is about to stop being partial.
func (net *Network) removePartial(d Direction, block int, arc int64) {
	start, before, count := net.Rows[d].chunkOf(block, arc)
	p := &net.pools[block]
	chunk := p.flows[*start:][:count]
	copy(chunk[before:], chunk[before+1:])
	*start = p.resize(*start, count, count-1)
}

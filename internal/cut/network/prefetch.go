package network

import (
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// In a large graph most rows are cache misses. A loop that scans rows meets them one at a
// time, behind branches that cannot be predicted. So such loops take their nodes in
// batches, and first read the start of each row in a loop without branches. Each such
// function returns a sum of what it read, so that the compiler keeps the loads.

// BatchSize is the most nodes or pushes whose cache misses overlap.
const BatchSize = 128

// NodeBatch is a buffer for the next members of a set.
type NodeBatch struct {
	buffer [BatchSize]uint32
	count  int
}

// Fill takes the members of whole words of a set, from w on, and returns the next word.
func (b *NodeBatch) Fill(set nodeset.Set, w, end int) int {
	count := 0
	for ; w < end && count <= BatchSize-64; w++ {
		for u := range InWord(w, set[w]) {
			b.buffer[count] = u
			count++
		}
	}
	b.count = count
	return w
}

// Nodes returns those that Fill took.
func (b *NodeBatch) Nodes() []uint32 { return b.buffer[:b.count] }

// Prefetch reads the start of the rows of some nodes of a block, unless the nodes are so
// close together that the processor does that itself.
//
//go:noinline
func (r *Rows) Prefetch(block int, nodes []uint32) (sum uint64) {
	last := r.Arcs() - 1
	if len(nodes) < 2 || int(nodes[len(nodes)-1]-nodes[0]) < 2*len(nodes) || last < 0 {
		return 0
	}
	first := min(r.Offsets[nodes[0]], last)
	for _, u := range nodes {
		at := min(r.Offsets[u], last)
		// Only the states of used rows are needed. Without a branch, this locates
		// at if r.used.Has(u), and else first, which is in the cache by now.
		word, _ := r.locate(block, first+(at-first)&-int64(r.used[u/64]>>(u%64)&1))
		sum += *word + uint64(r.Neighbors[at])
	}
	return sum
}

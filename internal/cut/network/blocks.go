package network

import (
	"iter"
	"math/bits"

	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

const (
	// The nodes are cut into at most maxBlocks blocks of at least 2^minBlockShift, so no two
	// blocks share a word of a set of nodes. The blocks do not depend on the threads.
	maxBlocks     = 1 << 10
	minBlockShift = 8
)

// Blocks returns the number of blocks.
func (net *Network) Blocks() int { return (net.Nodes + 1<<net.BlockShift - 1) >> net.BlockShift }

// BlockOf returns the block of an own node.
func (net *Network) BlockOf(u uint32) int { return int(u >> (net.BlockShift & 31)) }

// Words returns the range of the words of a set of nodes that belong to a block.
func (net *Network) Words(block int) (start, end int) {
	shift := net.BlockShift - 6
	return block << shift, min((block+1)<<shift, (net.Nodes+63)/64)
}

// NodeRange returns the range of the nodes of a block.
func (net *Network) NodeRange(block int) (start, end uint32) {
	return uint32(block << net.BlockShift), uint32(min((block+1)<<net.BlockShift, net.Nodes))
}

// InBlock yields the members of a set in one block, in ascending order.
func (net *Network) InBlock(set nodeset.Set, block int) iter.Seq[uint32] {
	return set.InWords(net.Words(block))
}

// InWord yields the nodes whose bits are set in the word w of a set.
func InWord(w int, word uint64) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for word != 0 && yield(uint32(w*64+bits.TrailingZeros64(word))) {
			word &= word - 1
		}
	}
}

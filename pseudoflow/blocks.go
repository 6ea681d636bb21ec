package pseudoflow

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

func (net *network) blocks() int { return (net.nodes + 1<<net.blockShift - 1) >> net.blockShift }

func (net *network) blockOf(u uint32) int { return int(u >> (net.blockShift & 31)) }

// words returns the range of the words of a set of nodes that belong to a block.
func (net *network) words(block int) (start, end int) {
	shift := net.blockShift - 6
	return block << shift, min((block+1)<<shift, (net.nodes+63)/64)
}

func (net *network) nodeRange(block int) (start, end uint32) {
	return uint32(block << net.blockShift), uint32(min((block+1)<<net.blockShift, net.nodes))
}

// inBlock yields the members of a set in one block, in ascending order.
func (net *network) inBlock(set nodeset.Set, block int) iter.Seq[uint32] {
	return set.InWords(net.words(block))
}

// inWord yields the nodes whose bits are set in the word w of a set.
func inWord(w int, word uint64) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for word != 0 && yield(uint32(w*64+bits.TrailingZeros64(word))) {
			word &= word - 1
		}
	}
}

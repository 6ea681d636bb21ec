package csr

import "encoding/binary"

// A block of names has two streams: a varint for each node, and the text.
const nameStreams = 2

// blockEnd returns the end of the block of names that starts at lo.
func (n *Names) blockEnd(lo int) int {
	if n.form == textNames {
		hi, _ := blockEnd(n.offsets, lo, blockWork)
		return hi
	}
	return min(lo+blockWork/4, n.count)
}

// encode returns the streams for the nodes in [lo, hi), the first in scratch.
func (n *Names) encode(scratch []byte, lo, hi int) (varints, text []byte) {
	varints = scratch[:0]
	if n.form == textNames {
		for u := lo; u < hi; u++ {
			varints = binary.AppendUvarint(varints, uint64(n.offsets[u+1]-n.offsets[u]))
		}
		return varints, n.text[n.offsets[lo]:n.offsets[hi]]
	}
	last := uint64(0)
	for _, number := range n.numbers[lo:hi] {
		varints = binary.AppendUvarint(varints, zigzag(number-last))
		last = number
	}
	return varints, nil
}

// decode is the inverse of encode. The text goes to n.text[at:].
func (n *Names) decode(varints, text []byte, lo, hi int, at int64) bool {
	last, left := uint64(0), uint64(len(text))
	at += int64(copy(n.text[at:], text))
	for u := lo; u < hi; u++ {
		x, ok := takeUvarint(&varints)
		switch {
		case ok && n.form == numberNames:
			last += unzigzag(x)
			n.numbers[u] = last
		case ok && x <= left:
			left -= x
			n.offsets[u+1] = at - int64(left)
		default:
			return false
		}
	}
	return len(varints) == 0 && left == 0
}

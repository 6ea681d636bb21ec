package csr

import (
	"fmt"
	"slices"
	"strconv"
	"sync"
)

// Names holds what the input called each node, in one of three compact forms:
// consecutive numbers (no memory), numbers with gaps (8 bytes a node), or text
// (8 bytes a node and the text itself). It is immutable and safe for concurrent use.
type Names struct {
	form    nameForm
	count   int
	first   uint64   // consecutive: node u is called first+u
	numbers []uint64 // with gaps
	text    []byte   // text: node u is called text[offsets[u]:offsets[u+1]]
	offsets []int64

	indexOnce sync.Once
	index     nameIndex
}

// nameForm is also the value that a .csrz file stores.
type nameForm uint16

const (
	consecutiveNames nameForm = iota
	numberNames
	textNames
)

// SequentialNames calls n nodes first, first+1 and so on.
func SequentialNames(first uint64, n int) *Names { return &Names{count: n, first: first} }

// NumberNames calls node u numbers[u], and takes over the slice. The numbers
// should be distinct.
func NumberNames(numbers []uint64) *Names {
	return &Names{form: numberNames, count: len(numbers), numbers: numbers}
}

// TextNames calls node u names[u]. The names should be distinct.
func TextNames(names []string) *Names {
	var text []byte
	offsets := make([]int64, 1, len(names)+1)
	for _, name := range names {
		text = append(text, name...)
		offsets = append(offsets, int64(len(text)))
	}
	return PackedNames(text, offsets)
}

// PackedNames calls node u text[offsets[u]:offsets[u+1]], and takes over both
// slices. It is TextNames without a string for each name.
func PackedNames(text []byte, offsets []int64) *Names {
	return &Names{form: textNames, count: max(len(offsets)-1, 0), text: text, offsets: offsets}
}

// Len returns the number of names.
func (n *Names) Len() int { return n.count }

// Numeric reports whether the names are stored as numbers.
func (n *Names) Numeric() bool { return n.form != textNames }

// Append appends the name of node u to dst.
func (n *Names) Append(dst []byte, u uint32) []byte {
	if n.form == textNames {
		return append(dst, n.bytes(u)...)
	}
	return strconv.AppendUint(dst, n.number(u), 10)
}

// Name returns the name of node u.
func (n *Names) Name(u uint32) string {
	if n.form == textNames {
		return string(n.bytes(u))
	}
	return strconv.FormatUint(n.number(u), 10)
}

// size returns the memory that n takes; n may be nil.
func (n *Names) size() int64 {
	if n == nil {
		return 0
	}
	return int64(cap(n.text)) + 8*int64(cap(n.offsets)+cap(n.numbers))
}

func (n *Names) bytes(u uint32) []byte { return n.text[n.offsets[u]:n.offsets[u+1]] }

func (n *Names) number(u uint32) uint64 {
	if n.form == numberNames {
		return n.numbers[u]
	}
	return n.first + uint64(u)
}

// namesFor checks that a graph can have so many nodes and be named by n, and
// returns n, or the default names if n is nil.
func namesFor(nodes int64, n *Names) (*Names, error) {
	switch {
	case nodes > MaxNodes:
		return nil, fmt.Errorf("%d nodes are more than the limit of %d", nodes, int64(MaxNodes))
	case n == nil:
		return SequentialNames(0, int(nodes)), nil
	case int64(n.count) != nodes || nodes < 0:
		return nil, fmt.Errorf("there are %d names for %d nodes", n.count, nodes)
	case n.count > 0 && n.first+uint64(n.count-1) < n.first:
		return nil, fmt.Errorf("%d names from %d on do not fit in 64 bits", n.count, n.first)
	case n.count > 0 && n.form == textNames &&
		(n.offsets[0] < 0 || !slices.IsSorted(n.offsets) || n.offsets[n.count] > int64(len(n.text))):
		return nil, fmt.Errorf("the offsets of the names must ascend within their %d bytes of text", len(n.text))
	}
	return n, nil
}

package csr

import "strconv"

// Names holds what the input called each node, in one of three compact forms:
// consecutive numbers, numbers with gaps, or text. It is immutable.
type Names struct {
	count   int
	first   uint64   // consecutive: node u is called first+u
	numbers []uint64 // with gaps
	text    []byte   // text: node u is called text[offsets[u]:offsets[u+1]]
	offsets []int64
}

// SequentialNames calls n nodes first, first+1 and so on.
func SequentialNames(first uint64, n int) *Names { return &Names{count: n, first: first} }

// NumberNames calls node u numbers[u], and takes over the slice. The numbers
// should be distinct.
func NumberNames(numbers []uint64) *Names { return &Names{count: len(numbers), numbers: numbers} }

// TextNames calls node u names[u]. The names should be distinct.
func TextNames(names []string) *Names {
	n := &Names{count: len(names), offsets: make([]int64, 1, len(names)+1)}
	for _, name := range names {
		n.text = append(n.text, name...)
		n.offsets = append(n.offsets, int64(len(n.text)))
	}
	return n
}

// Len returns the number of names.
func (n *Names) Len() int { return n.count }

// Append appends the name of node u to dst.
func (n *Names) Append(dst []byte, u uint32) []byte {
	switch {
	case n.offsets != nil:
		return append(dst, n.text[n.offsets[u]:n.offsets[u+1]]...)
	case n.numbers != nil:
		return strconv.AppendUint(dst, n.numbers[u], 10)
	}
	return strconv.AppendUint(dst, n.first+uint64(u), 10)
}

// Name returns the name of node u.
func (n *Names) Name(u uint32) string { return string(n.Append(nil, u)) }

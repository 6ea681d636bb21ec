package shard

import (
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Pick returns the values of some nodes.
func Pick[T any](values []T, nodes []uint32) []T {
	picked := make([]T, len(nodes))
	for i, u := range nodes {
		picked[i] = values[u]
	}
	return picked
}

// PickNames returns the names of some nodes.
func PickNames(names *csr.Names, nodes []uint32) *csr.Names {
	text, lengths := packNames(names, nodes)
	return csr.PackedNames(text, Offsets(lengths))
}

// GatherNodes returns to the leader the global numbers and the names of the own nodes that each
// process lists, one list after another. The caller checks the group's Err.
func GatherNodes(s *Shard, own []uint32) (global []uint32, names *csr.Names) {
	global = make([]uint32, len(own))
	for i, u := range own {
		global[i] = s.Global(u)
	}
	text, lengths := packNames(s.Names, own)
	return group.Gather(s.Group, global), csr.PackedNames(group.Gather(s.Group, text), Offsets(group.Gather(s.Group, lengths)))
}

// packNames returns the names of some nodes as one text, and the length of each.
func packNames(names *csr.Names, nodes []uint32) (text []byte, lengths []int64) {
	lengths = make([]int64, len(nodes))
	for i, u := range nodes {
		start := len(text)
		text = names.Append(text, u)
		lengths[i] = int64(len(text) - start)
	}
	return text, lengths
}

// Offsets returns where each item of a packed list starts, and the last ends.
func Offsets(lengths []int64) []int64 {
	offsets := slices.Concat(lengths, []int64{0})
	par.Prefix(1, offsets)
	return offsets
}

package forest

import (
	"github.com/linkwinnow/linkwinnow/internal/cut/family"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Pieces lists the groups that are left for forests.
type Pieces struct {
	Order  []uint32 // their nodes; each piece is an ascending run
	Leader []uint32 // by node: the first of its piece
	Place  []uint32 // by node: its index in its piece, and anything at other nodes
	Runs   []Run
}

// Run is a part of Pieces.Order: whole pieces that have the same interval.
type Run struct {
	Nodes []uint32
	family.Interval
}

// Reserve extends the order for so many nodes of each block. It replaces the counts,
// which end with a spare zero, by where each block's nodes start in the extension.
func (p *Pieces) Reserve(counts []int) []uint32 {
	start := len(p.Order)
	p.Order = p.Order[:start+par.Prefix(1, counts)]
	return p.Order[start:]
}

// FirstPiece returns the piece with which a run of whole pieces starts.
func FirstPiece(nodes, leader []uint32) []uint32 {
	end := 1
	for end < len(nodes) && leader[nodes[end]] == leader[nodes[0]] {
		end++
	}
	return nodes[:end:end]
}

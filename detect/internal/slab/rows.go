// Package slab reads a graph that stays in its .csrz file a range of nodes at a time, by either
// end of the arcs. Such a range with its arcs is a slab, and the caller says how large it may be.
package slab

import "github.com/linkwinnow/linkwinnow/csr"

// Rows is a slab: the rows that one direction of a graph has for the nodes from First on.
type Rows struct {
	// Arcs has the row of First as its row 0. The neighbours are nodes of the whole graph.
	Arcs  csr.Adjacency
	First uint32
	// GraphNodes counts the nodes of the whole graph.
	GraphNodes uint32
}

// Whole returns all the rows of one direction of a graph in memory. It copies nothing.
func Whole(arcs csr.Adjacency) *Rows { return &Rows{Arcs: arcs, GraphNodes: uint32(arcs.Nodes())} }

// End returns the node after the last.
func (r *Rows) End() uint32 { return r.First + uint32(r.Arcs.Nodes()) }

// Offset returns the position of a node's first arc. The node may be End.
func (r *Rows) Offset(u uint32) int64 { return r.Arcs.Offsets[u-r.First] }

// Row returns the neighbours of a node, in ascending order.
func (r *Rows) Row(u uint32) []uint32 { return r.Arcs.Neighbors[r.Offset(u):r.Offset(u+1)] }

// Weights returns the weights beside Row, in a graph that has weights.
func (r *Rows) Weights(u uint32) []float64 { return r.Arcs.Weights[r.Offset(u):r.Offset(u+1)] }

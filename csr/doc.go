// Package csr holds directed graphs in compressed sparse rows.
//
// A [Graph] is immutable and safe for concurrent use. It keeps its arcs twice,
// by source and by target, so that no algorithm has to transpose it: 8 bytes an
// arc and 16 a node, and 16 more an arc when it has weights. Nodes are numbered
// from 0 as uint32; arcs are counted in int64. [Names] maps the numbers back to
// what the input called the nodes.
//
// Build a graph from arcs in any order with a [Builder], or from finished rows
// with [New]. Package formats reads other programs' files.
package csr

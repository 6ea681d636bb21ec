// Package gonumgraph connects graphs and solvers to gonum.
//
// [Directed] shows a graph to gonum's graph algorithms, and [Matrix] shows its
// adjacency matrix to package mat. Both are views: they copy nothing, and are safe
// for concurrent use. [Copy] makes a csr.Graph of any gonum graph, and [Operator]
// lets package krylov multiply by any square mat.Matrix.
//
// The package links none of the file readers of package formats.
package gonumgraph

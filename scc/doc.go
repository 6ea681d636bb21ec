// Package scc finds the strong components of a directed graph, tells which of
// them are closed, and gives their periods.
//
// Components are numbered in the order of their smallest nodes, so the answer
// depends neither on the method nor on the number of threads. Nothing recurses:
// a path of any length is as safe as any other graph.
package scc

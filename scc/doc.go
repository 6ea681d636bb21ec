// Package scc finds the strong components of a directed graph, tells which of
// them are closed, and gives their periods.
//
// Two nodes share a component if each has a path to the other. Both methods rest on
// Tarjan's depth-first search:
//
//	visit(u):
//	    low(u) = the position at which u is pushed on the stack
//	    for each arc u→v:
//	        if v is unseen: visit(v), then low(u) = min(low(u), low(v))
//	        if v is on the stack: low(u) = min(low(u), position of v)
//	    if low(u) is u's own position: pop u and all above it, as one component
//
// [Parallel] first takes out the nodes without arcs in or out, and the giant
// component, which is the set of nodes that a pivot both reaches and is reached by.
//
// Components are numbered in the order of their smallest nodes, so the answer
// depends neither on the method nor on the number of threads. Nothing recurses:
// a path of any length is as safe as any other graph.
package scc

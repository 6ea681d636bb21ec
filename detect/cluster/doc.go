// Package cluster spreads the walks and the search for farms over several
// processes, none of which holds the whole graph.
//
// Each process owns a range of nodes and loads the arcs out of them, its [Part].
// The nodes of other processes that those arcs lead to are its ghosts. Only the
// values of ghosts ever cross between processes during an iteration, and they
// make the part a graph of its own, on which the code for one machine runs as it is.
//
// Every function that takes or holds a [Group] is collective unless it says
// otherwise: all processes must call it, in the same order, from the goroutine
// that made the Group. Process 0, the leader, does the reading and writing of
// everything but the graph.
package cluster

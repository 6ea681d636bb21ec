// Package forest finishes the pieces of a network. It copies each to a forest and cuts it on
// one thread, beside other pieces, by the first phase of Hochbaum, "The Pseudoflow Algorithm:
// A New Algorithm for the Maximum-Flow Problem". The trees carry over from a cut to the cuts
// of its pieces, which makes a small change of level cheap.
//
//	add the change in supply, and sweep each tree's excess to its root
//	for limit = 2, 3, ... until some label below the limit has no node (a gap):
//	    for each root with excess and a label below the limit:
//	        if a node of its tree with the root's label has a link to a lower label:
//	            push the excess through that link, and on to the root of the tree there
//	            (the trees merge, and split at each arc that becomes empty or full)
//	        else:
//	            raise the label of those nodes
//	    now and then, relabel by a search; less often, run a wave
//
// A wave moves all excess of a forest in one pass, in the order of a search. Package cut
// defines the other terms.
//
// # Files
//
//	pieces, schedule     the input, the workers and their queue
//	forest, copy         a piece's own arrays, and the flow into and out of them
//	group, divide        a group's level, and its pieces
//	cut, search, trees   one cut, one root's discharge, and the operations on trees
//	relabel, wave        the two remedies for slow phases
package forest

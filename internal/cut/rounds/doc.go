// Package rounds cuts a large group on all threads, by push-relabel in synchronous rounds (compare
// Baumstark, Blelloch and Shun, "Efficient Implementation of a Synchronous Parallel
// Push-Relabel Algorithm"). Rounds work on the graph's own rows.
//
//	while a live node has excess:
//	    perhaps turn: move deficits to excesses from now on, or the reverse
//	    label = distance to the nearest deficit; retire the nodes that reach none
//	    for each label, from the highest down to 1: round(that label)
//	    repeat round(all labels), for about as much work as the labelling took
//
//	round(labels):
//	    for each block, in parallel, and each of its nodes with excess and such a label:
//	        push to lower labels, each push into a bucket for the receiver's block
//	        if excess is left, note the label 1 + the lowest that it can push to
//	    for each block, in parallel:
//	        apply the pushes in its buckets, and the labels that it noted
//
// A node is live until its side is known, and then retired. The active nodes have what is
// being moved, and the targets have its opposite. Package cut defines the other terms.
package rounds

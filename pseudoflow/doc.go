// Package pseudoflow finds minimum cuts: one, with [Solve], or the whole nested
// family for supplies that fall linearly in a parameter, with [SolveParametric].
//
// A network is a graph whose weights are capacities, and a supply for each node.
// A positive supply is an arc from the source, a negative one an arc to the sink.
// Minimum cuts are rarely unique, so both solvers return the two extreme ones.
// No result depends on the number of threads.
//
// # Method
//
// The solvers divide and conquer. A single cut is the case in which every slope is zero,
// and one cut finishes all nodes.
//
//	groups = {all nodes}
//	for each group:
//	    t = the level at which its excesses sum to zero
//	    move excess to deficits along residual arcs, until none can get there
//	    if none is left:
//	        the breakpoint of all its nodes is t
//	    else:
//	        the arcs across the cut keep their flow for good
//	        each connected piece of either side is a new group, with the flow that it has
//	spread the breakpoints of the anchors along residual arcs, for the two extremes
//	sum the duality gap
//
// A large group is cut on all threads, by push-relabel in synchronous rounds (compare
// Baumstark, Blelloch and Shun, "Efficient Implementation of a Synchronous Parallel
// Push-Relabel Algorithm"). Rounds work on the graph's own rows.
//
//	while a live node has excess:
//	    perhaps turn: move deficits to excesses from now on, or the reverse
//	    label = distance to the nearest deficit; retire the nodes that reach none
//	    for floor = the highest label down to 1: round(labels from floor to a little above it)
//	    repeat round(all labels), for about as much work as the labelling took
//
//	round(labels):
//	    for each block, in parallel, and each of its nodes with excess and such a label:
//	        push to lower labels, each push into a bucket for the receiver's block
//	        if excess is left, note the label 1 + the lowest that it can push to
//	    for each block, in parallel:
//	        apply the pushes in its buckets, and the labels that it noted
//
// Every other group is copied to a forest and cut on one thread, beside other groups, by
// the first phase of Hochbaum, "The Pseudoflow Algorithm: A New Algorithm for the
// Maximum-Flow Problem". So is a large group with long paths. The trees carry over from a
// cut to the cuts of its pieces, which makes a small change of level cheap.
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
// With a tolerance, a group is finished as soon as the implied levels of its anchors are
// all within the tolerance of one value. Large groups are cut at levels that bring this about
// soon, and with rounded supplies. The result is the exact one for supplies that are each
// shifted by no more than the tolerance; distance.go has the proof and its check.
//
// # Several processes
//
// Within this module, a network with a tolerance can be spread over processes, each with the
// rows of its own nodes. All run the same rounds on the same groups in step. Between the
// passes they exchange what blocks do: pushes, raised labels, and the nodes that a search has
// found. A piece within one process goes to a forest there. The pieces that cross between
// processes stay one group for rounds until that is small, or too deep for rounds. It is
// then gathered in one process, solved by forests, and sent back.
//
// # Glossary
//
//   - A level is a value of the parameter. A node is sloped if its supply depends on it.
//   - A node's excess is its supply plus its inflow less its outflow. A deficit is a
//     negative excess.
//   - An anchor is a node that is sloped, or has an excess or a deficit. Its implied level
//     is the one at which it would have neither, or else the nearer end of the range.
//   - An arc is empty, full or partial. It is residual forwards unless it is full, and
//     backwards unless it is empty. A link is an arc as one of its ends sees it.
//   - A group is a set of nodes whose arcs to all others have their final flow. A piece is
//     a group that is left for a forest; most are connected.
//   - The plateau is the nodes of the level to which most arcs lead.
//   - A label is a lower bound on the number of residual arcs from a node to a deficit.
//   - A block is a range of nodes, and the unit of parallel work in rounds.
//   - In rounds, a node is live until its side is known, and then retired. The active nodes
//     have what is being moved, and the targets have its opposite.
//   - A wave moves all excess of a forest in one pass, in the order of a search.
//   - The peers are the processes that share a network. A ghost is the far end of an arc
//     that another process owns. Local ids count the own nodes, and then the ghosts.
//   - The load of a node is the magnitude of its supply plus the capacities of its arcs.
//
// # Arithmetic
//
// Flows are 64-bit fixed-point numbers, so no comparison depends on a tolerance.
// The unit is about 2^-61 of the greatest load. Capacities of up to nine decimals are held
// exactly when they fit, so that 0.1 + 0.2 ties with 0.3; others are rounded down. Every
// result carries a bound that accounts for the rounding. Where the unit is too coarse for
// the lightest arcs, [Solve] refines its cut with more places.
//
// # Size
//
// Beside the graph, the solvers take 6 bits an arc, up to 56 bytes a node with the results,
// and 16 to 32 bytes for each partial arc. While a piece is in a forest, it takes 84 bytes
// a node and 8 an arc, or with weights 92 and 24. A network has fewer than 2^31 nodes.
//
// # Files
//
//	solve, parametric, dimacs   the exported calls
//	check, distance             the checks, which do not use the solver
//	scale, wide, refine         fixed point, long sums, and more places for a single cut
//	family                      the solver's state, and its two stages
//	level                       where to cut a group, and when it is finished
//	network, partial            the flow on the graph's rows
//	blocks, team, prefetch      parallel passes, and overlapping cache misses
//	search                      breadth-first search along residual arcs
//	rounds_group, rounds_suit   the large groups, and which graphs have none
//	rounds_cut, rounds_push     one cut, and one round
//	rounds_pieces, _connect     the connected pieces of a group
//	forest, forest_copy         a piece's own arrays, and the flow into and out of them
//	forest_schedule             the workers and their queue
//	forest_group, _divide       a group's level, and its pieces
//	forest_cut, _search, _trees one cut, one root's discharge, and the operations on trees
//	forest_relabel, _wave       the two remedies for slow phases
//	extremes, gap, flow         the results, from the final flow
//	spread, spread_peers        the way in for a share of a network, and the messages
//	spread_rounds, _pieces,     what the peers exchange in rounds, to gather a group,
//	  _extremes                 and for the results
package pseudoflow

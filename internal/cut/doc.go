// Package cut is the engine of packages pseudoflow and mrf. It finds one minimum cut, or the
// nested family for supplies that fall linearly in a parameter. The tests of package
// pseudoflow run it against brute force and the checks.
//
// # Method
//
// The solvers divide and conquer. A single cut is the case in which every slope is zero,
// and one cut finishes all nodes.
//
//	finish the nodes that no flow can cross at any level
//	groups = {all other nodes}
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
// Package rounds cuts a large group, on all threads. Package forest solves every other group
// on one thread, beside other groups. choice.go decides which, by the work that the
// group's last cut took.
//
// With a tolerance, a group is finished as soon as the implied levels of its anchors are
// all within the tolerance of one value. Large groups are cut at levels that bring this about
// soon, and with rounded supplies. The result is the exact one for supplies that are each
// shifted by no more than the tolerance; pseudoflow/distance.go has the proof.
//
// # Several processes
//
// A network with a tolerance can be spread over processes, each with the
// rows of its own nodes. All run the same rounds on the same groups in step. Between the
// passes they exchange what blocks do: pushes, raised labels, and the nodes that a search has
// found. A piece within one process goes to a forest there. The pieces that cross between
// processes stay one group for rounds until that is small, or rounds give up on it. It is
// then gathered in one process, solved by forests, and sent back.
//
// # Glossary
//
//   - A level is a value of the parameter. A node is sloped if its supply depends on it.
//   - A node's breakpoint is the level at which it changes from the source side to the sink side.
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
//   - A block is a range of nodes, and the unit of parallel work.
//   - The peers are the processes that share a network. A ghost is the far end of an arc
//     that another process owns. Local ids count the own nodes, and then the ghosts.
//   - The load of a node is the magnitude of its supply plus the capacities of its arcs.
//
// # Packages
//
// Each imports only those above it, and rounds and forest do not import each other.
//
//	fixed     fixed-point flows, and long sums
//	peers     the messages between the processes that share a network
//	network   the flow on the graph's rows, and parallel passes and searches over it
//	family    the supplies and the breakpoints, and when a group is finished
//	rounds    one cut of a large group
//	forest    all cuts of the pieces
//
// # Files
//
//	parametric, single, refine   the calls, and more places for a single cut
//	measure, solver              the choice of a fixed point; the two stages
//	trim, choice                 the nodes that need no cut; rounds or forests
//	large, large_level           the large groups, and where to cut them
//	pieces, connect, gather      their connected pieces, and those that cross processes
//	extremes, gap, flow          the results, from the final flow
package cut

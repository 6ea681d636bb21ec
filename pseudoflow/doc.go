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
// The solvers divide and conquer. They cut a group of nodes at the level where its supplies
// sum to zero, and each connected piece of either side becomes a new group, with the flow that
// it has. A large group is cut on all threads by push-relabel. The others are cut side by side
// by Hochbaum's pseudoflow algorithm. Package internal/cut has the pseudocode and the papers.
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
// and 16 to 32 bytes for each arc that is neither empty nor full. A group takes another
// 84 bytes a node and 8 an arc, or with weights 92 and 24, while the pseudoflow algorithm
// works on it. A network has fewer than 2^31 nodes.
package pseudoflow

// Package rank scores nodes by random walks: PageRank, TrustRank, AntiTrustRank
// and spam mass. [Harmonic] scores them by their distances instead.
//
// With probability p, the damping factor, a walker follows an arc chosen in
// proportion to its weight. Otherwise it restarts at a node drawn from the
// distribution v. A walker on a dangling node, which has no arc to follow, jumps
// by the distribution w, which is v unless [Problem.Dangling] says otherwise.
// The scores x are the walk's stationary probabilities:
//
//	x = p·P x + p·d·w + (1−p)·v
//
// where P takes a step along the arcs and d is the part of x on dangling nodes.
// They add up to 1. Without a warm start, a node that no jump leads to scores
// exactly 0.
//
// With [Problem.Demotion], a walker who arrives at a node, by a step or a jump, restarts
// at once with the probability that the node's demotion gives. If K is the diagonal matrix
// of 1 − demotion, and w is v, then x is the multiple of y that adds up to 1, where
//
//	y = K·(p·P y + v)
//
// [Options.Tolerance] bounds the L1 distance to the true x. It is neither the
// size of the last step nor scaled by the number of nodes. The same problem,
// options and number of threads give the same bytes, unless [Result.ShortOfMemory]
// is set: the free memory then chose a slower solver, which meets the same tolerance.
package rank

// Package walk solves the random walks of package rank, on a whole graph or on one
// process's share of the nodes. The scores x of a walk satisfy
//
//	x = p·P x + p·(dᵀx)·w + (1−p)·v
//
// where p is the damping factor, P takes one step along the arcs, d marks the
// dangling nodes, v is the restart distribution, and w is v or else uniform.
//
// P + w·dᵀ is stochastic, so for any x with the residual r (the right side less the
// left) the error in the L1 norm is at most ‖r‖/(1−p). Every solver ends by proving
// that bound.
//
// In a demoted walk, a walker who arrives at a node restarts instead, with the probability that
// the node's demotion gives. The matrix stays stochastic, so the bound holds as it is.
//
// A layout is the rearranged copy of the arcs on which package gaussseidel works.
//
// The entry points are:
//
//	Plan            checks a problem, and lists the one or two walks that it needs
//	NewSeries       prepares for walks on a shard: a graph in memory, or on several processes
//	Stream          prepares for walks on a .csrz file whose graph is not loaded
//	Series.Solve    solves them
//	Graph.SpamMass  combines the two walks of spam mass
//
// choose.go picks the solver of every series, and says how much memory each solver takes.
package walk

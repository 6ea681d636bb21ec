// Package gaussseidel computes the stationary vectors of walks with restarts, by a
// block Gauss-Seidel method that gives the same bytes on every run.
//
// With the damping factor p, the restart distribution v and the weight w(u, t) of an
// arc, a sweep updates one node t after another by
//
//	x[t] = jump·v[t] + Σ w(u, t)·share[u]     over the arcs (u, t)
//	share[t] = p·x[t] / (the weight out of t)
//
// Only the shares are stored. A dangling node's score affects other nodes only through
// jump, so dangling nodes are left out until the end. Every other node has a slot, which is its
// index in the vectors. The nodes are cut into blocks that fit the cache. An arc is inner if both
// its ends are in one block, and outer otherwise. The method is
//
//	repeat (a round)
//		for each wave, which is every k-th block
//			gather into its blocks the restarts and the shares from other blocks
//			sweep each of its blocks over the arcs within it, once or twice
//		jump = (1−p)·(the sum of x) + p·(the sum of x over the dangling nodes)
//	until the change forecasts that the tolerance is met
//	take one step of the power method, and go on with the rounds if its bound is too large
//	score the dangling nodes, and divide by the sum of x
//
// Nearly all cache misses are in the gathering. All blocks of a wave gather before any
// of them changes, so nothing depends on timing, yet later waves see the work of
// earlier ones. Setting jump anew conserves mass as the power method does, and removes
// the one slow mode that Gauss-Seidel has on graphs without locality.
//
// If the power step moves x by δ in the L1 norm, the result lies within δ·p/(1−p) of
// the answer. That is the error bound.
//
// Several walks, called lanes, share one pass over the arcs: four with float64 shares, or
// eight with float32. The power step is always taken in float64, so the bound holds however
// the rounds were rounded. [Layout.SolveIDR] uses the same arrangement of the arcs for the
// products of a Krylov method.
package gaussseidel

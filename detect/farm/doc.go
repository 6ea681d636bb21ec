// Package farm finds link farms: groups of nodes that hoard PageRank, and blocks of
// nodes that all link to the same targets. Each is evidence, not a verdict: an
// ordinary site or a close community can look the same.
//
// Below, P is the matrix of one step along the arcs. Its entry (v, u) is the share of
// u's outgoing weight that goes to v, and its column is zero for a dangling node,
// which has no arcs out. The PageRank is x, and its damping factor p.
//
// # Closed subsets
//
// Solve follows Sangers and van Gijzen, "The eigenvectors corresponding to the second
// eigenvalue of the Google matrix and their relation to link spamming". A Farm is an
// irreducible closed subset: a strong component that no arc leaves, other than a lone
// dangling node or the whole graph. Each has a stationary distribution y:
//
//	P y = y,  Σ y = 1,  y = 0 outside the farm
//
// The differences of those are the Google matrix's eigenvectors for its second
// eigenvalue, which is p.
//
// # Groups
//
// One arc out hides a farm from Solve. The flow along the arc from u to v is
// P(v, u)·x(u), and FindGroups looks for sets S that keep an
// unusual share of theirs:
//
//	Kept  = (flow from S to S) / x(S)
//	Gain  = 1 / (1 − p·Kept)
//	score = (Kept − Usual) / (1.2 − Usual) · h(|S| − 1, 3),  where h(a, b) = a² / (a² + b²)
//
// It takes these steps:
//
//  1. Build a hierarchy of communities of the flow by the Louvain method, from the
//     heaviest arcs of each node.
//  2. Measure Kept for every community, on all arcs. Usual is its median over the
//     nodes, among communities of the same size.
//  3. Choose disjoint communities with high scores, and let nearby nodes join them.
//  4. Split them into strong components, and peel off the members that send little
//     back. Add the closed subsets, and score them all.
//
// # Blocks
//
// Bought links hold no cycle. FindBlocks looks for sources A and targets B with a
// high average degree, as in Hooi, Song, Beutel, Shah, Shin and Faloutsos, "FRAUDAR":
//
//	score = √exclusive · unrelated² · h(links / (|A| + |B|), 3.5) · h(|A|, 30)
//
// Here exclusive is the share of the links into B that come from A, beyond what
// chance would give. Links from A to other nodes do not lower it, so camouflage
// hardly helps. And unrelated is the share of the links into A that come from outside
// the block, which is low for a site and its menu.
//
// Peeling the whole graph would be serial, and finds one block at a time. Instead it
// joins targets whose sources have similar min-hash sketches, after Gibson, Kumar and
// Tomkins, "Discovering large dense subgraphs in massive graphs", and grows a block
// from each such set.
//
// # Suspicion
//
// Suspicion rises with the score, and is 0.5 at a threshold. That is 0.2 above the
// score that 15% of the nodes reach, but from 0.45 to 0.75. So a graph in which
// closed sites are common needs more evidence, and so does one that is full of spam.
//
// With SearchProblem.Domains the scores leave out navigation, the links within one
// domain, and the size of a set is its number of domains.
//
// # Several processes
//
// Both searches also run on a graph that is divided among processes, and take the same
// steps there. A process's share is a shard. It has the process's own nodes, and the
// ghosts, which are their neighbours in other processes. The first process is the leader.
// A function is collective if all processes must call it together.
package farm

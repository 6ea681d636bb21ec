// Package removal decides which nodes to remove from a graph, given each node's
// probability of being malicious.
//
// The model is that of Yu and Vorobeychik, "Removing Malicious Nodes from
// Networks". It is to find the decision of least expected loss
//
//	α₁L₁ + α₂L₂ + α₃L₃
//
// where
//
//	L₁ counts the benign nodes that are removed,
//	L₂ weighs the links between benign nodes that are lost, and
//	L₃ weighs the arcs that still lead from a malicious node to a benign one.
//
// An undirected edge is two arcs, and self-loops count for nothing. See [Loss] for
// the two ways of counting L₂.
//
// Minimising the loss is NP-hard, but the default method, [Exact], usually finds
// the minimum and proves it with one minimum cut. Whatever the method, the
// [Result] holds the loss and a bound that no decision can beat, rounding included.
//
// With kᵤ = 1 for a kept node and 0 for a removed one, the loss is a quadratic:
//
//	constant + Σ aᵤ·kᵤ + Σ Jᵤᵥ·kᵤ·kᵥ
//
// The Jᵤᵥ are called couplings. A node is open until Exact has fixed it as kept or
// removed, and the couplings split the open nodes into connected components.
package removal

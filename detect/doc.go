// Package detect scores every node of a graph for link spam, in one call.
//
// No single method is dependable: each is near chance on some real graph. [Scan]
// therefore runs all those of the packages below it, and lets the user's labels
// decide how much each is worth on this graph. It hides part of the labels,
// computes every signal from the rest, and fits a logistic model to the hidden
// part, so that no node's label reaches the signals that it is trained or judged
// on. The same held-out signals give the [Validation].
//
// With fewer than [MinLabels] labels of either class there is nothing to learn
// from, and a fixed rule ranks the nodes instead:
//
//	score = (suspicion + 0.1) / (suspicion + trust + 1)
//
// Trust is TrustRank. Suspicion is AntiTrustRank, plus PageRank for the members
// of a farm. Each is scaled so that the average node has 1. This score is not a
// probability.
//
// In both cases a labelled node's score is its label, as far as its confidence
// goes. A node that no evidence reaches is [Unknown] and never a suspect: the model
// gives it the base rate, but at most 0.49, and the rule gives it 0.1.
// [Explain] lays out the evidence on one node.
//
// A scan keeps about 110 bytes a node. At its peak it also holds the working
// memory of package mrf.
package detect

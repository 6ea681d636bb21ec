// Package detect scores every node of a graph for link spam, in one call.
//
// No single method is dependable: each is near chance on some real graph. [Scan]
// therefore computes many signals for each node, from the walks, farms and dense
// blocks, the labels nearby, the node's shape and name, and the caller's features. The
// labels decide how much each is worth on this graph:
//
//	for each fold of the labels, with those of one entry, domain or farm kept together:
//	    hide it, compute the signals from the rest, and keep those of the hidden nodes
//	    and of a sample of the unlabelled nodes
//	fit a regression and trees that tell the spam from the good nodes and the sample
//	compute the signals from all labels, and score every node
//
// So no node's label reaches the signals that it is trained or judged on. The same held-out
// signals give the [evaluation.Verdict]. The [Model] can be saved for another graph. The scores are
// probabilities only if Options.BaseRate is given.
//
// With under [MinLabels] labels of each class, a fixed rule ranks the nodes.
// From 0.5, the score is the higher Suspicion of the node's leaky farm and its dense block,
// moved a little by the labels of their members. The other nodes stay below 0.5, ordered
// for review by their in-links and their nearness to the labels. It is not a probability.
//
// A labelled node's score is its label, as far as its confidence goes. A node that no
// evidence reaches is [Unknown] and never a suspect: a model gives it at most 0.49, and
// the rule 0.1. [Explain] lays out the evidence on one node, and [Signals] gives every
// node's signals to another model.
//
// In the module, docs/scan.md lists the signals, and docs/sizing.md the memory needed.
package detect

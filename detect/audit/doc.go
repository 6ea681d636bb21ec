// Package audit proves the precision of a blocklist from random reviews. Given scores and a
// reviewer, it finds a length k for which it can claim
//
//	at least the share Precision of the k highest-scoring nodes is spam, with 95% confidence.
//
// The number of reviews does not grow with k. A candidate is a node with a score. A node is
// innocent unless the reviewer would mark it Spam, so Undecided counts as innocent.
//
// # The two rounds
//
//  1. The pilot is two fifths of the reviews, spread evenly over the logarithm of the place in
//     the ranking. Its answers choose k. The top k candidates are the tested list.
//  2. The 20 nodes of the tested list with the most PageRank are prominent, and are reviewed
//     in addition to Options.Reviews. The other reviews are a uniform sample of the rest:
//     the nodes of the tested list that are neither in the pilot nor prominent.
//
// If there are no more candidates than reviews, one round asks for them all.
//
// [Solve] keeps no state. Call it, have the nodes of [Result.Pending] reviewed, and call it
// again with their marks, until the status is no longer [Waiting].
//
// # The bound
//
// Let the rest have N nodes, and let x of the s in the sample be innocent. D is the largest
// number of innocents among the N at which a sample has x or fewer with a probability of at
// least 5%, by the hypergeometric distribution. If the pilot's and the prominent nodes in the
// tested list have e innocents, then
//
//	Bound = (k − e − D) / k.
//
// The sample is independent of all that chose k, so whatever the ranking, the Bound exceeds
// the true precision for at most 5% of the seeds. The innocents that were found count against
// the Bound although [Result.Nodes] leaves them out. The reviewer is taken to be right.
//
// If the whole tested list was reviewed, its precision is known. It is then cut to its
// longest prefix that meets the Precision, if there is one that is long enough to prove.
// A proven list has at least 30 nodes, or half of the candidates if that is fewer.
//
// # The draw
//
// Ties between scores, the pilot, the sample and the order of the questions each go by their
// own hash of the seed and the node's name. So the numbering of the nodes does not matter.
// The pilot does not depend on Precision, and a larger pilot contains a smaller one. Every
// sample takes the first nodes of the rest in one order, so samples overlap as far as their
// lists allow. The mark of a node that was not asked for changes nothing but Result.Nodes.
//
// The confidence holds for one audit whose options were fixed beforehand. Each further seed
// that is tried after a failure may add 5% to the risk.
//
// Solve sorts the candidates, and needs about 44 bytes for each.
package audit

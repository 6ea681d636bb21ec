// Package metric says how good a detector's scores are. A higher score means a
// more suspect node, and NaN is lower than any number.
//
// Without labels, it judges the split of the nodes into normal and aberrant at a
// threshold by how few links lead from the normal to the aberrant: see
// [Partition], [SplitAt] and [BestSplit]. The measures are those of Hochbaum,
// Spaen and Velednitsky, "Detecting Aberrant Linking Behavior in Directed
// Networks", section 4. With Wpq for the share of all weight that leads from class p
// to class q, where 0 is normal and 1 aberrant, the default measure is
//
//	asymmetric modularity = 4·W00·W11 − 3·W01²
//
// With labels, it judges the order of the scores ([Ranking]) and their accuracy as
// probabilities ([Calibration]). A label above 0.5 is bad, one below 0.5 is good,
// and nodes with any other label, NaN included, are left out.
//
//	AUC   = P(a bad node scores above a good one) + ½·P(they tie)
//	Brier = the mean of (probability − outcome)², with the outcome 1 if bad and 0 if good
//
// A measure that is undefined, such as a share of an empty set, is NaN.
package metric

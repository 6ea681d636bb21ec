// Package metric says how good a detector's scores are. A higher score means a
// more suspect node, and NaN is lower than any number.
//
// Without labels, it judges the split of the nodes into normal and aberrant at a
// threshold by how few links lead from the normal to the aberrant: see
// [Partition], [SplitAt] and [BestSplit]. The measures are those of Hochbaum,
// Spaen and Velednitsky, "Detecting Aberrant Linking Behavior in Directed
// Networks", section 4.
//
// With labels, it judges the order of the scores ([Ranking]) and their worth as
// probabilities ([Calibration]). A label above 0.5 is bad, one below 0.5 is good,
// and nodes with any other label, NaN included, are left out.
//
// A measure that is undefined, such as a share of nothing, is NaN.
package metric

// Package farm finds link farms: groups of nodes that a walker can enter but
// never leave by a link, and that therefore hoard PageRank.
//
// It follows Sangers and van Gijzen, "The eigenvectors corresponding to the second
// eigenvalue of the Google matrix and their relation to link spamming". A farm is
// an irreducible closed subset: a strong component that no arc leaves, other than
// a lone dangling node or the whole graph. Each has a stationary distribution, and
// the differences of those are the Google matrix's eigenvectors for its second
// eigenvalue, the damping factor.
//
// A farm is evidence, not a verdict: an ordinary site without outward links is
// closed too.
package farm

// Package mrf scores nodes with the Markov random field of Hochbaum, Spaen and
// Velednitsky, "Detecting Aberrant Linking Behavior in Directed Networks".
//
// Good nodes rarely link to bad ones. Given labels c in [0, 1], where 1 is bad,
// the scores x in [0, 1] minimise
//
//	sum over labelled nodes of lambda*confidence*(x - c)^2  +  sum over arcs of weight*max(x[to] - x[from], 0).
//
// The minimum is exact, by parametric minimum cut, and comes with a duality gap.
// [Options.Tolerance] trades a stated error in each score for time.
//
// The minimiser is unique at labelled nodes only, so [Solve] returns the least and
// the greatest. Low is what the evidence forces and High what it cannot rule out:
// a wide interval means unknown, not bad.
package mrf

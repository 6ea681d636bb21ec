package mrf

// Memory returns the bytes, beyond the graph, that [Solve] needs with few labels on a graph of
// this size. Priors on most nodes make it copy large pieces of the graph, and it checks that
// each of those fits as it comes.
func Memory(nodes, arcs int64, weighted bool, opts Options) int64 {
	switch {
	case opts.Tolerance > 0:
		return 56*nodes + arcs
	case weighted:
		return 110*nodes + 22*arcs
	}
	return 110*nodes + 6*arcs
}

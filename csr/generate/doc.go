// Package generate makes synthetic graphs, for tests and benchmarks.
//
//	Web                named hosts with planted link farms, and their labels
//	Crawl              interlinked copies of a graph, with its degrees and locality
//	Kronecker          the Graph500 graph: skewed degrees and no locality
//	Path, Cycle, Star  extreme shapes, whose answers have closed forms
//
// As with a csr.Builder, Build returns the graph in memory and Write writes it as a
// .csrz file. Write does not hold the graph whole, so the file may be larger than
// memory; for a [Kronecker] graph that needs its Memory field. A [Web] is only
// built in memory; save it with csr.Graph.Write.
//
// The same fields give the same graph on any number of threads, and it is the graph
// that "linkwinnow generate" makes. No field has a default: 0 means 0.
package generate

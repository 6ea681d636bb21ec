// Package bench holds the benchmarks that BENCHMARKS.md and docs/papers.md quote.
// It has no API; run it with
//
//	go test ./bench -run '^$' -bench NAME -benchtime 1x -timeout 0
//
// Our time and a peer's are measured in one run. A metric such as "x-gap" is the
// peer's time divided by ours: above 1 we are faster. A benchmark whose data or
// peer is absent is skipped with a message, which -v shows.
//
// These variables say where things are:
//
//	LINKWINNOW_DATA    the public data sets
//	LINKWINNOW_CACHE   generated workloads, several gigabytes (default in the user's cache folder)
//	LINKWINNOW_GRAPH   a graph file of your own, which joins the workloads as "own"
//	LINKWINNOW_GAP     the folder of the GAP Benchmark Suite's programs
//	LINKWINNOW_PASGAL  the folder of PASGAL's programs for strong components
//	LINKWINNOW_PBFS    the folder of the programs of the parametric breadth-first search solver
//	LINKWINNOW_PIGO    a program that loads the file it is given as a pigo::Graph
//	LINKWINNOW_CSDP    the program csdp
//	LINKWINNOW_SDPA    the program sdpa
//	LINKWINNOW_PYTHON  a Python that has igraph, SciPy, pandas, scikit-learn and our package
//
// A peer whose variable is unset is looked for on PATH. Both sides use GOMAXPROCS
// threads.
//
// The workloads are one real crawl and synthetic graphs:
//
//	cnr-2000    a crawl of 325,557 pages
//	crawl-10m   30 copies of cnr-2000, with 5% of the arcs rewired between copies
//	crawl-100m  the same with 320 copies; crawl-1m, crawl-3m and crawl-30m have 3, 10 and 100
//	dense-100m  781,250 copies of a dense graph of 128 nodes, rewired likewise: over 2^32 arcs
//	kron-N      a Graph500 Kronecker graph of 2^N nodes, without locality
package bench

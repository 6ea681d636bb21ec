// Package formats reads the graph files of other programs, and the tables that
// give their nodes labels or scores.
//
// [Read] tells the format by a file's content: edge lists of any separator
// (also as JSON Lines and Parquet, and the exports of SEO tools),
// KONECT, Matrix Market, Pajek, WebGraph BV, Common Crawl's text graphs,
// WEBSPAM-UK, adjacency lists, WARC, WAT and .csrz. A file may be compressed with gzip, zstd, bzip2 or xz,
// lie in a folder or in a zip or tar archive, or come in parts. The [Report]
// says how it was read. Where a file can be read in two ways, either a warning
// or the error says so, and names the field of [Options] that decides.
//
// The ids in a file are names. If all are numbers below 2^64, the nodes are ordered by value,
// and otherwise by first appearance. Memory follows the numbers of nodes and
// arcs, never the largest id, and no result depends on the number of threads.
// Repeated arcs add their weights, and a weight of zero is no arc.
//
// [ReadValues] reads one number a node from one file, and [ReadLabels] merges
// tables of labels with blocklists and lists of trusted sites. [ReadCovariances]
// reads one number an arc. [WriteMatrixMarket] writes a graph.
package formats

package formats

import (
	"io"

	"github.com/linkwinnow/linkwinnow/internal/option"
)

// Options say how to read a graph. The zero Options tell everything from the files.
type Options struct {
	// Format overrides the format that the content suggests.
	Format Format
	// Columns gives an edge list's source, target and, optionally, weight, by
	// name or by number from 1. The name "a.b" is the key b inside the JSON object or Parquet struct a.
	Columns []string
	// Header says whether an edge list's first row names its columns.
	Header Header
	// Separator stands between an edge list's fields. A space means any run of blanks.
	Separator byte
	// Encoding names the encoding of text without a byte-order mark, by a WHATWG label
	// such as "shift_jis". The default is UTF-8. A name in another encoding is an error.
	Encoding string

	// Undirected reads each link as an arc in both directions.
	Undirected bool
	// Unweighted gives every distinct arc the weight 1.
	Unweighted bool
	// Reverse turns every arc round.
	Reverse bool
	// KeepSelfLoops keeps the arcs from a node to itself, which are otherwise dropped and counted.
	KeepSelfLoops bool
	// DropNegative leaves out links whose weight is negative, NaN or infinite, which are otherwise an error.
	DropNegative bool
	// DropNofollow leaves out the links that a page or an SEO export marks as nofollow, sponsored, UGC or lost.
	DropNofollow bool
	// MissingEnds says what to do with a row whose source or target is empty or NA.
	MissingEnds MissingEnds
	// Fold merges the nodes whose names share a host or a domain.
	Fold Fold
	// KeepUnfolded keeps the names that Fold merges, in Report.Unfolded.
	KeepUnfolded bool
	// SiteFeatures describes each node in Report.Sites. It needs WARC or WAT files, and a Fold.
	SiteFeatures bool
	// Vertices is the path of a list of the nodes. It adds those without arcs,
	// and names the nodes if it pairs ids with names.
	Vertices string

	// Stdin is read for the path "-". It defaults to the process's standard input.
	Stdin io.Reader
	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
	// Progress, when set, is told how far the work is.
	Progress func(stage string, done, total int64)
}

// Format is a kind of graph file.
type Format uint8

const (
	// Auto tells the format by the content.
	Auto Format = iota
	// EdgeList is any table with a link on each row.
	EdgeList
	// KONECT is an edge list of the KONECT collection, whose first comment gives its kind.
	KONECT
	// MatrixMarket is a matrix in a .mtx file.
	MatrixMarket
	// Pajek is a .net file.
	Pajek
	// WebGraph is the BV format: a .graph file beside its .properties.
	WebGraph
	// CommonCrawl is Common Crawl's pair of lists, of vertices and of edges.
	CommonCrawl
	// Webspam is the host graph of the WEBSPAM-UK collections.
	Webspam
	// CSRZ is the file of package csr.
	CSRZ
	// AdjacencyList has a node and then its targets on each line.
	AdjacencyList
	// WARC is a crawler's archives of pages, or the WAT files that digest them.
	WARC
)

// String returns the format's name on the command line.
func (f Format) String() string {
	return option.EnumName(f, "auto", "edgelist", "konect", "mtx", "pajek", "webgraph", "commoncrawl", "webspam", "csrz", "adjlist", "warc")
}

func (f Format) title() string {
	return option.EnumName(f, "unknown", "an edge list", "KONECT", "Matrix Market", "Pajek", "WebGraph BV", "Common Crawl", "WEBSPAM-UK", ".csrz", "an adjacency list", "WARC")
}

// Header says whether a table has a header.
type Header uint8

const (
	// DetectHeader tells it by the first rows.
	DetectHeader Header = iota
	// HasHeader takes the first row as the names of the columns.
	HasHeader
	// NoHeader takes the first row as data.
	NoHeader
)

// String returns "auto", "header" or "no-header".
func (h Header) String() string { return option.EnumName(h, "auto", "header", "no-header") }

// MissingEnds says what to do with a row of an edge list whose source or target is
// empty, or is a word for a missing value such as NA, NaN or NULL.
type MissingEnds uint8

const (
	// DetectMissing skips a row with an empty end if the table has a header, and one
	// with such a word if the other names are hosts, URLs or numbers. It warns of both.
	DetectMissing MissingEnds = iota
	// DropMissing skips all such rows, and counts them.
	DropMissing
	// KeepMissing takes the words for names, and refuses an empty end.
	KeepMissing
)

// String returns "auto", "drop" or "keep".
func (m MissingEnds) String() string { return option.EnumName(m, "auto", "drop", "keep") }

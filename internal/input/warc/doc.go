// Package warc finds the links in a crawler's archives.
//
// An archive is a WARC file (ISO 28500): a series of records, each a header and a
// block of a stated length. A WAT file is an archive whose blocks are JSON, each a
// digest of a record of another archive. Both give the same Pages.
//
// A fault in the series of records is an error. A fault inside a block makes one
// broken page, which is counted and skipped.
//
// HTML is read by the tokenizer of x/net/html. Records, headers, JSON and plain URLs
// are read here, as the libraries for them take several times as long. The tests
// compare the two ways, and BenchmarkPages times them.
package warc

// The limits, in bytes.
const (
	// maxHeader bounds the header of a record, and that of an HTTP response.
	maxHeader = 64 << 10
	// maxPage bounds a page, both as it is stored and once it is decompressed.
	maxPage = 8 << 20
	// maxURL bounds a URL as it is written.
	maxURL = 8 << 10
	// maxText is how much of an anchor's text is kept. WAT files keep about as much.
	maxText = 100
)

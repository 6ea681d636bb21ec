package table

import (
	"fmt"
	"path/filepath"
	"strings"
)

// Layout is how rows are laid out in a file.
type Layout int

// The layouts.
const (
	TSV Layout = iota
	CSV
	JSONLines
	Parquet
)

// Compression is how a file is compressed. Parquet compresses its pages with it
// and stays a plain Parquet file; its default is Snappy.
type Compression int

// The compressions.
const (
	Plain Compression = iota
	Gzip
	Zstd
)

// Format says how to write a table. The zero Format is plain TSV.
type Format struct {
	Layout      Layout
	Compression Compression
	// NoHeader leaves out the first line of TSV and CSV.
	NoHeader bool
}

var (
	layouts = map[string]Layout{
		"": TSV, ".tsv": TSV, ".tab": TSV, ".txt": TSV, ".csv": CSV,
		".jsonl": JSONLines, ".ndjson": JSONLines, ".parquet": Parquet,
	}
	compressions = map[string]Compression{".gz": Gzip, ".zst": Zstd}
)

// FormatOf returns the format that the extension of path asks for. A name
// without one gets TSV.
func FormatOf(path string) (Format, error) {
	name, compression := SplitCompression(path)
	layout, ok := layouts[strings.ToLower(filepath.Ext(name))]
	if !ok {
		return Format{}, fmt.Errorf("cannot tell a table format from the name %s; end it in .tsv, .csv, .jsonl or .parquet, with .gz or .zst to compress", path)
	}
	return Format{Layout: layout, Compression: compression}, nil
}

// SplitCompression takes a last extension of .gz or .zst off path.
func SplitCompression(path string) (rest string, compression Compression) {
	ext := filepath.Ext(path)
	if compression, ok := compressions[strings.ToLower(ext)]; ok {
		return strings.TrimSuffix(path, ext), compression
	}
	return path, Plain
}

package testgraph

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"testing"

	"pgregory.net/rapid"

	"github.com/linkwinnow/linkwinnow/csr"
)

// File returns the path of a temporary .csrz file that holds g.
func File(tb testing.TB, g *csr.Graph) string {
	tb.Helper()
	file, err := os.Create(filepath.Join(tb.TempDir(), "graph.csrz"))
	if err != nil {
		tb.Fatal(err)
	}
	defer file.Close()
	if err := g.Write(context.Background(), file, csr.WriteOptions{}); err != nil {
		tb.Fatal(err)
	}
	return file.Name()
}

// Stream returns a reader of the blocks of g, as a .csrz file holds them.
func Stream(tb rapid.TB, g *csr.Graph) *csr.BlockReader {
	tb.Helper()
	var file bytes.Buffer
	if err := g.Write(context.Background(), &file, csr.WriteOptions{}); err != nil {
		tb.Fatal(err)
	}
	f, err := csr.Open(bytes.NewReader(file.Bytes()), int64(file.Len()))
	if err != nil {
		tb.Fatal(err)
	}
	return &csr.BlockReader{File: f}
}

package testgraph

import (
	"context"
	"os"
	"path/filepath"
	"testing"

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

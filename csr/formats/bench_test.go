package formats_test

import (
	"bytes"
	"fmt"
	"sync"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

var benchGraph = sync.OnceValue(func() *csr.Graph { return testgraph.Sites(1_000_000, false, 1) })

// BenchmarkCollect times parsing and the numbering of nodes, without the
// building of the graph, for one crawl-like graph in several spellings.
func BenchmarkCollect(b *testing.B) {
	for _, c := range []struct {
		name, header, row string
		scale             uint64
	}{
		{"numbers", "", "%d %d\n", 1},
		{"gaps", "", "%d\t%d\n", 7},
		{"weights", "from,to,weight\n", "%d,%d,1.25\n", 1},
		{"64-bit", "", "%d %d\n", 1 << 43},
		{"hosts", "", "www.site%d.example.com\twww.site%d.example.com\n", 1},
		{"quoted", `"Source","Destination"` + "\n", `"https://example.com/page/%d","https://example.com/page/%d"` + "\n", 1},
	} {
		b.Run(c.name, func(b *testing.B) {
			var text bytes.Buffer
			text.WriteString(c.header)
			out := benchGraph().Out()
			for u := range uint32(out.Nodes()) {
				for _, v := range out.Row(u) {
					fmt.Fprintf(&text, c.row, c.scale*uint64(u), c.scale*uint64(v))
				}
			}
			path := writeFile(b, b.TempDir(), "g", text.String())
			b.SetBytes(int64(text.Len()))
			for b.Loop() {
				_, err := formats.Collect(b.Context(), []string{path}, formats.Options{}, new(csr.Builder))
				check(b, err)
			}
			b.ReportMetric(float64(b.N)*float64(out.Arcs())/b.Elapsed().Seconds()/1e6, "Marcs/s")
		})
	}
}

package bench

import (
	"fmt"
	"math"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

// timeSearches returns the seconds of FindGroups and of FindBlocks. They are given
// the PageRank, as in a scan.
func timeSearches(b *testing.B, g *csr.Graph) (groups, blocks float64) {
	p := farm.SearchProblem{Graph: g, PageRank: pageRank(b, g, 1e-6)}
	groups = fastest(func() {
		_, err := farm.FindGroups(b.Context(), p, farm.SearchOptions{})
		check(b, err)
	})
	blocks = fastest(func() {
		_, err := farm.FindBlocks(b.Context(), p, farm.SearchOptions{})
		check(b, err)
	})
	return groups, blocks
}

// BenchmarkGroupsAndBlocks times the two searches together, beside GAP's PageRank.
func BenchmarkGroupsAndBlocks(b *testing.B) {
	eachWorkload(b, []workload{cnr2000, crawl10m, kron22}, func(b *testing.B, w workload) {
		groups, blocks := timeSearches(b, w.graph(b))
		reportSeconds(b, groups+blocks)
		b.ReportMetric(groups, "groups-s")
		b.ReportMetric(blocks, "blocks-s")
		reportInGAPPageRanks(b, w, groups+blocks)
		reportPeak(b, linkwinnow(b, "farms", w.csrz(b), "--leaky").process)
	})
}

// BenchmarkGroupsAndBlocksOnShapes gives the time an arc on extreme graphs of two
// sizes. It should not grow with the size.
func BenchmarkGroupsAndBlocksOnShapes(b *testing.B) {
	// complete links each of the nodes below sources to each of those in [lo, hi).
	complete := func(builder *csr.Builder, sources, lo, hi uint32) {
		for u := range sources {
			for v := lo; v < hi; v++ {
				builder.Add(u, v)
			}
		}
	}
	root := func(arcs uint32) uint32 { return uint32(math.Sqrt(float64(arcs))) }
	for _, shape := range []struct {
		name string
		fill func(builder *csr.Builder, arcs uint32)
	}{
		{"path", func(builder *csr.Builder, arcs uint32) {
			for u := range arcs {
				builder.Add(u, u+1)
			}
		}},
		{"star", func(builder *csr.Builder, arcs uint32) {
			for u := range arcs / 2 {
				builder.Add(0, u+1)
				builder.Add(u+1, 0)
			}
		}},
		{"clique", func(builder *csr.Builder, arcs uint32) { complete(builder, root(arcs), 0, root(arcs)) }},
		{"bipartite", func(builder *csr.Builder, arcs uint32) { complete(builder, root(arcs), root(arcs), 2*root(arcs)) }},
	} {
		for _, arcs := range []uint32{400_000, 4_000_000} {
			b.Run(fmt.Sprintf("%s/%d", shape.name, arcs), func(b *testing.B) {
				g := testgraph.Build(0, func(builder *csr.Builder) { shape.fill(builder, arcs) })
				groups, blocks := timeSearches(b, g)
				reportSeconds(b, groups+blocks)
				b.ReportMetric(1e9*(groups+blocks)/float64(g.Arcs()), "ns/arc")
			})
		}
	}
}

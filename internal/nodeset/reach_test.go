package nodeset

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

// A crawl takes a search through all three kinds of step, and a path only chases.
func TestAgainstAPlainSearch(t *testing.T) {
	const n = 50_001
	random := rand.New(rand.NewPCG(1, 2))
	sites := testgraph.Sites(n, false, 1)
	for _, g := range []*csr.Graph{sites, sites.Reverse(), testgraph.Path(n)} {
		for _, c := range []struct{ seeds, barriers int }{{0, 0}, {1, 0}, {3, 2}, {50, n / 10}, {n / 2, n / 3}} {
			allowed, want := slices.Repeat([]bool{true}, n), make([]bool, n)
			for range c.barriers {
				allowed[random.IntN(n)] = false
			}
			var queue []uint32
			visit := func(u uint32) {
				if allowed[u] && !want[u] {
					want[u], queue = true, append(queue, u)
				}
			}
			for range c.seeds {
				visit(uint32(random.IntN(n)))
			}
			var within Set
			if c.barriers > 0 {
				within = Where(0, allowed, true)
			}
			got, err := Reachable(t.Context(), Rows(g.Out()), Rows(g.In()), Where(0, want, true), within, 4)
			for ; len(queue) > 0; queue = queue[1:] {
				for _, v := range g.Out().Row(queue[0]) {
					visit(v)
				}
			}
			if err != nil || !slices.Equal(got.Marks(0, n, true), want) {
				t.Errorf("%+v: reached %d nodes, want %d; %v", c, got.Count(), Where(0, want, true).Count(), err)
			}
		}
	}
}

func TestCountBetween(t *testing.T) {
	for lo := range uint32(200) {
		for hi := lo + 1; hi <= 200; hi++ {
			if got := All(200).CountBetween(lo, hi); got != int(hi-lo) {
				t.Fatalf("%d of all nodes lie in [%d, %d)", got, lo, hi)
			}
		}
	}
}

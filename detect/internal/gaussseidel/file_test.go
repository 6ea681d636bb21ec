package gaussseidel

import (
	"errors"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/slab"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

// pageRankOn returns the scores after a few rounds, which differ if anything in the layout does.
func pageRankOn(t *testing.T, l *Layout) []float64 {
	t.Helper()
	walks := []Walk{{Even: true, Scores: make([]float64, l.shard.Own)}}
	if _, err := l.Solve(t.Context(), walks, Options{MaxRounds: 3}); err != nil {
		t.Fatal(err)
	}
	return walks[0].Scores
}

// withHubs returns a graph whose first block ends at its limit of arcs, so that the others straddle the ends of slabs.
func withHubs(n int) *csr.Graph {
	return testgraph.Build(n, func(b *csr.Builder) {
		b.Unweighted = true
		for u := range uint32(n) {
			for v := range uint32(blockArcs/n + 2) {
				if u%50 != 0 {
					b.Add(u, 100+v)
				}
			}
			b.Add(u-u%2+1, uint32((7*int(u)+3)%n))
		}
	})
}

func TestLayoutOfAFileIsThatOfItsGraph(t *testing.T) {
	const n = 8 * blockNodes
	for name, g := range map[string]*csr.Graph{"weights": testgraph.Sites(n, true, 1), "hubs": withHubs(n)} {
		arcs := testgraph.Stream(t, g)
		for backward, followed := range map[bool]*csr.Graph{false: g, true: g.Reverse()} {
			loaded, err := NewLayout(t.Context(), followed, testDamping, 2, nil)
			if err != nil {
				t.Fatal(err)
			}
			var slabs int
			opts := FileOptions{Backward: backward, Damping: testDamping, Threads: 2, CheckStrength: func(uint32, float64) error { return nil }}
			// The least room that will do takes the most slabs.
			size := Measure(followed, 2).layoutBytes()
			l, err := (*Layout)(nil), slab.ErrNoRoom
			for opts.Room = size; errors.Is(err, slab.ErrNoRoom); opts.Room += size / 3 {
				slabs = 0
				opts.Progress = func(_ string, done, _ int64) { slabs += int(min(done, 1)) }
				l, err = NewFileLayout(t.Context(), arcs, opts)
				if err == nil && opts.Room == size {
					t.Errorf("%s: the layout was made with no room for its shares", name)
				}
			}
			if err != nil {
				t.Fatal(err)
			}
			if slabs < 2 {
				t.Errorf("%s: the arcs were read in %d slabs", name, slabs)
			}
			if !slices.Equal(pageRankOn(t, l), pageRankOn(t, loaded)) {
				t.Errorf("%s, backward %v: the scores differ from those on the loaded graph", name, backward)
			}
		}
	}
}

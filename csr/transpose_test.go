package csr

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

// TestTransposeIsASortByTarget includes a graph so large that a word cannot hold every source.
func TestTransposeIsASortByTarget(t *testing.T) {
	type arc struct {
		from, to uint32
		weight   float64
	}
	rowsOf := func(nodes int, arcs []arc) Adjacency {
		slices.SortFunc(arcs, func(a, b arc) int { return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to)) })
		rows := Adjacency{Offsets: make([]int64, nodes+1)}
		for _, a := range arcs {
			rows.Offsets[a.from+1]++
			rows.Neighbors = append(rows.Neighbors, a.to)
			rows.Weights = append(rows.Weights, a.weight)
		}
		for u := range nodes {
			rows.Offsets[u+1] += rows.Offsets[u]
		}
		return rows
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for _, nodes := range []int{1, 15, 16, 17, 1 << 10, 70_001, 1<<21 + 5} {
		var arcs, reversed []arc
		seen := map[[2]uint32]bool{}
		for range 20_000 {
			from, to, weight := uint32(rng.IntN(nodes)), uint32(rng.IntN(1+rng.IntN(nodes))), 1+rng.Float64()
			if !seen[[2]uint32{from, to}] {
				seen[[2]uint32{from, to}] = true
				arcs = append(arcs, arc{from, to, weight})
				reversed = append(reversed, arc{to, from, weight})
			}
		}
		out, want := rowsOf(nodes, arcs), rowsOf(nodes, reversed)
		for _, threads := range []int{1, 3} {
			got, err := transpose(t.Context(), out, Options{Threads: threads})
			if err != nil || !slices.Equal(got.Offsets, want.Offsets) || !slices.Equal(got.Neighbors, want.Neighbors) || !slices.Equal(got.Weights, want.Weights) {
				t.Errorf("the transpose of %d nodes on %d threads is wrong; the error is %v", nodes, threads, err)
			}
		}
	}
}

func TestScratchCountsTheLargestBuckets(t *testing.T) {
	starts := []int64{0, 5, 1005, 1005, 1025} // buckets of 5, 1000, 0 and 20 arcs
	for _, c := range []struct {
		threads  int
		weighted bool
		want     int64
	}{{1, false, 8 * 1000}, {2, false, 8 * 1020}, {2, true, 16 * 1020}, {9, false, 8 * 1025}} {
		if got := scratchBytes(starts, c.threads, rankedWordBytes, c.weighted); got != c.want {
			t.Errorf("%+v: got %d bytes", c, got)
		}
	}
}

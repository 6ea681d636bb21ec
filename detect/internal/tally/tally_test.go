package tally

import (
	"math/rand/v2"
	"testing"
)

func TestAgainstAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var table Table
	for _, nodes := range []uint32{1, 1000, 9, 20_000} {
		table.Reset(4)
		want := make(map[uint32]float32)
		for range 2 * nodes {
			node, value := random.Uint32N(nodes)<<12, float32(random.IntN(9))
			table.Add(node, value)
			want[node] += value
		}
		if len(table.Entries) != len(want) {
			t.Fatalf("%d entries, want %d", len(table.Entries), len(want))
		}
		for _, e := range table.Entries {
			if e.Sum != want[e.Node] {
				t.Fatalf("got %+v, want the sum %g", e, want[e.Node])
			}
		}
	}
}

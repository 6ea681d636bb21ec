package csr

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

// TestSortedBatchesGiveTheSameFile compares them with the graph that is built whole from shuffled arcs.
func TestSortedBatchesGiveTheSameFile(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 1))
		const nodes = 3000
		whole := Builder{Nodes: nodes, KeepSelfLoops: true, Unweighted: seed%4 == 0}
		var chunks []chunk
		source := rng.Uint32N(3)
		for range rng.IntN(40) {
			c := chunk{ends: make([][2]uint32, 1+rng.IntN(50)), sorted: true}
			rowArcs := 1 + rng.IntN(1<<rng.IntN(10)) // a row may span several chunks
			for i := range c.ends {
				if rng.IntN(rowArcs) == 0 {
					source = min(source+1+rng.Uint32N(3), nodes-1)
				}
				c.ends[i] = [2]uint32{source, rng.Uint32N(nodes)}
			}
			if !whole.Unweighted && rng.IntN(8) == 0 {
				c.weights = slices.Repeat([]float64{2.5}, len(c.ends))
			}
			for _, i := range rng.Perm(len(c.ends)) {
				whole.AddWeighted(c.ends[i][0], c.ends[i][1], c.weight(i))
			}
			chunks = append(chunks, c)
		}
		g, err := whole.Build(t.Context(), Options{})
		if err != nil {
			t.Fatal(err)
		}
		var got, want bytes.Buffer
		if err := g.Write(t.Context(), &want, WriteOptions{}); err != nil {
			t.Fatal(err)
		}
		file := NewWriter(&got, g.Names(), WriteOptions{})
		arcs, err := file.writeSorted(t.Context(), chunks, 1+rng.Int64N(200), whole.Unweighted)
		if err == nil {
			err = file.Finish(t.Context())
		}
		if err != nil || arcs != g.Arcs() || !bytes.Equal(got.Bytes(), want.Bytes()) {
			t.Fatalf("seed %d: the file of %d arcs differs from that of %d; the error is %v", seed, arcs, g.Arcs(), err)
		}
	}
}

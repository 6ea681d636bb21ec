package csr_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
)

func arcMap(t *testing.T, a csr.Adjacency) map[[2]uint32]float64 {
	t.Helper()
	arcs := map[[2]uint32]float64{}
	for u := range uint32(a.Nodes()) {
		if !slices.IsSorted(a.Row(u)) {
			t.Fatalf("row %d is not sorted", u)
		}
		for i := a.Offsets[u]; i < a.Offsets[u+1]; i++ {
			arcs[[2]uint32{u, a.Neighbors[i]}] = a.Weight(i)
		}
	}
	return arcs
}

func TestBuilderMatchesAMap(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n := 1 + rng.Uint32N(1<<rng.IntN(13))
		var b, other csr.Builder
		want, reversed := map[[2]uint32]float64{}, map[[2]uint32]float64{}
		for range rng.IntN(1 << rng.IntN(15)) {
			u, v, w := rng.Uint32N(n), rng.Uint32N(n), float64(1+rng.Uint64N(1+seed%3))
			[]*csr.Builder{&b, &other}[rng.IntN(2)].AddWeighted(u, v, w)
			if u != v {
				want[[2]uint32{u, v}] += w
				reversed[[2]uint32{v, u}] += w
			}
		}
		b.Absorb(&other)
		g, err := b.Build(t.Context(), csr.Options{Threads: 1 + int(seed%4)})
		if err != nil {
			t.Fatal(err)
		}
		if !maps.Equal(arcMap(t, g.Out()), want) || !maps.Equal(arcMap(t, g.In()), reversed) {
			t.Fatalf("seed %d: the graph differs from the arcs added", seed)
		}
	}
}

package minhash

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// randomSketches returns sketches of sets of many sizes, some of them empty.
func randomSketches(rng *rand.Rand, count int) []Sketch {
	all := make([]Sketch, count)
	for i := range all {
		fill(rng, rng.IntN(1<<rng.IntN(12)), &all[i])
	}
	return all
}

func randomNodes(rng *rand.Rand, count, nodes int) (picked []uint32) {
	for range count {
		picked = append(picked, uint32(rng.IntN(nodes)))
	}
	return picked
}

func TestKernelsEqualTheirTwins(t *testing.T) {
	const nodes = 40
	rng := rand.New(rand.NewPCG(3, 0))
	for width := 1; width <= 5; width++ {
		all, got, want := randomSketches(rng, nodes*width), make([]Sketch, width), make([]Sketch, width)
		for u := range nodes {
			own := all[u*width:][:width]
			for _, others := range [][]uint32{randomNodes(rng, u, nodes), {uint32(u)}} {
				raised, wantRaised := unite(got, own, all, others), uniteGo(want, own, all, others)
				if !slices.Equal(got, want) || raised != wantRaised || (raised == 0) != slices.Equal(got, own) {
					t.Fatalf("the unions of node %d with %v differ, at the width %d", u, others, width)
				}
			}
			for _, other := range []*Sketch{&own[0], &got[0], &all[rng.IntN(len(all))]} {
				equal, filled := overlap(&own[0], other)
				if wantEqual, wantFilled := overlapGo(&own[0], other); equal != wantEqual || filled != wantFilled {
					t.Fatalf("%d of %d registers are equal, want %d of %d", equal, filled, wantEqual, wantFilled)
				}
			}
			if sum, wantSum := sumPlaces(own), sumPlacesGo(own); sum != wantSum {
				t.Fatalf("the places add up to %v, want %v", sum, wantSum)
			}
		}
	}
}

func BenchmarkKernels(b *testing.B) {
	const nodes, width, degree = 1000, 2, 10
	rng := rand.New(rand.NewPCG(4, 0))
	all, others, dst := randomSketches(rng, nodes*width), randomNodes(rng, degree, nodes), make([]Sketch, width)
	for _, kernel := range []struct {
		name string
		call func()
	}{
		{"unite", func() { unite(dst, all[:width], all, others) }},
		{"uniteGo", func() { uniteGo(dst, all[:width], all, others) }},
		{"sumPlaces", func() { sumPlaces(dst) }},
		{"sumPlacesGo", func() { sumPlacesGo(dst) }},
	} {
		b.Run(kernel.name, func(b *testing.B) {
			for b.Loop() {
				kernel.call()
			}
		})
	}
}

// Package testgraph makes the graphs that the tests of several packages share.
package testgraph

import (
	"context"
	"math"
	"math/rand/v2"

	"pgregory.net/rapid"

	"github.com/linkwinnow/linkwinnow/csr"
)

// Build returns the graph of at least n nodes whose arcs fill adds, self-loops
// included. It panics if that fails, which only a faulty test can cause.
func Build(n int, fill func(b *csr.Builder)) *csr.Graph {
	b := csr.Builder{Nodes: n, KeepSelfLoops: true}
	fill(&b)
	g, err := b.Build(context.Background(), csr.Options{})
	if err != nil {
		panic(err)
	}
	return g
}

// Of returns the graph of at least n nodes with the given arcs.
func Of(n int, arcs ...[2]uint32) *csr.Graph {
	return Build(n, func(b *csr.Builder) {
		for _, arc := range arcs {
			b.Add(arc[0], arc[1])
		}
	})
}

// Figure1 is Fig. 1 of Sangers and van Gijzen, with the nodes counted from 0.
func Figure1() *csr.Graph {
	return Of(7, [][2]uint32{{0, 1}, {1, 0}, {2, 1}, {2, 3}, {2, 4}, {3, 2}, {3, 6}, {4, 2}, {4, 3}, {4, 5}}...)
}

// Figure2 is their Fig. 2, in which nodes 3 and 6 have become a farm.
func Figure2() *csr.Graph {
	return Of(7, [][2]uint32{{0, 1}, {1, 0}, {2, 1}, {2, 3}, {2, 4}, {3, 6}, {4, 2}, {4, 3}, {4, 5}, {6, 3}}...)
}

// Path returns the path 0, 1, ... n−1.
func Path(n int) *csr.Graph { return chain(n, n-1) }

// Cycle returns the cycle 0, 1, ... n−1, 0.
func Cycle(n int) *csr.Graph { return chain(n, n) }

func chain(n, arcs int) *csr.Graph {
	return Build(n, func(b *csr.Builder) {
		for u := range arcs {
			b.Add(uint32(u), uint32((u+1)%n))
		}
	})
}

// Small draws a graph of 1 to 40 nodes, sparse enough to fall into several
// components, and weighted half of the time.
func Small(t *rapid.T) *csr.Graph {
	n := rapid.IntRange(1, 40).Draw(t, "nodes")
	arcs := rapid.IntRange(0, 3*n).Draw(t, "arcs")
	weighted := rapid.Bool().Draw(t, "weighted")
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	return Build(n, func(b *csr.Builder) {
		b.Unweighted = !weighted
		for range arcs {
			b.AddWeighted(uint32(random.IntN(n)), uint32(random.IntN(n)), math.Exp(random.NormFloat64()))
		}
	})
}

// Sites returns a graph shaped like a crawl: sites of up to 200 consecutive
// pages, of which a fifth link only to themselves and the rest have dangling
// pages and send some links elsewhere, mostly to a few popular pages.
func Sites(n int, weighted bool, seed uint64) *csr.Graph {
	random := rand.New(rand.NewPCG(seed, 0))
	return Build(n, func(b *csr.Builder) {
		b.Unweighted = !weighted
		for lo := 0; lo < n; {
			size := min(1+random.IntN(200), n-lo)
			closed := random.IntN(5) == 0
			for u := lo; u < lo+size; u++ {
				links := random.IntN(6)
				if closed {
					links = 1 + random.IntN(3)
				}
				for range links {
					v := lo + random.IntN(size)
					if !closed && random.IntN(4) == 0 {
						v = int(math.Pow(random.Float64(), 6) * float64(n))
					}
					b.AddWeighted(uint32(u), uint32(v), math.Exp(random.NormFloat64()))
				}
			}
			lo += size
		}
	})
}

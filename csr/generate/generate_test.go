package generate

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
)

// build returns a graph, after checking that Write gives its file on one thread and on three.
func build(t *testing.T, generator Generator) *csr.Graph {
	t.Helper()
	var files [2]bytes.Buffer
	nodes, arcs, err := generator.Write(t.Context(), &files[0], csr.WriteOptions{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	if _, _, err = generator.Write(t.Context(), &files[1], csr.WriteOptions{Threads: 3}); err != nil || !bytes.Equal(files[0].Bytes(), files[1].Bytes()) {
		t.Fatalf("the file depends on the threads: %v", err)
	}
	g, err := generator.Build(t.Context(), csr.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var built bytes.Buffer
	if err := g.Write(t.Context(), &built, csr.WriteOptions{}); err != nil || !bytes.Equal(built.Bytes(), files[0].Bytes()) {
		t.Fatalf("Build and Write give different graphs: %v", err)
	}
	if g.Nodes() != nodes || g.Arcs() != arcs {
		t.Errorf("reported %d nodes and %d arcs, wrote %d and %d", nodes, arcs, g.Nodes(), g.Arcs())
	}
	return g
}

func TestShapes(t *testing.T) {
	for _, c := range []struct {
		generator Generator
		want      string
	}{
		{Path(0), "[]"}, {Cycle(0), "[]"}, {Path(1), "[[]]"}, {Cycle(1), "[[]]"}, {Star(1), "[[]]"},
		{Path(3), "[[1] [2] []]"}, {Cycle(3), "[[1] [2] [0]]"}, {Star(3), "[[] [0] [0]]"},
	} {
		g := build(t, c.generator)
		rows := make([][]uint32, g.Nodes())
		for u := range rows {
			rows[u] = g.Out().Row(uint32(u))
		}
		if got := fmt.Sprint(rows); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

// A copy's arcs, in and out, must be those of its original: that is what makes
// every walk on the copies the same as on the base.
func TestCrawlCoversItsBase(t *testing.T) {
	const n, copies = 500, 7
	rng := rand.New(rand.NewPCG(1, 1))
	b := &csr.Builder{Nodes: n}
	for range 20 * n {
		b.AddWeighted(rng.Uint32N(n), rng.Uint32N(n), rng.Float64())
	}
	base, err := b.Build(t.Context(), csr.Options{})
	if err != nil {
		t.Fatal(err)
	}
	g := build(t, Crawl{Base: base, Copies: copies, Rewired: 0.2, Seed: 5})
	project := func(a csr.Adjacency, u uint32) (arcs []string) {
		for i := a.Offsets[u]; i < a.Offsets[u+1]; i++ {
			arcs = append(arcs, fmt.Sprint(a.Neighbors[i]%n, a.Weight(i)))
		}
		slices.Sort(arcs)
		return arcs
	}
	crossing := 0.0
	for u := range uint32(n * copies) {
		if !slices.Equal(project(g.Out(), u), project(base.Out(), u%n)) || !slices.Equal(project(g.In(), u), project(base.In(), u%n)) {
			t.Fatalf("node %d is not a copy of node %d", u, u%n)
		}
		for _, v := range g.Out().Row(u) {
			if v/n != u/n {
				crossing++
			}
		}
	}
	if share := crossing / float64(g.Arcs()); math.Abs(share-0.2) > 0.02 {
		t.Errorf("%.3f of the arcs leave their copy, want 0.2", share)
	}
}

func TestBadFieldsAreRefused(t *testing.T) {
	base := build(t, Cycle(500))
	for i, generator := range []Generator{
		Path(-1), Cycle(csr.MaxNodes + 1),
		Kronecker{Scale: -1}, Kronecker{Scale: MaxScale + 1}, Kronecker{EdgeFactor: -1},
		Crawl{Copies: 1}, Crawl{Base: base}, Crawl{Base: base, Copies: csr.MaxNodes/500 + 1},
		Crawl{Base: base, Copies: 2, Rewired: math.NaN()},
	} {
		_, built := generator.Build(t.Context(), csr.Options{})
		_, _, written := generator.Write(t.Context(), io.Discard, csr.WriteOptions{})
		if built == nil || written == nil {
			t.Errorf("generator %d: Build gives %v and Write %v", i, built, written)
		}
	}
	for _, web := range []Web{
		{Hosts: MinHosts - 1}, {Hosts: MinHosts, Leaks: math.Inf(1)}, {Hosts: MinHosts, Lures: -1}, {Hosts: MinHosts, Labelled: 2},
	} {
		if _, err := web.Build(t.Context(), csr.Options{}); err == nil {
			t.Errorf("%+v was accepted", web)
		}
	}
}

func TestCancelledBuildsFail(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for i, generator := range []Generator{Star(5), Kronecker{Scale: 3}, Crawl{Base: build(t, Path(5)), Copies: 2}} {
		if _, err := generator.Build(ctx, csr.Options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("generator %d gives %v", i, err)
		}
	}
	if _, err := (Web{Hosts: MinHosts}).Build(ctx, csr.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("the web gives %v", err)
	}
}

func TestKroneckerQuadrants(t *testing.T) {
	const scale, draws = 10, 20_000
	source, counts := rand.NewPCG(1, 2), [4]int{}
	for range draws {
		e := Kronecker{Scale: scale}.descend(source)
		for quadrant, cells := range [4]uint32{^e[0] &^ e[1], e[1] &^ e[0], e[0] &^ e[1], e[0] & e[1]} {
			counts[quadrant] += bits.OnesCount32(cells & (1<<scale - 1))
		}
	}
	for quadrant, want := range [4]float64{0.57, 0.19, 0.19, 0.05} {
		if got := float64(counts[quadrant]) / (scale * draws); math.Abs(got-want) > 0.005 {
			t.Errorf("quadrant %d has the share %.4f, want %v", quadrant, got, want)
		}
	}
}

func TestKroneckerHasTheExpectedDistinctArcs(t *testing.T) {
	const scale, factor = 13, 16
	g := build(t, Kronecker{Scale: scale, EdgeFactor: factor, Seed: 1})
	// Sum, over the cells off the diagonal, the chance of being drawn at all.
	want, factorial := 0.0, func(n int) float64 { return math.Gamma(float64(n + 1)) }
	for a := range scale {
		for d := range scale - a {
			mixed := scale - a - d
			cells := factorial(scale) / (factorial(a) * factorial(d) * factorial(mixed)) * math.Exp2(float64(mixed))
			chance := math.Pow(0.57, float64(a)) * math.Pow(0.19, float64(mixed)) * math.Pow(0.05, float64(d))
			want -= cells * math.Expm1(-chance*(factor<<scale))
		}
	}
	if g.Nodes() != 1<<scale || g.Weighted() || math.Abs(float64(g.Arcs())/want-1) > 0.01 {
		t.Errorf("%d nodes and %d arcs, weighted %v; want about %.0f arcs", g.Nodes(), g.Arcs(), g.Weighted(), want)
	}
}

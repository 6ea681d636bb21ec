package csr_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

type arc struct {
	from, to uint32
	weight   float64
}

// cases returns how many of so many random cases to run.
func cases(all int) int {
	if !testgraph.Full() {
		return all / 6
	}
	return all
}

// weighings are the kinds of weights that are stored differently.
var weighings = []func(*rand.Rand) float64{
	func(*rand.Rand) float64 { return 1 },
	func(rng *rand.Rand) float64 { return float64(1 + rng.Uint64N(1<<rng.IntN(20))) },
	func(rng *rand.Rand) float64 { return rng.ExpFloat64() },
}

// crawlLike returns distinct arcs, sorted, in which rows resemble recent rows.
func crawlLike(rng *rand.Rand, nodes uint32, weigh func(*rand.Rand) float64) (arcs []arc) {
	var recent [4][]uint32
	for u := range nodes {
		if rng.IntN(4) == 0 {
			continue
		}
		row := slices.DeleteFunc(slices.Clone(recent[rng.IntN(len(recent))]), func(uint32) bool { return rng.IntN(5) == 0 })
		for range rng.IntN(5) {
			row = append(row, (u+rng.Uint32N(1<<rng.IntN(32)))%nodes)
		}
		slices.Sort(row)
		row = slices.Compact(row)
		recent[rng.IntN(len(recent))] = row
		for _, v := range row {
			arcs = append(arcs, arc{u, v, weigh(rng)})
		}
	}
	return arcs
}

// namings are the three forms of names.
var namings = []func(n int) *csr.Names{
	func(n int) *csr.Names { return csr.SequentialNames(1, n) },
	func(n int) *csr.Names {
		numbers := make([]uint64, n)
		for u := range numbers {
			numbers[u] = uint64(u) * 0x9e3779b97f4a7c15
		}
		return csr.NumberNames(numbers)
	},
	func(n int) *csr.Names {
		names := make([]string, n)
		for u := range names {
			names[u] = fmt.Sprintf("hôte\t%d\n.example", u*u)
		}
		return csr.TextNames(names)
	},
}

func addAll(b *csr.Builder, arcs []arc) *csr.Builder {
	for _, a := range arcs {
		b.AddWeighted(a.from, a.to, a.weight)
	}
	return b
}

func build(tb testing.TB, b *csr.Builder) *csr.Graph {
	tb.Helper()
	g, err := b.Build(tb.Context(), csr.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	return g
}

// arcsOf lists the arcs of rows that belong to the nodes from first on.
func arcsOf(rows csr.Adjacency, first uint32) (arcs []arc) {
	for u := range uint32(rows.Nodes()) {
		for i := rows.Offsets[u]; i < rows.Offsets[u+1]; i++ {
			arcs = append(arcs, arc{first + u, rows.Neighbors[i], rows.Weight(i)})
		}
	}
	return arcs
}

func namesOf(names *csr.Names) []string {
	list := make([]string, names.Len())
	for u := range list {
		list[u] = names.Name(uint32(u))
	}
	return list
}

func encode(tb testing.TB, g *csr.Graph, opts csr.WriteOptions) []byte {
	tb.Helper()
	var file bytes.Buffer
	if err := g.Write(tb.Context(), &file, opts); err != nil {
		tb.Fatal(err)
	}
	return file.Bytes()
}

func open(tb testing.TB, file []byte) *csr.File {
	tb.Helper()
	f, err := csr.Open(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		tb.Fatal(err)
	}
	return f
}

func load(tb testing.TB, file []byte) (*csr.Graph, error) {
	f, err := csr.Open(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return nil, err
	}
	return f.Graph(tb.Context(), csr.Options{})
}

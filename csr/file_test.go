package csr_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

func TestFileRoundTrip(t *testing.T) {
	for seed := range cases(54) {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		nodes := rng.Uint32N(1 << rng.IntN(12))
		arcs, names := crawlLike(rng, nodes, weighings[seed%3]), namings[seed/3%3](int(nodes))
		g := build(t, addAll(&csr.Builder{Names: names, KeepSelfLoops: true}, arcs))
		got, err := load(t, encode(t, g, csr.WriteOptions{Compact: seed%7 == 6}))
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if !slices.Equal(arcsOf(got.Out(), 0), arcs) || !slices.Equal(namesOf(got.Names()), namesOf(names)) || got.Weighted() != g.Weighted() {
			t.Fatalf("seed %d: another graph came back", seed)
		}
	}
}

// countingReader counts the bytes that one goroutine reads.
type countingReader struct {
	*bytes.Reader
	count int
}

func (r *countingReader) ReadAt(p []byte, offset int64) (int, error) {
	r.count += len(p)
	return r.Reader.ReadAt(p, offset)
}

func TestRangesLoadAlone(t *testing.T) {
	const nodes = 150_000
	for kind := range 3 {
		if kind < 2 && !testgraph.Full() {
			continue
		}
		rng := rand.New(rand.NewPCG(uint64(kind), 2))
		g := build(t, addAll(&csr.Builder{Names: namings[kind](nodes)}, crawlLike(rng, nodes, weighings[kind])))
		file, arcs, names := encode(t, g, csr.WriteOptions{}), arcsOf(g.Out(), 0), namesOf(g.Names())
		r := &countingReader{Reader: bytes.NewReader(file)}
		f, err := csr.Open(r, r.Size())
		if err != nil {
			t.Fatal(err)
		}
		for _, span := range [][2]uint32{{0, 0}, {0, 1}, {777, 777}, {65_535, 65_537}, {20_000, 110_000}, {nodes - 1, nodes}, {nodes, nodes}} {
			lo, hi := span[0], span[1]
			r.count = 0
			rows, err := f.Rows(t.Context(), lo, hi, csr.Options{Threads: 1})
			if err != nil || rows.Nodes() != int(hi-lo) || rows.Offsets[0] != 0 ||
				!slices.Equal(arcsOf(rows, lo), arcs[g.Out().Offsets[lo]:g.Out().Offsets[hi]]) {
				t.Errorf("kind %d: rows %v are wrong: %v", kind, span, err)
			}
			if hi-lo < 3 && r.count > len(file)/3 {
				t.Errorf("kind %d: rows %v read %d of %d bytes", kind, span, r.count, len(file))
			}
			part, err := f.Names(t.Context(), lo, hi, csr.Options{Threads: 1})
			if err != nil || !slices.Equal(namesOf(part), names[lo:hi]) {
				t.Errorf("kind %d: names %v are wrong: %v", kind, span, err)
			}
		}
		for _, span := range [][2]uint32{{2, 1}, {0, nodes + 1}} {
			if _, err := f.Rows(t.Context(), span[0], span[1], csr.Options{}); err == nil {
				t.Errorf("rows %v were accepted", span)
			}
		}
	}
}

func TestFileSplitBalancesArcs(t *testing.T) {
	// The first hundredth of the nodes has nearly all the arcs.
	const nodes, parts, slack = 200_000, 4, 1<<18 + 2000
	b := &csr.Builder{Nodes: nodes}
	for u := range uint32(nodes / 100) {
		for v := range uint32(1000) {
			b.Add(u, nodes/2+v)
		}
	}
	g := build(t, b)
	bounds := open(t, encode(t, g, csr.WriteOptions{})).Split(parts)
	if len(bounds) != parts+1 || bounds[0] != 0 || bounds[parts] != nodes {
		t.Fatalf("bounds %v", bounds)
	}
	for p := range parts {
		work := g.Out().Offsets[bounds[p+1]] - g.Out().Offsets[bounds[p]] + int64(bounds[p+1]-bounds[p])
		if off := work - (g.Arcs()+nodes)/parts; max(off, -off) > slack {
			t.Errorf("range %d of %v is off by %d", p, bounds, off)
		}
	}
	if bounds := open(t, encode(t, build(t, &csr.Builder{}), csr.WriteOptions{})).Split(3); !slices.Equal(bounds, []uint32{0, 0, 0, 0}) {
		t.Errorf("the empty graph splits at %v", bounds)
	}
}

func TestWriterIgnoresRangesAndThreads(t *testing.T) {
	const nodes = 80_000
	rng := rand.New(rand.NewPCG(3, 3))
	arcs := crawlLike(rng, nodes, weighings[0])
	arcs[len(arcs)/2].weight = 0.5
	g := build(t, addAll(&csr.Builder{Names: namings[2](nodes), KeepSelfLoops: true}, arcs))
	want := encode(t, g, csr.WriteOptions{Threads: 1})
	source := open(t, want)

	var got bytes.Buffer
	w := csr.NewWriter(&got, g.Names(), csr.WriteOptions{Threads: 5})
	for lo := uint32(0); lo < nodes; {
		hi := min(lo+rng.Uint32N(1<<(4*rng.IntN(5))), nodes)
		rows, err := source.Rows(t.Context(), lo, hi, csr.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Contains(rows.Weights, 0.5) {
			rows.Weights = nil
		}
		if err := w.Append(t.Context(), rows); err != nil {
			t.Fatal(err)
		}
		clear(rows.Neighbors)
		lo = hi
	}
	if err := w.Finish(t.Context()); err != nil || !bytes.Equal(got.Bytes(), want) {
		t.Errorf("the files differ: %v", err)
	}
}

func TestWriterRefusesWrongRows(t *testing.T) {
	for want, rows := range map[string]csr.Adjacency{
		"there are 1 rows for 2 nodes":                          {Offsets: []int64{0, 0}},
		"there are 3 rows for 2 nodes":                          {Offsets: []int64{0, 0, 0, 0}},
		"node 1 has neighbour 2 in a graph of 2 nodes":          {Offsets: []int64{0, 0, 1}, Neighbors: []uint32{2}},
		"node 0 has neighbours that are not strictly ascending": {Offsets: []int64{0, 2, 2}, Neighbors: []uint32{1, 1}},
	} {
		w := csr.NewWriter(new(bytes.Buffer), csr.SequentialNames(0, 2), csr.WriteOptions{})
		_ = w.Append(t.Context(), rows) // Finish repeats its error
		if err := w.Finish(t.Context()); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

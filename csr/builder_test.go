package csr_test

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

// plainMerge is what a Builder should make of arcs, by a comparison sort.
func plainMerge(arcs []arc, keepSelfLoops, unweighted bool) (merged []arc) {
	for _, a := range slices.SortedFunc(slices.Values(arcs), byEnds) {
		switch last := len(merged) - 1; {
		case a.weight == 0 || a.from == a.to && !keepSelfLoops:
			continue
		case last >= 0 && merged[last].from == a.from && merged[last].to == a.to:
			merged[last].weight += a.weight
		default:
			merged = append(merged, a)
		}
		if unweighted {
			merged[len(merged)-1].weight = 1
		}
	}
	return merged
}

func byEnds(a, b arc) int {
	if a.from != b.from {
		return cmp.Compare(a.from, b.from)
	}
	return cmp.Or(cmp.Compare(a.to, b.to), cmp.Compare(a.weight, b.weight))
}

// skewedArcs returns arcs in random order, with hubs, repeats, self-loops and zero weights.
func skewedArcs(rng *rand.Rand, nodes uint32, count int, weigh func(*rand.Rand) float64) []arc {
	node := func() uint32 { return rng.Uint32N(1 + nodes>>rng.IntN(12)) }
	arcs := make([]arc, count)
	for i := range arcs {
		arcs[i] = (arc{node(), node(), weigh(rng)})
		if arcs[i].weight > 4 && arcs[i].weight < 5 {
			arcs[i].weight = 0
		}
	}
	return arcs
}

// addConcurrently adds arcs in batches, from several goroutines.
func addConcurrently(t *testing.T, b *csr.Builder, arcs []arc, batch int) *csr.Builder {
	var wg sync.WaitGroup
	for part := range slices.Chunk(arcs, batch) {
		ends, weights := make([][2]uint32, len(part)), make([]float64, len(part))
		for i, a := range part {
			ends[i], weights[i] = [2]uint32{a.from, a.to}, a.weight
		}
		wg.Go(func() {
			if err := b.AddAll(ends, weights); err != nil {
				t.Error(err)
			}
		})
	}
	wg.Wait()
	return b
}

func TestBuilderMatchesAPlainSort(t *testing.T) {
	for seed := range cases(120) {
		rng := rand.New(rand.NewPCG(uint64(seed), 0))
		arcs := skewedArcs(rng, 1<<rng.IntN(19), rng.IntN(1<<rng.IntN(16)), weighings[seed%3])
		b := &csr.Builder{KeepSelfLoops: rng.IntN(2) == 0, Unweighted: rng.IntN(4) == 0}
		if seed%2 == 0 {
			slices.SortStableFunc(arcs, func(a, b arc) int { return cmp.Compare(a.from, b.from) })
		}
		addAll(b, arcs[:len(arcs)/3])
		addConcurrently(t, b, arcs[len(arcs)/3:], 1+rng.IntN(1000))
		g, err := b.Build(t.Context(), csr.Options{Threads: 1 + seed%5})
		if err != nil {
			t.Fatal(err)
		}
		nodes, want := 0, plainMerge(arcs, b.KeepSelfLoops, b.Unweighted)
		for _, a := range arcs {
			nodes = max(nodes, int(max(a.from, a.to))+1)
		}
		weighted := slices.ContainsFunc(want, func(a arc) bool { return a.weight != 1 })
		if !slices.Equal(arcsOf(g.Out(), 0), want) || g.Nodes() != nodes || g.Weighted() != weighted {
			t.Fatalf("seed %d: the outgoing arcs are wrong", seed)
		}
		for i, a := range want {
			want[i] = arc{a.to, a.from, a.weight}
		}
		slices.SortFunc(want, byEnds)
		if !slices.Equal(arcsOf(g.In(), 0), want) || !slices.Equal(arcsOf(g.Reverse().Out(), 0), want) {
			t.Fatalf("seed %d: the incoming arcs are wrong", seed)
		}
	}
}

func TestWeightsThatAddUpToOneAreNotStored(t *testing.T) {
	if g := build(t, addAll(new(csr.Builder), []arc{{0, 1, 0.5}, {0, 1, 0.5}, {1, 1, 7}})); g.Weighted() || g.Arcs() != 1 {
		t.Errorf("got %v", arcsOf(g.Out(), 0))
	}
}

func TestBuilderRefuses(t *testing.T) {
	mismatched := new(csr.Builder)
	_ = mismatched.AddAll(make([][2]uint32, 2), []float64{1}) // Build repeats its error
	for want, b := range map[string]*csr.Builder{
		"weighs -1":                  addAll(new(csr.Builder), []arc{{0, 1, -1}}),
		"weighs NaN":                 addAll(new(csr.Builder), []arc{{0, 1, math.NaN()}}),
		"weighs +Inf":                addAll(new(csr.Builder), []arc{{0, 1, math.Inf(1)}}),
		"more than a float64 holds":  addAll(new(csr.Builder), []arc{{0, 1, math.MaxFloat64}, {0, 1, math.MaxFloat64}}),
		"4294967296 nodes are more":  addAll(new(csr.Builder), []arc{{0, math.MaxUint32, 1}}),
		"1 names for 2 nodes":        addAll(&csr.Builder{Names: csr.TextNames([]string{"a"})}, []arc{{0, 1, 1}}),
		"1 weights for 2 arcs":       mismatched,
		"do not fit in 64 bits":      {Names: csr.SequentialNames(math.MaxUint64, 2)},
		"names must ascend":          {Names: csr.PackedNames([]byte("ab"), []int64{0, 3})},
		"1 MiB of memory is too lit": {Nodes: 1 << 20, Memory: 1 << 20},
		"cannot make a temporary":    {Nodes: 1 << 20, Memory: smallMemory, TempDir: filepath.Join(t.TempDir(), "absent")},
	} {
		if _, err := b.Build(t.Context(), csr.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestBuildRefusesWhatCannotFit(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(1 << 30))
	_, err := (&csr.Builder{Nodes: 4_000_000_000}).Build(t.Context(), csr.Options{})
	if err == nil || !strings.Contains(err.Error(), "needs about 29.8 GiB more memory") {
		t.Errorf("got %v", err)
	}
}

func TestBuilderStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	arcs := []arc{{1, 0, 1}, {0, 1, 1}}
	if _, err := addAll(new(csr.Builder), arcs).Build(ctx, csr.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("Build returned %v", err)
	}
	if _, _, err := addAll(new(csr.Builder), arcs).Write(ctx, io.Discard, csr.WriteOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("Write returned %v", err)
	}
}

// smallMemory holds about 350,000 arcs.
const smallMemory = 16 << 20

func TestSpillingChangesNoByte(t *testing.T) {
	for seed, c := range []struct {
		nodes              uint32
		arcs, weighing     int
		sorted, unweighted bool
	}{
		{nodes: 50_000, arcs: 450_000, weighing: 2},
		{nodes: 50_000, arcs: 800_000, sorted: true},
		{nodes: 50_000, arcs: 400_000, weighing: 1, unweighted: true},
		{nodes: 1_000_000, arcs: 1000}, // the nodes alone overflow
	} {
		if seed > 0 && !testgraph.Full() {
			break
		}
		arcs := skewedArcs(rand.New(rand.NewPCG(uint64(seed), 4)), c.nodes, c.arcs, weighings[c.weighing])
		if c.sorted {
			slices.SortFunc(arcs, byEnds)
		}
		g := build(t, addAll(&csr.Builder{Unweighted: c.unweighted}, arcs))
		b := &csr.Builder{Unweighted: c.unweighted, Memory: smallMemory, TempDir: t.TempDir()}
		var file bytes.Buffer
		nodes, count, err := addConcurrently(t, b, arcs, 150_000).Write(t.Context(), &file, csr.WriteOptions{})
		if err != nil || nodes != g.Nodes() || count != g.Arcs() || !bytes.Equal(file.Bytes(), encode(t, g, csr.WriteOptions{})) {
			t.Errorf("%+v: wrote another file, of %d nodes and %d arcs: %v", c, nodes, count, err)
		}
		if !testing.Short() && !slices.Equal(arcsOf(build(t, addAll(b, arcs)).Out(), 0), arcsOf(g.Out(), 0)) {
			t.Errorf("%+v: built another graph", c)
		}
		if left, _ := os.ReadDir(b.TempDir); len(left) > 0 {
			t.Errorf("%+v: left %v behind", c, left)
		}
	}
}

func TestARowBeyondMemoryIsRefused(t *testing.T) {
	b := &csr.Builder{Memory: smallMemory, TempDir: t.TempDir()}
	for v := range uint32(500_000) {
		b.Add(7, v)
	}
	if _, _, err := b.Write(t.Context(), io.Discard, csr.WriteOptions{}); err == nil || !strings.Contains(err.Error(), `node "7" do not fit in 16 MiB`) {
		t.Errorf("got %v", err)
	}
}

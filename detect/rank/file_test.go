package rank_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// confirmStreamed solves a problem on a reader of its graph, and has Check confirm the result.
func confirmStreamed(t rapid.TB, arcs *csr.BlockReader, p rank.Problem, opts rank.Options) rank.Result {
	t.Helper()
	res, err := rank.SolveFile(context.Background(), arcs, p, opts)
	if err != nil {
		t.Fatal(err)
	}
	confirm(t, p, res)
	return res
}

func TestStreamedAgainstInMemory(t *testing.T) {
	eachSolver(t, func(t *testing.T, opts rank.Options) {
		rapid.Check(t, func(t *rapid.T) {
			g := testgraph.Small(t)
			p := rank.Problem{
				Graph: g, Method: rank.Method(rapid.IntRange(0, 3).Draw(t, "method")),
				Labels:   seeds(g.Nodes(), rapid.IntRange(1, 4).Draw(t, "step")),
				Damping:  new(rapid.SampledFrom([]float64{0.85, 0, 0.4, 0.95}).Draw(t, "damping")),
				Dangling: rank.Dangling(rapid.IntRange(0, 1).Draw(t, "dangling")),
			}
			arcs := testgraph.Stream(t, g)
			want, err := rank.Solve(t.Context(), p, opts)
			if err != nil {
				if _, err := rank.SolveFile(t.Context(), arcs, p, opts); !errors.Is(err, rank.ErrNoSeeds) {
					t.Fatalf("without seeds: %v", err)
				}
				return
			}
			opts := opts
			opts.SpareMemory = rapid.SampledFrom([]int64{0, 1 << 20}).Draw(t, "spare")
			got := confirmStreamed(t, arcs, p, opts)
			if d := floats.Distance(got.Scores, want.Scores, 1); p.Method != rank.SpamMass && !(d <= got.ErrorBound+want.ErrorBound) {
				t.Fatalf("the scores are %g from those in memory", d)
			}
		})
	})
}

func TestStreamedOnSeveralBlocks(t *testing.T) {
	for _, weighted := range []bool{false, true} {
		g := testgraph.Sites(170_000, weighted, 3)
		arcs := testgraph.Stream(t, g)
		if arcs.File.Blocks() < 3 {
			t.Fatalf("the file has %d blocks", arcs.File.Blocks())
		}
		for _, method := range []rank.Method{rank.TrustRank, rank.AntiTrustRank} {
			if !testgraph.Full() && weighted != (method == rank.AntiTrustRank) {
				continue // one case pushes, and the other pulls
			}
			t.Run(fmt.Sprint(method, " weighted ", weighted), func(t *testing.T) {
				p, opts := rank.Problem{Graph: g, Method: method, Labels: seeds(g.Nodes(), 1000)}, rank.Options{Threads: 3}
				first := confirmStreamed(t, arcs, p, opts)
				if testgraph.Full() && !slices.Equal(first.Scores, confirmStreamed(t, arcs, p, opts).Scores) {
					t.Error("a second run gives other scores")
				}
			})
		}
	}
}

// Every arc of these cycles of two nodes leaves its block, so a pass goes round each only
// once. Sweeps of the busy rows must do the rest.
func TestStreamedCyclesBetweenBlocksTakeFewPasses(t *testing.T) {
	const n, cycles = 300_000, 500
	g := testgraph.Build(n, func(b *csr.Builder) {
		for u := range uint32(cycles) {
			b.Add(u, n-1-u)
			b.Add(n-1-u, u)
		}
	})
	labels := seeds(n, n)
	for u := range cycles {
		labels[u] = 0.5
	}
	for _, method := range []rank.Method{rank.TrustRank, rank.AntiTrustRank} {
		p := rank.Problem{Graph: g, Method: method, Labels: labels}
		if res := confirmStreamed(t, testgraph.Stream(t, g), p, rank.Options{Threads: 1}); res.Iterations > 30 {
			t.Errorf("%v took %d passes, where the power method takes about 140", method, res.Iterations)
		}
	}
}

// The blocks of this sparse graph have so many rows that an arc within one can be too long to
// be stored as a distance. The power method has no use for a layout, so it keeps blocks whatever is spare.
func TestKeptBlocksAreNotReadAgainAndChangeNothing(t *testing.T) {
	const n = 200_000
	g := testgraph.Build(n, func(b *csr.Builder) {
		for u := uint32(0); u < n; u += 5 {
			for _, distance := range []uint32{5, 1<<15 - 3 + u%6, n - 1<<15 - 3 + u%6, n / 2} {
				b.Add(u, (u+distance)%n)
			}
		}
	})
	var stored bytes.Buffer
	if err := g.Write(t.Context(), &stored, csr.WriteOptions{}); err != nil {
		t.Fatal(err)
	}
	file := &countingReader{ReaderAt: bytes.NewReader(stored.Bytes())}
	f, err := csr.Open(file, int64(stored.Len()))
	if err != nil {
		t.Fatal(err)
	}
	for _, method := range []rank.Method{rank.TrustRank, rank.AntiTrustRank} {
		var (
			p      = rank.Problem{Graph: g, Method: method, Labels: seeds(n, 7), Damping: new(0.6)}
			scores [][]float64
			reads  []int64
		)
		for _, spare := range []int64{0, 3 << 20, 1 << 30} {
			file.reads.Store(0)
			res := confirmStreamed(t, &csr.BlockReader{File: f}, p, rank.Options{Solver: rank.Power, Threads: 3, SpareMemory: spare})
			scores, reads = append(scores, res.Scores), append(reads, file.reads.Load())
		}
		if !slices.Equal(scores[0], scores[1]) || !slices.Equal(scores[0], scores[2]) {
			t.Errorf("%v depends on the spare memory", method)
		}
		if reads[0] <= reads[1] || reads[1] <= reads[2] || reads[2] != int64(f.Blocks()) {
			t.Errorf("%v read the %d blocks %v times with none, some and all of them kept", method, f.Blocks(), reads)
		}
	}
}

// The layout of this dense graph takes more than the vectors of a streamed walk.
func TestSpareMemoryChoosesBetweenStreamingAndTheLayout(t *testing.T) {
	const n, degree = 12_000, 50
	g := testgraph.Build(n, func(b *csr.Builder) {
		b.Unweighted = true
		for u := range uint32(n - n/10) {
			for step := range uint32(degree) {
				b.Add(u, (u+1+step)%n)
			}
		}
	})
	arcs := testgraph.Stream(t, g)
	for _, method := range []rank.Method{rank.PageRank, rank.TrustRank, rank.AntiTrustRank} {
		p := rank.Problem{Graph: g, Method: method, Labels: seeds(n, 700), Damping: new(0.6)}
		with := func(spare int64) []float64 {
			return confirmStreamed(t, arcs, p, rank.Options{Threads: 2, SpareMemory: spare}).Scores
		}
		loaded, err := rank.Solve(t.Context(), p, rank.Options{Threads: 2})
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(with(math.MaxInt64), loaded.Scores) {
			t.Errorf("%v with room for the layout differs from that of the loaded graph", method)
		}
		if streamed := with(0); slices.Equal(streamed, loaded.Scores) || !slices.Equal(streamed, with(1<<20)) {
			t.Errorf("%v without room for the layout is not streamed, or depends on the blocks that are kept", method)
		}
	}
}

func TestStreamedRefusesExtremeWeights(t *testing.T) {
	arcs := testgraph.Stream(t, testgraph.Build(2, func(b *csr.Builder) { b.AddWeighted(1, 0, 1e300) }))
	for _, spare := range []int64{0, 1 << 20} {
		_, err := rank.SolveFile(t.Context(), arcs, rank.Problem{}, rank.Options{SpareMemory: spare})
		if err == nil || !strings.Contains(err.Error(), `node "1" weigh 1e+300`) {
			t.Errorf("with %d bytes to spare: %v", spare, err)
		}
	}
}

type countingReader struct {
	io.ReaderAt
	reads atomic.Int64
}

func (r *countingReader) ReadAt(p []byte, offset int64) (int, error) {
	r.reads.Add(1)
	return r.ReaderAt.ReadAt(p, offset)
}

func TestStreamedStopsAndSaysWhy(t *testing.T) {
	g := testgraph.Sites(500, true, 1)
	arcs := testgraph.Stream(t, g)
	for want, opts := range map[krylov.Status]rank.Options{krylov.IterationLimit: {MaxIterations: 4}, krylov.Stalled: {Tolerance: 1e-18}} {
		res, err := rank.SolveFile(t.Context(), arcs, rank.Problem{}, opts)
		if err != nil || res.Status != want {
			t.Fatalf("ended with %v, %v; want %v", res.Status, err, want)
		}
		if err := rank.Check(t.Context(), rank.Problem{Graph: g}, res); err != nil {
			t.Error(err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	opts := rank.Options{Observe: func(int, func() []float64) error { cancel(); return nil }}
	if _, err := rank.SolveFile(ctx, arcs, rank.Problem{}, opts); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
	if _, err := rank.SolveFile(t.Context(), nil, rank.Problem{}, rank.Options{}); err == nil {
		t.Error("no file gave no error")
	}
}

func TestStreamedDamageIsNoticedInAnyPass(t *testing.T) {
	var file bytes.Buffer
	if err := testgraph.Sites(500, false, 1).Write(t.Context(), &file, csr.WriteOptions{}); err != nil {
		t.Fatal(err)
	}
	f, err := csr.Open(bytes.NewReader(file.Bytes()), int64(file.Len()))
	if err != nil {
		t.Fatal(err)
	}
	opts := rank.Options{Observe: func(iteration int, _ func() []float64) error {
		if iteration == 5 {
			file.Bytes()[100]++
		}
		return nil
	}}
	if _, err := rank.SolveFile(t.Context(), &csr.BlockReader{File: f}, rank.Problem{}, opts); !errors.Is(err, csr.ErrDamaged) {
		t.Errorf("ended with %v", err)
	}
}

package gaussseidel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

const testDamping = 0.85

// randomWalks returns an Even walk, and then walks from a few seeds each.
func randomWalks(nodes, count int) []Walk {
	random := rand.New(rand.NewPCG(uint64(count), 0))
	walks := []Walk{{Scores: make([]float64, nodes), Even: true}}
	for len(walks) < count {
		w := Walk{Scores: make([]float64, nodes), Restarts: randomVector(len(walks) * len(walks))}
		for _, u := range slices.Sorted(slices.Values(random.Perm(nodes)[:len(w.Restarts)])) {
			w.Seeds = append(w.Seeds, uint32(u))
		}
		floats.Scale(1/floats.Sum(w.Restarts), w.Restarts)
		walks = append(walks, w)
	}
	return walks
}

// byPowerMethod returns the scores of a walk to about 1e-13.
func byPowerMethod(g *csr.Graph, w Walk) []float64 {
	restart := make([]float64, g.Nodes())
	if w.Even {
		floats.AddConst(1/float64(len(restart)), restart)
	}
	for i, u := range w.Seeds {
		restart[u] = w.Restarts[i]
	}
	x, next, out := slices.Clone(restart), make([]float64, len(restart)), g.Out()
	for range 190 {
		clear(next)
		for u, score := range x {
			row := out.Row(uint32(u))
			for _, v := range row {
				next[v] += testDamping * score / float64(len(row))
			}
		}
		floats.AddScaled(next, 1-floats.Sum(next), restart)
		x, next = next, x
	}
	return x
}

func TestEightWalksKeepTheirBounds(t *testing.T) {
	g := testgraph.Sites(blockNodes+2000, false, 1)
	l, err := NewLayout(t.Context(), g, testDamping, 0, nil)
	if err != nil {
		t.Fatal(err)
	}
	var want [][]float64
	for _, w := range randomWalks(g.Nodes(), Lanes) {
		want = append(want, byPowerMethod(g, w))
	}
	check := func(walks []Walk, tolerance float64, err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		for i, w := range walks {
			if distance := floats.Distance(w.Scores, want[i], 1); !(distance <= w.Bound+1e-12 && w.Bound <= tolerance) {
				t.Errorf("tolerance %g, walk %d: the error is %g and its bound %g", tolerance, i, distance, w.Bound)
			}
		}
	}
	// Both sets of kernels meet a scan's tolerance without help from float64.
	for _, k := range []kernels[float32]{single, singleGo} {
		walks := randomWalks(g.Nodes(), Lanes)
		_, err := newSolver(t.Context(), l, k, walks, Options{Tolerance: 1e-5, MaxRounds: 200}).solve()
		check(walks, 1e-5, err)
	}
	// No float32 shares meet this one.
	walks := randomWalks(g.Nodes(), Lanes)
	_, err = l.Solve(t.Context(), walks, Options{Tolerance: 1e-9, MaxRounds: 200})
	check(walks, 1e-9, err)
}

func TestASampleHasTheScoresOfItsNodes(t *testing.T) {
	g := testgraph.Sites(blockNodes+2000, false, 2)
	l, err := NewLayout(t.Context(), g, testDamping, 0, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, count := range []int{2, DoubleLanes + 1} {
		walks := randomWalks(g.Nodes(), count)
		whole := walks[count-1]
		sampled := Walk{Seeds: whole.Seeds, Restarts: whole.Restarts}
		for u := range uint32(g.Nodes()) {
			if u%7 == 0 || slices.Contains(whole.Seeds, u) {
				sampled.Sample, sampled.Scores = append(sampled.Sample, u), append(sampled.Scores, -1)
			}
		}
		if _, err := l.Solve(t.Context(), append(walks, sampled), Options{Tolerance: 1e-5, MaxRounds: 200}); err != nil {
			t.Fatal(err)
		}
		for i, u := range sampled.Sample {
			if sampled.Scores[i] != whole.Scores[u] {
				t.Fatalf("%d walks: node %d scores %g in the sample, and else %g", count+1, u, sampled.Scores[i], whole.Scores[u])
			}
		}
	}
}

func TestASweepLeavesNoTinyShares(t *testing.T) {
	b := &block{degrees: []uint16{0}, scale: []float64{0.5}}
	for _, k := range []kernels[float32]{single, singleGo} {
		shares := []float32{1, leastShare, 2 * leastShare, 1e-40, 0, 4, 1e-30, 8}
		k.relax(shares, shares, shares, b)
		if want := []float32{0.5, 0, leastShare, 0, 0, 2, 0, 4}; !slices.Equal(shares, want) {
			t.Errorf("the shares are %v, want %v", shares, want)
		}
	}
}

// One row has every other node of the block as a source. Adding those in float32 would err by about 1e-4.
func TestALongRowIsAddedAccurately(t *testing.T) {
	const degree, share = blockNodes - 1, float32(0.1)
	b := &block{degrees: []uint16{degree}, inner: make([]uint16, degree), scale: []float64{1}}
	for _, k := range []kernels[float32]{single, singleGo} {
		sums := make([]float32, Lanes)
		k.relax(sums, slices.Repeat([]float32{share}, Lanes), sums, b)
		for _, sum := range sums {
			if ratio := float64(sum) / (degree * float64(share)); ratio < 1-5e-7 || ratio > 1+5e-7 {
				t.Errorf("the sum is %v times the true one", ratio)
			}
		}
	}
}

package cluster

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"weak"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/internal/mpi/mpitest"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// rankInParts is rank.Solve on so many processes.
func rankInParts(t *testing.T, size int, load LoadOptions, p rank.Problem, opts rank.Options) (res rank.Result, err error) {
	err = inParts(t, testgraph.File(t, p.Graph), size, load, func(g *Graph, part *Part) (err error) {
		mine := p
		for _, values := range []*[]float64{&mine.Labels, &mine.Confidence, &mine.Teleport, &mine.Start, &mine.Demotion} {
			*values, err = g.Scatter(*values)
			if err != nil {
				return err
			}
		}
		solved, err := Rank(t.Context(), part, mine, RankOptions{Options: opts})
		if err != nil {
			return err
		}
		solved.Scores, err = g.Gather(solved.Scores)
		if part.shard.Group.Leads() {
			res = solved
		}
		return err
	})
	return res, err
}

func randomValues(n int, seed uint64) []float64 {
	random, values := rand.New(rand.NewPCG(seed, 0)), make([]float64, n)
	for u := range values {
		values[u] = random.Float64()
		if u > 0 && random.IntN(3) == 0 {
			values[u] = math.NaN()
		}
	}
	return values
}

// Small graphs on many processes leave some without any node.
func TestWalksAgreeWithOneProcess(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		g, seed := testgraph.Small(rt), rapid.Uint64().Draw(rt, "values")
		p := rank.Problem{Graph: g, Method: rank.Method(rapid.IntRange(0, 3).Draw(rt, "method")), Labels: randomValues(g.Nodes(), seed)}
		if rapid.Bool().Draw(rt, "teleport") {
			p.Teleport = randomValues(g.Nodes(), seed+1)
		}
		if p.Method != rank.SpamMass && rapid.Bool().Draw(rt, "start") {
			p.Start = randomValues(g.Nodes(), seed+2)
		}
		if p.Method <= rank.TrustRank && rapid.Bool().Draw(rt, "demotion") {
			p.Demotion = randomValues(g.Nodes(), seed+3)
		}
		p.Dangling = rank.Dangling(rapid.IntRange(0, 1).Draw(rt, "dangling"))
		opts := rank.Options{
			Solver: rank.Solver(rapid.IntRange(0, 2).Draw(rt, "solver")),
			Shadow: rapid.IntRange(1, 4).Draw(rt, "s"), Tolerance: 1e-12,
		}
		got, err := rankInParts(t, rapid.IntRange(1, 6).Draw(rt, "processes"), eitherLoad(rt), p, opts)
		if err != nil || got.Status != krylov.Converged {
			rt.Fatalf("ended with %v, %v", got.Status, err)
		}
		want, err := rank.Solve(t.Context(), p, rank.Options{Tolerance: opts.Tolerance})
		if err != nil {
			rt.Fatal(err)
		}
		// A ratio of two scores says little where both are tiny.
		weights := slices.Repeat([]float64{1}, g.Nodes())
		allowed := got.ErrorBound + want.ErrorBound
		if p.Method == rank.SpamMass {
			all, err := rank.Solve(t.Context(), rank.Problem{Graph: g, Teleport: p.Teleport, Dangling: p.Dangling}, rank.Options{Tolerance: opts.Tolerance})
			if err != nil {
				rt.Fatal(err)
			}
			weights, allowed = all.Scores, 1e-9
		}
		floats.Mul(got.Scores, weights)
		floats.Mul(want.Scores, weights)
		if distance := floats.Distance(got.Scores, want.Scores, 1); !(distance <= allowed) {
			rt.Fatalf("the scores are %g apart, want at most %g", distance, allowed)
		}
	})
}

func TestLargeWalksPassTheCheckAndRepeat(t *testing.T) {
	g := testgraph.Sites(max(testgraph.Large(80_000), 20_000), true, 3)
	for _, method := range []rank.Method{rank.PageRank, rank.AntiTrustRank} {
		p := rank.Problem{Graph: g, Method: method, Labels: randomValues(g.Nodes(), 4), Damping: new(0.5)}
		opts := rank.Options{Threads: 1}
		first, err := rankInParts(t, 2, outgoing, p, opts)
		if err != nil {
			t.Fatal(err)
		}
		if err := rank.Check(t.Context(), p, first); err != nil || !(first.ErrorBound <= option.DefaultRankTolerance) {
			t.Errorf("%v: the check gives %v, and the solver %g", method, err, first.ErrorBound)
		}
		opts.Threads = 3
		if second, err := rankInParts(t, 2, outgoing, p, opts); err != nil || !slices.Equal(first.Scores, second.Scores) {
			t.Errorf("%v: a second run gives other scores, or %v", method, err)
		}
	}
}

func TestGaussSeidelOnProcessesPassesTheCheckInFewRounds(t *testing.T) {
	for _, weighted := range []bool{false, true} {
		g := testgraph.Sites(20_000, weighted, 3)
		for _, method := range []rank.Method{rank.PageRank, rank.AntiTrustRank} {
			p := rank.Problem{Graph: g, Method: method, Labels: randomValues(g.Nodes(), 4)}
			res, err := rankInParts(t, 3, asStored, p, rank.Options{})
			if err != nil {
				t.Fatal(err)
			}
			if err := rank.Check(t.Context(), p, res); err != nil || res.Status != krylov.Converged {
				t.Errorf("%v: the check gives %v, and the solver %v", method, err, res.Status)
			}
			power, err := rank.Solve(t.Context(), p, rank.Options{Solver: rank.Power})
			if err != nil || res.Iterations >= power.Iterations {
				t.Errorf("%v: %d rounds, and %d steps of the power method, or %v", method, res.Iterations, power.Iterations, err)
			}
		}
	}
}

// With one node a process, equal random numbers would make the shadow vector
// constant, and so orthogonal to this residual.
func TestProcessesDrawTheirOwnShadows(t *testing.T) {
	p := rank.Problem{Graph: testgraph.Of(2), Start: []float64{1, 3}}
	if got, err := rankInParts(t, 2, outgoing, p, rank.Options{}); err != nil || !floats.EqualApprox(got.Scores, []float64{0.5, 0.5}, option.DefaultRankTolerance) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestFixedStepsAreThoseOfOneProcess(t *testing.T) {
	p, opts := rank.Problem{Graph: testgraph.Sites(2000, false, 5)}, rank.Options{Solver: rank.Power, MaxIterations: 7, FixedSteps: true}
	want, err := rank.Solve(t.Context(), p, opts)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := rankInParts(t, 4, outgoing, p, opts); err != nil || got.Iterations != 7 || !floats.EqualApprox(got.Scores, want.Scores, 1e-15) {
		t.Errorf("took %d steps to other scores, or %v", got.Iterations, err)
	}
}

func TestBadWalksAreRefused(t *testing.T) {
	g, none := testgraph.Path(100), slices.Repeat([]float64{math.NaN()}, 100)
	negative := slices.Clone(none)
	negative[90] = -1
	heavy := testgraph.Build(100, func(b *csr.Builder) { b.AddWeighted(5, 95, 1e300) })
	for want, p := range map[string]rank.Problem{
		"no node to restart from":            {Graph: g, Method: rank.SpamMass, Labels: none},
		`node "90" has a value out of range`: {Graph: g, Teleport: negative},
		`the arcs of node "95" weigh 1e+300`: {Graph: heavy, Method: rank.AntiTrustRank, Labels: none},
	} {
		if _, err := rankInParts(t, 3, outgoing, p, rank.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestBadSettingsAreRefusedAsByOneProcess(t *testing.T) {
	g := testgraph.Path(10)
	labels := make([]float64, g.Nodes())
	for _, c := range []struct {
		rank.Problem
		rank.Options
	}{
		{Problem: rank.Problem{Method: 9}},
		{Problem: rank.Problem{Dangling: 2}},
		{Problem: rank.Problem{Damping: new(1.0)}},
		{Problem: rank.Problem{Method: rank.SpamMass, Labels: labels, Start: labels}},
		{Options: rank.Options{Solver: 3}},
		{Options: rank.Options{FixedSteps: true}},
		{Options: rank.Options{Tolerance: -1}},
		{Options: rank.Options{Shadow: 65}},
	} {
		c.Graph = g
		_, want := rank.Solve(t.Context(), c.Problem, c.Options)
		if _, got := rankInParts(t, 2, outgoing, c.Problem, c.Options); want == nil || got == nil || got.Error() != want.Error() {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestTopIsThatOfASort(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		g, k := testgraph.Small(rt), rapid.IntRange(0, 12).Draw(rt, "k")
		scores := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1, 2, math.NaN()}), g.Nodes(), g.Nodes()).Draw(rt, "scores")
		want := make([]uint32, g.Nodes())
		for u := range want {
			want[u] = uint32(u)
		}
		slices.SortStableFunc(want, func(u, v uint32) int { return cmp.Compare(scores[v], scores[u]) })
		want = want[:min(k, len(want))]

		var got Ranking
		other := randomValues(g.Nodes(), 1)
		err := inParts(t, testgraph.File(t, g), rapid.IntRange(1, 5).Draw(rt, "processes"), asStored, func(shared *Graph, p *Part) error {
			lo, hi := shared.Range()
			top, err := shared.Top(t.Context(), scores[lo:hi], k, csr.Options{}, other[lo:hi])
			if p.shard.Group.Leads() {
				got = top
			}
			return err
		})
		if err != nil || !slices.Equal(got.Nodes, want) {
			rt.Fatalf("got %v, %v; want %v", got.Nodes, err, want)
		}
		for i, u := range want {
			if got.Names.Name(uint32(i)) != g.Names().Name(u) || cmp.Compare(got.Scores[i], scores[u]) != 0 || cmp.Compare(got.Others[0][i], other[u]) != 0 {
				rt.Fatalf("node %d has the name %s and the score %v", u, got.Names.Name(uint32(i)), got.Scores[i])
			}
		}
	})
}

func TestAWalkByProductsLetsTheOtherDirectionGo(t *testing.T) {
	err := inParts(t, testgraph.File(t, testgraph.Sites(2000, false, 9)), 2, asStored, func(_ *Graph, p *Part) error {
		outgoing := weak.Make(&p.shard.Out.Neighbors[0])
		freed := func(int, func() []float64) error {
			runtime.GC()
			if outgoing.Value() != nil {
				return errors.New("the outgoing arcs are still held")
			}
			return nil
		}
		_, err := Rank(t.Context(), p, rank.Problem{}, RankOptions{Options: rank.Options{Solver: rank.IDR, MaxIterations: 2, Observe: freed}})
		return err
	})
	if err != nil {
		t.Error(err)
	}
}

// metered counts the bytes that a process sends in exchanges.
type metered struct {
	Transport
	sent *atomic.Int64
}

func (m metered) Exchange(receive, send [][]byte) error {
	m.sent.Add(int64(len(slices.Concat(send...))))
	return m.Transport.Exchange(receive, send)
}

func TestAStepSendsOneValueAGhost(t *testing.T) {
	path := testgraph.File(t, testgraph.Sites(5000, false, 6))
	for _, method := range []rank.Method{rank.PageRank, rank.AntiTrustRank} {
		var sent, ghosts atomic.Int64
		err := mpitest.Simulate(4, func(pipe mpitest.Pipe) error {
			var mine atomic.Int64
			return Run(metered{pipe, &mine}, func(processes *Group) error {
				g, err := Open(processes, path)
				if err != nil {
					return err
				}
				defer g.Close()
				part, err := g.Load(t.Context(), outgoing)
				if err != nil {
					return err
				}
				ghosts.Store(part.Ghosts())
				p := rank.Problem{Method: method, Labels: slices.Repeat([]float64{0.5}, part.shard.Own)}
				opts := rank.Options{Solver: rank.Power, MaxIterations: 3, Observe: func(iteration int, _ func() []float64) error {
					if step := mine.Swap(0); iteration == 2 {
						sent.Add(step)
					}
					return nil
				}}
				_, err = Rank(t.Context(), part, p, RankOptions{Options: opts})
				return err
			})
		})[0]
		// Four processes send each other 8 bytes in each of three roll calls, and in two sums.
		const overhead = 5 * 4 * 4 * 8
		if err != nil || sent.Load() != 8*ghosts.Load()+overhead || ghosts.Load() == 0 {
			t.Errorf("sent %d bytes for %d ghosts, %v", sent.Load(), ghosts.Load(), err)
		}
	}
}

func TestCancellingOneProcessStopsAll(t *testing.T) {
	err := inParts(t, testgraph.File(t, testgraph.Sites(2000, false, 7)), 3, asStored, func(_ *Graph, p *Part) error {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		_, err := Rank(ctx, p, rank.Problem{}, RankOptions{Options: rank.Options{Observe: func(iteration int, _ func() []float64) error {
			if iteration > 3 {
				return errors.New("the walk went on")
			}
			if iteration == 3 && p.shard.Group.Index() == 2 {
				cancel()
			}
			return nil
		}}})
		return err
	})
	if err == nil || err.Error() != "process 2: context canceled" {
		t.Errorf("got %v", err)
	}
}

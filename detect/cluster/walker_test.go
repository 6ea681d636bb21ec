package cluster

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// rankInParts is rank.Solve on so many processes.
func rankInParts(t *testing.T, size int, p rank.Problem, opts rank.Options) (res rank.Result, err error) {
	err = inParts(t, testgraph.File(t, p.Graph), size, asStored, func(part *Part) (err error) {
		mine := p
		for _, values := range []*[]float64{&mine.Labels, &mine.Confidence, &mine.Teleport, &mine.Start} {
			*values, err = part.Scatter(*values)
			if err != nil {
				return err
			}
		}
		walker, err := part.Walker(t.Context(), p.Method)
		if err != nil {
			return err
		}
		part.Release()
		solved, err := walker.Solve(t.Context(), mine, opts)
		if err != nil {
			return err
		}
		solved.Scores, err = Gather(part.Group, solved.Scores)
		if part.Group.Leads() {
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
		p.Dangling = rank.Dangling(rapid.IntRange(0, 1).Draw(rt, "dangling"))
		opts := rank.Options{
			Solver: rank.Solver(rapid.IntRange(0, 2).Draw(rt, "solver")),
			Shadow: rapid.IntRange(1, 4).Draw(rt, "s"), Tolerance: 1e-12,
		}
		got, err := rankInParts(t, rapid.IntRange(1, 6).Draw(rt, "processes"), p, opts)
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
	g := testgraph.Sites(80_000, true, 3)
	for _, method := range []rank.Method{rank.PageRank, rank.AntiTrustRank} {
		p := rank.Problem{Graph: g, Method: method, Labels: randomValues(g.Nodes(), 4), Damping: new(0.5)}
		opts := rank.Options{Threads: 1}
		first, err := rankInParts(t, 2, p, opts)
		if err != nil {
			t.Fatal(err)
		}
		if err := rank.Check(t.Context(), p, first); err != nil || !(first.ErrorBound <= option.DefaultRankTolerance) {
			t.Errorf("%v: the check gives %v, and the solver %g", method, err, first.ErrorBound)
		}
		opts.Threads = 3
		if second, err := rankInParts(t, 2, p, opts); err != nil || !slices.Equal(first.Scores, second.Scores) {
			t.Errorf("%v: a second run gives other scores, or %v", method, err)
		}
	}
}

// With one node a process, equal random numbers would make the shadow vector
// constant, and so orthogonal to this residual.
func TestProcessesDrawTheirOwnShadows(t *testing.T) {
	p := rank.Problem{Graph: testgraph.Of(2), Start: []float64{1, 3}}
	if got, err := rankInParts(t, 2, p, rank.Options{}); err != nil || !floats.EqualApprox(got.Scores, []float64{0.5, 0.5}, option.DefaultRankTolerance) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestFixedStepsAreThoseOfOneProcess(t *testing.T) {
	p, opts := rank.Problem{Graph: testgraph.Sites(2000, false, 5)}, rank.Options{Solver: rank.Power, MaxIterations: 7, FixedSteps: true}
	want, err := rank.Solve(t.Context(), p, opts)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := rankInParts(t, 4, p, opts); err != nil || got.Iterations != 7 || !floats.EqualApprox(got.Scores, want.Scores, 1e-15) {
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
		if _, err := rankInParts(t, 3, p, rank.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// metered counts the bytes that a process sends in exchanges.
type metered struct {
	Transport
	sent *atomic.Int64
}

func (m metered) Exchange(receive, send [][]byte) {
	m.sent.Add(int64(len(slices.Concat(send...))))
	m.Transport.Exchange(receive, send)
}

func TestAStepSendsOneValueAGhost(t *testing.T) {
	path := testgraph.File(t, testgraph.Sites(5000, false, 6))
	for _, backward := range []bool{false, true} {
		var sent, ghosts atomic.Int64
		err := inParts(t, path, 4, asStored, func(p *Part) error {
			c, err := p.newChain(t.Context(), backward)
			if err != nil {
				return err
			}
			p.Group.transport = metered{p.Group.transport, &sent}
			ghosts.Store(p.Ghosts)
			return c.balance(0.85)(t.Context(), make([]float64, p.Names.Len()), make([]float64, p.Names.Len()))
		})
		if err != nil || sent.Load() != 8*ghosts.Load() || ghosts.Load() == 0 {
			t.Errorf("sent %d bytes for %d ghosts, %v", sent.Load(), ghosts.Load(), err)
		}
	}
}

func TestCancellingOneProcessStopsAll(t *testing.T) {
	err := inParts(t, testgraph.File(t, testgraph.Sites(2000, false, 7)), 3, asStored, func(p *Part) error {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		walker, err := p.Walker(ctx, rank.PageRank)
		if err != nil {
			return err
		}
		_, err = walker.Solve(ctx, rank.Problem{}, rank.Options{Observe: func(iteration int, _ func() []float64) error {
			if iteration > 3 {
				return errors.New("the walk went on")
			}
			if iteration == 3 && p.Group.Index() == 2 {
				cancel()
			}
			return nil
		}})
		return err
	})
	if err == nil || err.Error() != "process 2: context canceled" {
		t.Errorf("got %v", err)
	}
}

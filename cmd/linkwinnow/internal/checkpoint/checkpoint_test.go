package checkpoint_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/checkpoint"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/krylov"
)

var errKilled = errors.New("killed")

// run is one start of a job.
type run struct {
	rank.Problem
	opts      rank.Options
	processes int
	killAfter int // iterations, of all its walks; 0 lets it end
}

// outcome is a result, and the iterations that its walks found done.
type outcome struct {
	rank.Result
	resumed []int
}

func (r run) in(t *testing.T, dir string) (out outcome, err error) {
	path := testgraph.File(t, r.Graph)
	err = cluster.Simulate(r.processes, func(g *cluster.Group) error {
		mine, err := r.process(t.Context(), g, path, dir)
		if g.Leads() {
			out = mine
		}
		return err
	})[0]
	return out, err
}

func (r run) process(ctx context.Context, g *cluster.Group, path, dir string) (out outcome, err error) {
	source, err := cluster.Open(g, path)
	if err != nil {
		return out, err
	}
	defer source.Close()
	// A failure sticks to the group, so the last call tells for all.
	r.Labels, _ = source.Scatter(r.Labels)
	r.Teleport, _ = source.Scatter(r.Teleport)
	part, err := source.Load(ctx, cluster.LoadOptions{KeepSelfLoops: true})
	if err != nil {
		return out, err
	}
	walker, err := part.Walker(ctx, r.Method)
	if err != nil {
		return out, err
	}
	folder, err := checkpoint.Open(part, r.Problem, r.opts, checkpoint.Options{
		Dir: dir, Resumed: func(_ string, iterations int) { out.resumed = append(out.resumed, iterations) },
	})
	if err != nil {
		return out, err
	}
	walker.Walk = folder.Wrap(r.mortal(g, walker.Walk))
	out.Result, err = walker.Solve(ctx, r.Problem, r.opts)
	if err == nil {
		out.Scores, err = cluster.Gather(g, out.Scores)
	}
	return out, err
}

// mortal makes the last process fail just before a checkpoint.
func (r run) mortal(g *cluster.Group, solve cluster.Solver) cluster.Solver {
	taken := 0
	return func(ctx context.Context, p rank.Problem, opts rank.Options) (rank.Result, error) {
		save := opts.Observe
		opts.Observe = func(iteration int, snapshot func() []float64) error {
			taken++
			if r.killAfter > 0 && taken > r.killAfter && g.Index() == g.Size()-1 {
				return errKilled
			}
			return save(iteration, snapshot)
		}
		return solve(ctx, p, opts)
	}
}

func labelled(g *csr.Graph, method rank.Method) rank.Problem {
	p := rank.Problem{Graph: g, Method: method, Labels: make([]float64, g.Nodes())}
	for u := range p.Labels {
		p.Labels[u] = float64(u%5) / 4
	}
	return p
}

func TestAKilledRunResumes(t *testing.T) {
	g, quick := testgraph.Sites(1500, true, 1), new(0.4)
	for _, c := range []struct {
		method        rank.Method
		damping       *float64
		opts          rank.Options
		before, after int // processes
		within        float64
	}{
		{rank.PageRank, quick, rank.Options{}, 1, 1, 2e-9},
		{rank.TrustRank, quick, rank.Options{}, 1, 3, 2e-9},
		{rank.AntiTrustRank, quick, rank.Options{Solver: rank.IDR}, 4, 1, 2e-9},
		{rank.SpamMass, quick, rank.Options{}, 2, 2, 1e-5},
		{rank.PageRank, nil, rank.Options{Solver: rank.Power, MaxIterations: 6, FixedSteps: true}, 2, 4, 1e-14},
	} {
		t.Run(fmt.Sprint(c.method, c.opts.Solver, c.before, c.after), func(t *testing.T) {
			dir, p := t.TempDir(), labelled(g, c.method)
			p.Damping = c.damping
			want, err := rank.Solve(t.Context(), p, c.opts)
			if err != nil {
				t.Fatal(err)
			}
			if _, err := (run{p, c.opts, c.before, 3}).in(t, dir); err == nil || !strings.Contains(err.Error(), errKilled.Error()) {
				t.Fatalf("the first run ended with %v", err)
			}
			got, err := run{p, c.opts, c.after, 0}.in(t, dir)
			if err != nil || !slices.Equal(got.resumed, []int{3}) || got.Status != want.Status {
				t.Fatalf("resumed from %v, and ended with %v, %v", got.resumed, got.Status, err)
			}
			if distance := floats.Distance(got.Scores, want.Scores, 1); !(distance <= c.within) {
				t.Errorf("the scores are %g from those of an unbroken run", distance)
			}
			// The answer stays, so a third run takes no step that could kill it.
			again, err := run{p, c.opts, c.after, 1}.in(t, dir)
			if err != nil || !slices.Equal(again.Scores, got.Scores) || again.Iterations != got.Iterations || again.ErrorBound != got.ErrorBound {
				t.Errorf("a finished run gives another answer, or %v", err)
			}
		})
	}
}

func TestTheLimitCountsEarlierRuns(t *testing.T) {
	dir, r := t.TempDir(), run{Problem: rank.Problem{Graph: testgraph.Sites(500, false, 2)}, processes: 2}
	r.Damping, r.opts = new(0.4), rank.Options{Solver: rank.Power, Tolerance: 1e-6}
	want, err := rank.Solve(t.Context(), r.Problem, r.opts)
	if err != nil {
		t.Fatal(err)
	}
	for _, r.opts.MaxIterations = range []int{2, 2, 5} {
		if got, err := r.in(t, dir); err != nil || got.Iterations != r.opts.MaxIterations || got.Status != krylov.IterationLimit {
			t.Fatalf("a limit of %d ended with %v after %d iterations, %v", r.opts.MaxIterations, got.Status, got.Iterations, err)
		}
	}
	r.opts.MaxIterations = 0
	if got, err := r.in(t, dir); err != nil || got.Iterations != want.Iterations || got.Status != krylov.Converged {
		t.Errorf("ended with %v after %d iterations, want %d; %v", got.Status, got.Iterations, want.Iterations, err)
	}
}

func TestOtherRunsAreRefused(t *testing.T) {
	dir, first := t.TempDir(), run{Problem: labelled(testgraph.Figure1(), rank.TrustRank), processes: 2}
	if _, err := first.in(t, dir); err != nil {
		t.Fatal(err)
	}
	for want, change := range map[string]func(*run){
		"another graph":                     func(r *run) { r.Graph = testgraph.Figure2() }, // of as many nodes and arcs
		"another graph; remove":             func(r *run) { r.Graph = r.Graph.Reverse() },
		"--method trustrank, not spam-mass": func(r *run) { r.Method = rank.SpamMass },
		"--damping 0.85, not 0.9":           func(r *run) { r.Damping = new(0.9) },
		"--dangling restart, not uniform":   func(r *run) { r.Dangling = rank.Uniform },
		"--solver auto, not power":          func(r *run) { r.opts.Solver = rank.Power },
		"--tol 1e-09, not --tol 0.001":      func(r *run) { r.opts.Tolerance = 1e-3 },
		"other labels":                      func(r *run) { r.Labels = slices.Concat(r.Labels[1:], r.Labels[:1]) },
		"other restart weights":             func(r *run) { r.Teleport = r.Labels },
	} {
		second := first
		change(&second)
		if _, err := second.in(t, dir); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if got, err := first.in(t, dir); err != nil || got.resumed == nil {
		t.Errorf("the refusals spoilt the checkpoint: %v", err)
	}
}

func TestDamageIsNoticed(t *testing.T) {
	dir, r := t.TempDir(), run{Problem: rank.Problem{Graph: testgraph.Figure1()}, processes: 2}
	_, err := r.in(t, dir)
	path := filepath.Join(dir, "rank.checkpoint")
	good, unread := os.ReadFile(path)
	if err := errors.Join(err, unread); err != nil {
		t.Fatal(err)
	}
	spoilt := [][]byte{append(slices.Clone(good), 0)}
	for at := 0; at < len(good); at += 13 {
		changed := slices.Clone(good)
		changed[at] ^= 1
		spoilt = append(spoilt, good[:at], changed)
	}
	for _, content := range spoilt {
		if err := os.WriteFile(path, content, 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := r.in(t, dir); err == nil || !strings.Contains(err.Error(), "remove it") {
			t.Fatalf("got %v for %q", err, content)
		}
	}
}

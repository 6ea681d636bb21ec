package cluster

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

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/detect/resume"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/krylov"
)

var errKilled = errors.New("killed")

// run is one start of a job.
type run struct {
	rank.Problem
	opts      rank.Options
	processes int
	killAfter int // iterations; 0 lets it end
}

// outcome is a result, and the iterations that its walks found done.
type outcome struct {
	rank.Result
	resumed []int
}

func (r run) in(t *testing.T, dir string) (out outcome, err error) {
	err = inParts(t, testgraph.File(t, r.Graph), r.processes, outgoing, func(g *Graph, part *Part) error {
		mine, err := r.process(t.Context(), g, part, dir)
		if g.outline.Group.Leads() {
			out = mine
		}
		return err
	})
	return out, err
}

func (r run) process(ctx context.Context, g *Graph, part *Part, dir string) (out outcome, err error) {
	// A failure sticks to the group, so Rank reports any of these.
	r.Labels, _ = g.Scatter(r.Labels)
	r.Teleport, _ = g.Scatter(r.Teleport)
	taken := 0
	checkpoints := resume.Options{Dir: dir, Resumed: func(_ string, iterations int) { out.resumed = append(out.resumed, iterations) }}
	if r.killAfter > 0 {
		// The last process fails just before a checkpoint.
		r.opts.Observe = func(int, func() []float64) error {
			taken++
			if taken > r.killAfter && g.outline.Group.Index() == g.outline.Group.Size()-1 {
				return errKilled
			}
			return nil
		}
	}
	out.Result, err = Rank(ctx, part, r.Problem, RankOptions{r.opts, checkpoints})
	if err == nil {
		out.Scores, err = g.Gather(out.Scores)
	}
	return out, err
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

func TestCheckpointsPassBetweenStreamedAndLoadedRuns(t *testing.T) {
	g := testgraph.Sites(1500, true, 1)
	arcs, p := testgraph.Stream(t, g), labelled(g, rank.AntiTrustRank)
	streamed := func(opts RankOptions) (rank.Result, error) { return RankFile(t.Context(), arcs, p, opts) }
	loaded := func(opts RankOptions) (rank.Result, error) { return Rank(t.Context(), Whole(g), p, opts) }
	var resumed []int
	opts := RankOptions{Checkpoints: resume.Options{Dir: t.TempDir(), Resumed: func(_ string, iterations int) { resumed = append(resumed, iterations) }}}
	opts.Observe = func(iteration int, _ func() []float64) error {
		if iteration > 2*len(resumed)+2 {
			return errKilled
		}
		return nil
	}
	for _, solve := range []func(RankOptions) (rank.Result, error){streamed, loaded, streamed} {
		if _, err := solve(opts); !errors.Is(err, errKilled) {
			t.Fatalf("a run ended with %v", err)
		}
	}
	opts.Observe = nil
	res, err := streamed(opts)
	if err != nil || res.Status != krylov.Converged || !slices.Equal(resumed, []int{2, 4, 6}) {
		t.Fatalf("resumed from %v, and ended with %v, %v", resumed, res.Status, err)
	}
	if err := rank.Check(t.Context(), p, res); err != nil {
		t.Error(err)
	}
	arcs.Unweighted = true
	if _, err := streamed(opts); err == nil || !strings.Contains(err.Error(), "another graph") {
		t.Errorf("on other arcs: %v", err)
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
		"another graph":                                func(r *run) { r.Graph = testgraph.Figure2() }, // of as many nodes and arcs
		"another graph; remove":                        func(r *run) { r.Graph = r.Graph.Reverse() },
		"rank.Problem.Method trustrank, not spam-mass": func(r *run) { r.Method = rank.SpamMass },
		"rank.Problem.Damping 0.85, not 0.9":           func(r *run) { r.Damping = new(0.9) },
		"rank.Problem.Dangling restart, not uniform":   func(r *run) { r.Dangling = rank.Uniform },
		"rank.Options.Solver auto, not power":          func(r *run) { r.opts.Solver = rank.Power },
		"1e-09, not rank.Options.Tolerance 0.001":      func(r *run) { r.opts.Tolerance = 1e-3 },
		"other labels":                                 func(r *run) { r.Labels = slices.Concat(r.Labels[1:], r.Labels[:1]) },
		"restart weights (rank.Problem.Teleport)":      func(r *run) { r.Teleport = r.Labels },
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

// The files in testdata/spam-mass were written by release a454c8f, which ran
//
//	linkwinnow rank links.mtx --method spam-mass --labels labels.csv --solver power --iterations 3 --tol 1e-9 --checkpoint spam-mass
//
// on the graph and the labels of this test. Both walks go on from their third step,
// as they do from files written now.
func TestTheFirstReleasesCheckpointsResume(t *testing.T) {
	g := testgraph.Build(5, func(b *csr.Builder) {
		for i, arc := range [][2]uint32{{0, 1}, {0, 2}, {1, 2}, {2, 0}, {3, 2}, {3, 4}} {
			b.AddWeighted(arc[0], arc[1], float64(i+1))
		}
	})
	p := rank.Problem{Graph: g, Method: rank.SpamMass, Labels: []float64{0, 1, 1, 0, 1}}
	opts := rank.Options{Solver: rank.Power, Tolerance: 1e-9}
	want, err := rank.Solve(t.Context(), p, opts)
	if err != nil {
		t.Fatal(err)
	}
	ours, short := t.TempDir(), run{Problem: p, opts: opts, processes: 2}
	short.opts.MaxIterations = 3
	if _, err := short.in(t, ours); err != nil {
		t.Fatal(err)
	}
	for processes, saved := range map[int]string{1: "testdata/spam-mass", 2: ours, 3: "testdata/spam-mass"} {
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS(saved)); err != nil {
			t.Fatal(err)
		}
		got, err := run{Problem: p, opts: opts, processes: processes}.in(t, dir)
		if err != nil || !slices.Equal(got.resumed, []int{3, 3}) || got.Iterations != want.Iterations || !floats.EqualApprox(got.Scores, want.Scores, 1e-12) {
			t.Errorf("%d processes got %+v, %v; want %+v", processes, got, err, want)
		}
	}
}

package field

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/cut"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/mpi/mpitest"
)

// inShards runs work on each shard of a graph.
func inShards(whole *csr.Graph, processes int, work func(*shard.Shard) error) error {
	return errors.Join(mpitest.Simulate(processes, func(pipe mpitest.Pipe) error {
		g := group.New(pipe)
		s, err := shard.Split(g, whole)
		if err == nil {
			err = work(s)
		}
		return g.Finish(err)
	})...)
}

func own(s *shard.Shard, values []float64) []float64 { return values[s.First():][:s.Own] }

func randomProblem(seed uint64, nodes int, share float64) Problem {
	rng := rand.New(rand.NewPCG(seed, 1))
	p := Problem{Labels: slices.Repeat([]float64{math.NaN()}, nodes), Confidence: make([]float64, nodes)}
	for u := range nodes {
		p.Confidence[u] = 0.5 + rng.Float64()
		if rng.Float64() < share {
			p.Labels[u] = []float64{0, 1, rng.Float64()}[rng.IntN(3)]
		}
	}
	return p
}

// compareWithExact solves a problem with a normalised lambda in shards, and in one process.
func compareWithExact(t *testing.T, g *csr.Graph, p Problem, processes int) (err error) {
	const tolerance = 0.01
	p.Lambda, err = NormalizedLambda(t.Context(), shard.Whole(g), p.Labels, 1, 0)
	if err != nil {
		return err
	}
	exact, err := Solve(t.Context(), shard.Whole(g), p, cut.Options{})
	if err != nil {
		return err
	}
	return inShards(g, processes, func(s *shard.Shard) error {
		lambda, err := NormalizedLambda(t.Context(), s, own(s, p.Labels), 1, 0)
		if err != nil || !(math.Abs(lambda-p.Lambda) <= 1e-12*p.Lambda) {
			return errors.Join(err, fmt.Errorf("lambda is %v, not %v", lambda, p.Lambda))
		}
		mine, opts := Problem{Labels: own(s, p.Labels), Confidence: own(s, p.Confidence), Lambda: lambda}, cut.Options{Tolerance: tolerance}
		// After a failure every collective call returns the same error, so only the last is checked.
		r, _ := Solve(t.Context(), s, mine, opts)
		low, high, _ := Scores(t.Context(), s, mine.Labels, mine.Confidence, 1, opts)
		all, err := shard.Pool(s, r.Low)
		if err != nil {
			return err
		}
		distance := max(floats.Distance(r.Low, own(s, exact.Low), math.Inf(1)), floats.Distance(r.High, own(s, exact.High), math.Inf(1)))
		rounding := 1e-9 * (1 + exact.Objective)
		switch levels := len(slices.Compact(slices.Sorted(slices.Values(all)))); {
		case !(distance <= tolerance):
			return fmt.Errorf("a score is off by %v", distance)
		case !(r.Objective*(1-r.Gap)-rounding <= exact.Objective && exact.Objective <= r.Objective+rounding):
			return fmt.Errorf("the objective %v and the gap %v rule out the minimum %v", r.Objective, r.Gap, exact.Objective)
		case r.Levels != levels:
			return fmt.Errorf("there are %d levels, not %d", levels, r.Levels)
		case !slices.Equal(low, r.Low) || !slices.Equal(high, r.High):
			return errors.New("the scores differ without the gap")
		}
		for u, score := range low[:s.Len()] {
			if score != all[s.Global(uint32(u))] {
				return fmt.Errorf("local node %d has another score than its owner gave it", u)
			}
		}
		return nil
	})
}

func TestShardsOfSmallGraphs(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		g := testgraph.Small(r)
		p := randomProblem(rapid.Uint64().Draw(r, "seed"), g.Nodes(), 0.4)
		if err := compareWithExact(t, g, p, rapid.IntRange(1, 4).Draw(r, "processes")); err != nil {
			r.Fatal(err)
		}
	})
}

func TestShardsOfACrawl(t *testing.T) {
	for seed, share := range []float64{0.002, 0.2, 1} {
		g := testgraph.Sites(max(testgraph.Large(20_000), 4000), seed == 1, uint64(seed))
		if err := compareWithExact(t, g, randomProblem(uint64(seed), g.Nodes(), share), 4-seed); err != nil {
			t.Errorf("with a share of %v labelled: %v", share, err)
		}
	}
}

func TestDegreePriorsInShards(t *testing.T) {
	g := testgraph.Sites(20_000, false, 1)
	for _, share := range []float64{0, 0.1, 0.5} {
		want, err := DegreePriors(t.Context(), shard.Whole(g), share, 0)
		if err != nil {
			t.Fatal(err)
		}
		err = inShards(g, 3, func(s *shard.Shard) error {
			labels, err := DegreePriors(t.Context(), s, share, 0)
			if err == nil && !floats.Same(labels, own(s, want)) {
				return errors.New("the labels differ from those of one process")
			}
			return err
		})
		if err != nil {
			t.Errorf("with a share of %v: %v", share, err)
		}
	}
}

func TestShardsRefuseWhatNeedsOneProcess(t *testing.T) {
	for _, opts := range []cut.Options{{}, {Tolerance: 0.01, Flow: true}} {
		err := inShards(testgraph.Path(4), 2, func(s *shard.Shard) error {
			_, err := Solve(t.Context(), s, Problem{}, opts)
			return err
		})
		if err == nil {
			t.Errorf("the options %+v were accepted", opts)
		}
	}
}
